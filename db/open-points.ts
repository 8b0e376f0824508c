import { and, eq, gte, type SQL, sql } from 'drizzle-orm';
import type { Configuration } from '../explore/family.ts';
import type { StepName } from '../explore/flow.ts';
import type { SweepRun } from '../explore/step.ts';
import { type CurrentAttempts, currentAttempts, supersedeAttempts } from './attempts.ts';
import type { Database } from './database.ts';
import { isUnfinished } from './points.ts';
import { scopeOf } from './results.ts';
import { attempts, type PointRow, points, sweeps } from './schema.ts';

/** An unfinished point, locked by the transaction that read it. */
export interface OpenPoint
  extends Configuration, Pick<PointRow, 'id' | 'position' | 'limits' | 'retries' | 'restarts'> {
  /** Where its results are cached. */
  scope: string;
  states: CurrentAttempts;
}

function isLiveRun({ sweepId, run }: SweepRun): SQL | undefined {
  return and(eq(sweeps.id, sweepId), eq(sweeps.run, run), eq(sweeps.status, 'running'));
}

/**
 * Postgres lets new sharers of a row pass a waiting writer, so the steps of a busy sweep could put
 * off its cancellation for ever. Both sides first queue for this advisory lock, which is fair.
 */
export const turnAt = (sweepId: string) => sql`hashtextextended(${`sweep ${sweepId}`}, 0)`;

/**
 * Locks and reads unfinished points, or none if the run is over. The sweep's row is held shared,
 * and whatever ends or reopens a sweep holds it exclusively, so the two never interleave.
 * `whileLocked` may change the points' attempts before they are read.
 */
export async function lockOpenPoints(
  tx: Database,
  run: SweepRun,
  which: { id: string } | { from: number; limit: number },
  whileLocked?: () => Promise<void>,
): Promise<OpenPoint[]> {
  const [sweep] = await tx
    .select({
      id: sweeps.id,
      design: sweeps.design,
      recomputes: sweeps.recomputes,
      // Evaluated before the row is locked, and spares every step a round trip.
      turn: sql`pg_advisory_xact_lock_shared(${turnAt(run.sweepId)})`,
    })
    .from(sweeps)
    .where(isLiveRun(run))
    .for('share');
  if (!sweep) return [];

  const { id, position, parameters, workload, flow, limits, retries, restarts } = points;
  const isChosen = 'id' in which ? eq(id, which.id) : gte(position, which.from);
  const rows = await tx
    .select({ id, position, parameters, workload, flow, limits, retries, restarts })
    .from(points)
    .where(and(eq(points.sweepId, sweep.id), isUnfinished, isChosen))
    .orderBy(position)
    .limit('id' in which ? 1 : which.limit)
    .for('no key update');
  await whileLocked?.();
  const states = await currentAttempts(
    tx,
    rows.map((row) => row.id),
  );
  const shared = { design: sweep.design, scope: scopeOf(sweep) };
  return rows.map((row) => ({ ...row, ...shared, states: states.get(row.id)! }));
}

export async function countRetry(tx: Database, point: OpenPoint, step: StepName): Promise<void> {
  point.retries = { ...point.retries, [step]: (point.retries[step] ?? 0) + 1 };
  await tx.update(points).set({ retries: point.retries }).where(eq(points.id, point.id));
}

/** Discards all that a point has measured, so that it starts again from its first step. */
export async function restartPoint(tx: Database, point: OpenPoint): Promise<void> {
  await supersedeAttempts(tx, eq(attempts.pointId, point.id));
  await tx
    .update(points)
    .set({ restarts: sql`${points.restarts} + 1` })
    .where(eq(points.id, point.id));
  point.states = {};
}
