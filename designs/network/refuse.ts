import { StepFailure } from '../../explore/failure.ts';

/** Rejects a user's model or dataset. */
export function refuse(reason: string): never {
  throw new StepFailure('invalid', reason);
}
