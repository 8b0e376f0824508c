import type { Family } from '../designs/family.ts';
import { families } from '../designs/registry.ts';
import { StepFailure } from '../explore/point/failure.ts';

/** A point's family. If this worker lacks it, another may have it, so the step is tried again. */
export function familyOf(design: string): Family {
  const family = families.find(({ name }) => name === design);
  if (family) return family;
  throw new StepFailure(
    'infrastructure',
    `this worker has not loaded the design ${design}: give every worker its file with --designs`,
  );
}
