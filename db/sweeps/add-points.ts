import { and, count, desc, eq, inArray, isNotNull, sql } from 'drizzle-orm';
import type { JsonObject } from '../../common/json.ts';
import type { Load, Trial } from '../../explore/search/steering.ts';
import type { SweepRun } from '../../explore/point/step.ts';
import type { SweepWarning } from '../../explore/sweep/warning.ts';
import type { Database } from '../database.ts';
import { lockLiveRun } from './lifecycle.ts';
import { insertPoints, isUnfinished, type NewPoint } from './points.ts';
import { points, searches, type SearchRow, sweeps } from '../schema.ts';
import { withWarning } from './warnings.ts';

export interface PointCounts extends Load {
  total: number;
  cancelled: number;
}

const countWhere = (filter: unknown) => sql<number>`(count(*) filter (where ${filter}))::int`;

export async function countPoints(db: Database, sweepId: string): Promise<PointCounts> {
  const isAtWork = sql`${points.steps} @> '[{"status": "running"}]'`;
  const [counts] = await db
    .select({
      total: count(),
      chosen: count(points.genome),
      open: countWhere(isUnfinished),
      queued: countWhere(sql`${isUnfinished} and not ${isAtWork}`),
      cancelled: countWhere(eq(points.status, 'cancelled')),
    })
    .from(points)
    .where(eq(points.sweepId, sweepId));
  return counts!;
}

interface Growth {
  /** How many points the sweep had when these were chosen. */
  after: number;
  points: NewPoint[];
  /** Whether more may come. */
  grows: boolean;
  warning?: SweepWarning;
}

/** Adds points to a running sweep, unless another caller has done so since they were chosen. */
export function growSweep(db: Database, run: SweepRun, growth: Growth): Promise<void> {
  return db.transaction(async (tx) => {
    const sweep = await lockLiveRun(tx, run);
    const { total, open } = await countPoints(tx, run.sweepId);
    if (!sweep || total !== growth.after) return;
    // A rerun may have reopened points since the front was found, and they can change it.
    if (sweep.promote && !growth.grows && open > 0) return;
    await insertPoints(tx, sweep.id, total, growth.points);
    await tx
      .update(sweeps)
      .set({ grows: growth.grows, ...withWarning(sweep, growth.warning) })
      .where(eq(sweeps.id, sweep.id));
  });
}

export async function findSearch(db: Database, sweepId: string): Promise<SearchRow | undefined> {
  const [search] = await db.select().from(searches).where(eq(searches.sweepId, sweepId));
  return search;
}

export async function storePriors(db: Database, sweepId: string, priors: Trial[]): Promise<void> {
  await db.update(searches).set({ priors }).where(eq(searches.sweepId, sweepId));
}

/** The points that a search has chosen, oldest first. */
export function chosenPoints(db: Database, sweepId: string) {
  const { genome, configurationDigest: identity, status, metrics } = points;
  return db
    .select({ genome, identity, status, metrics })
    .from(points)
    .where(and(eq(points.sweepId, sweepId), isNotNull(genome)))
    .orderBy(points.position);
}

/** The configurations of a design that have results under a workload, newest first. */
export function measuredConfigurations(
  db: Database,
  { design, workload, limit }: { design: string; workload: JsonObject; limit: number },
) {
  const { configurationDigest: identity, parameters, flow, updatedAt } = points;
  const measured = db
    .selectDistinctOn([identity], { identity, parameters, flow, updatedAt })
    .from(points)
    .innerJoin(sweeps, eq(sweeps.id, points.sweepId))
    .where(
      and(
        eq(sweeps.design, design),
        inArray(points.status, ['succeeded', 'pruned']),
        sql`${points.workload}::jsonb = ${JSON.stringify(workload)}::jsonb`,
      ),
    )
    .orderBy(identity, desc(updatedAt))
    .as('measured');
  return db
    .select()
    .from(measured)
    .orderBy(desc(measured.updatedAt), measured.identity)
    .limit(limit);
}
