import { currentAttempts, oldestResults } from '../../db/results/attempts.ts';
import { findPoint } from '../../db/sweeps/points.ts';
import { findSweep } from '../../db/sweeps/sweeps.ts';
import { stepsOf } from '../../explore/point/step.ts';
import type { Services } from '../services.ts';

/**
 * Whether a sweep holds results that this worker would compute under other keys, as one does that
 * was resumed or rerun after an edit. If any result of a step is that old, its oldest one is.
 */
export async function hasOutdatedResults(
  { db, keyOf }: Services,
  sweepId: string,
): Promise<boolean> {
  const sweep = await findSweep(db, sweepId);
  for (const { pointId, step, key } of await oldestResults(db, sweepId)) {
    const point = await findPoint(db, pointId);
    if (!sweep || !point) return false;
    const states = (await currentAttempts(db, [pointId])).get(pointId)!;
    const planned = stepsOf(point.flow).find(({ name }) => name === step);
    // A worker that lacks the point's PDK, say, cannot tell.
    const present =
      planned &&
      (await keyOf({ ...point, design: sweep.design, states }, planned).catch(() => null));
    if (present && present.key !== key) return true;
  }
  return false;
}
