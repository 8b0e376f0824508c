import type { SweepRow } from '../db/schema.ts';
import { runOf } from '../db/sweeps.ts';
import { families } from '../designs/registry.ts';
import { messageOf } from '../explore/failure.ts';
import { expandSweep, type Space } from '../explore/space.ts';
import type { SweepFile } from '../explore/sweep.ts';
import type { ApiServices } from './route.ts';

/** Checks a sweep as far as that is possible before it runs. Throws `InputError`. */
export function admit(file: SweepFile): { file: SweepFile; space: Space } {
  return { file, space: expandSweep(file, families) };
}

/** Starts a stored sweep's workflow. If Temporal cannot be reached, the reconciler does it later. */
export async function launch(
  { orchestrator, logger }: ApiServices,
  sweep: SweepRow,
): Promise<void> {
  if (sweep.status !== 'running') return;
  await orchestrator.start(runOf(sweep)).catch((error: unknown) => {
    logger.warn({ sweep: sweep.id, cause: messageOf(error) }, 'the sweep waits for Temporal');
  });
}
