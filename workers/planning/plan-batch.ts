import { lockOpenPoints } from '../../db/sweeps/open-points.ts';
import type { SweepRun } from '../../explore/point/step.ts';
import { addDuePoints, type SearchProgress } from './add-points.ts';
import { advance, type PointWork } from './planner.ts';
import type { Services } from '../services.ts';

/** How many points one activity resolves from the cache, at most, before it reports back. */
const MOST_POINTS_SCANNED = 1000;

interface BatchPlan {
  work: PointWork[];
  /** The position to go on from, or null at the end of the sweep's points. */
  next: number | null;
  /** Given when a search has no further points now, but will choose more. */
  search?: SearchProgress;
}

/** Finds up to `size` points with work to do, from position `from` on. */
export async function planBatch(
  services: Services,
  run: SweepRun,
  from: number,
  size: number,
): Promise<BatchPlan> {
  const search = await addDuePoints(services, run);
  const work: PointWork[] = [];
  let next = from;
  for (let scanned = 0; scanned < MOST_POINTS_SCANNED && work.length < size / 2;) {
    const limit = size - work.length;
    const points = await services.db.transaction(async (tx) => {
      const locked = await lockOpenPoints(tx, run, { from: next, limit });
      work.push(...(await advance(tx, services.keyOf, locked)));
      return locked;
    });
    next = (points.at(-1)?.position ?? next - 1) + 1;
    if (points.length < limit) return search ? { work, next, search } : { work, next: null };
    scanned += limit;
  }
  return { work, next };
}
