import type { SweepRow } from '../db/schema.ts';
import { runOf } from '../db/sweeps/sweeps.ts';
import { messageOf } from '../explore/point/failure.ts';
import { learns } from '../explore/search/settings.ts';
import type { Space } from '../explore/sweep/space.ts';
import { stepsOf } from '../explore/point/step.ts';
import type { SweepFile } from '../explore/sweep/sweep.ts';
import type { ApiServices } from './http/route.ts';
import type { DryRun } from './schemas/resources.ts';

/** What a sweep would take. The points that a promotion adds are not known yet, and not counted. */
export async function dryRun(
  { orchestrator }: ApiServices,
  file: SweepFile,
  { configurations, search, size, warnings }: Space,
): Promise<DryRun> {
  const steps = configurations.reduce((sum, { flow }) => sum + stepsOf(flow).length, 0);
  if (search && learns(search)) {
    const points = Math.min(search.budget, size);
    return { points, space: size, steps: points * steps, cached_steps: null, warnings };
  }
  const cached_steps = await orchestrator.countCachedSteps(file);
  return { points: configurations.length, space: size, steps, cached_steps, warnings };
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
