import type { Step } from '../step.ts';
import { elaborate } from './elaborate.ts';
import { simulate } from './simulate.ts';

export const steps: readonly Step[] = [elaborate, simulate];
