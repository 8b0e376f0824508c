import { StepFailure } from '../../explore/point/failure.ts';

/** Rejects a user's model or dataset. */
export function refuse(reason: string): never {
  throw new StepFailure('invalid', reason);
}
