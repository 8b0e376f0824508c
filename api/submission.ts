import type { Database } from '../db/database.ts';
import type { SweepRow } from '../db/schema.ts';
import { runOf } from '../db/sweeps.ts';
import { uploadFinder } from '../db/uploads.ts';
import { spaceOf } from '../designs/registry.ts';
import { messageOf } from '../explore/failure.ts';
import type { Space } from '../explore/space.ts';
import type { SweepFile } from '../explore/sweep.ts';
import type { ApiServices } from './route.ts';

/** Checks a sweep as far as that is possible before it runs. Throws `InputError`. */
export function admit(db: Database, file: SweepFile): Promise<Space> {
  return spaceOf(file, uploadFinder(db));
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
