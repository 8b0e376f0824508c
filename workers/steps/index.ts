import type { Step } from './step.ts';
import { switching } from './switching.ts';
import { analyze } from './analyze.ts';
import { elaborate } from './elaborate.ts';
import { placeRoute } from './place-route.ts';
import { simulate } from './simulate.ts';
import { synthesize } from './synthesize.ts';

export const steps: readonly Step[] = [
  elaborate,
  simulate,
  synthesize,
  placeRoute,
  switching,
  analyze,
];
