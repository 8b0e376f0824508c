import { eq, type SQL, sql } from 'drizzle-orm';
import type { Condition } from '../../explore/sweep/conditions.ts';
import type { Configuration } from '../../explore/sweep/family.ts';
import type { StepName } from '../../explore/sweep/flow.ts';
import type { StepLimits } from '../../explore/sweep/limits.ts';
import type { SweepRun } from '../../explore/point/step.ts';
import { type CurrentAttempts, currentAttempts, supersedeAttempts } from '../results/attempts.ts';
import type { Database } from '../database.ts';
import { isUnfinished } from './points.ts';
import { scopeOf } from '../results/results.ts';
import { attempts, type PointRow, points, sweeps } from '../schema.ts';
import { statement } from '../statement.ts';

/** An unfinished point, locked by the transaction that read it. */
export interface OpenPoint
  extends Configuration, Pick<PointRow, 'id' | 'position' | 'limits' | 'retries' | 'restarts'> {
  /** Where its results are cached. */
  scope: string;
  conditions: Condition[];
  sweepLimits: StepLimits | null;
  states: CurrentAttempts;
}

/**
 * Postgres lets new sharers of a row pass a waiting writer, so the steps of a busy sweep could put
 * off its cancellation for ever. Both sides first queue for this advisory lock, which is fair.
 */
export const turnAt = (sweepId: SQL) => sql`hashtextextended('sweep ' || ${sweepId}, 0)`;

type Choice = { id: string } | { from: number; limit: number };
type LockedRow = Omit<OpenPoint, 'scope' | 'states'> & { recomputes: boolean };

/** The turn is taken first, then the sweep's row, then the points' rows. */
const locking = <Which extends Choice>(
  chosen: (value: (name: keyof Which & string) => SQL) => SQL,
) =>
  statement<SweepRun & Which, LockedRow>(
    (value) => sql`
      with sweep as materialized (
        select id, design, recomputes, conditions, limits as "sweepLimits",
          pg_advisory_xact_lock_shared(${turnAt(sql`id`)})
        from ${sweeps}
        where id = ${value('sweepId')} and run = ${value('run')} and status = 'running'
        for share)
      select point.*, design, recomputes, conditions, "sweepLimits" from sweep, lateral (
        select id, position, parameters, workload, flow, limits, retries, restarts from ${points}
        where sweep_id = sweep.id and ${isUnfinished} and ${chosen(value)}
        for no key update) as point
      order by position`,
  );
const lockOne = locking<{ id: string }>((value) => sql`id = ${value('id')}`);
const lockRange = locking<{ from: number; limit: number }>(
  (value) => sql`position >= ${value('from')} order by position limit ${value('limit')}`,
);

/**
 * Locks and reads unfinished points, or none if the run is over. The sweep's row is held shared,
 * and whatever ends or reopens a sweep holds it exclusively, so the two never interleave.
 * `whileLocked` may change the points' attempts before they are read.
 */
export async function lockOpenPoints(
  tx: Database,
  run: SweepRun,
  which: Choice,
  whileLocked?: () => Promise<void>,
): Promise<OpenPoint[]> {
  const rows = await ('id' in which
    ? lockOne(tx, { ...run, ...which })
    : lockRange(tx, { ...run, ...which }));
  if (rows.length === 0) return [];
  await whileLocked?.();
  const states = await currentAttempts(
    tx,
    rows.map((row) => row.id),
  );
  return rows.map(({ recomputes, ...row }) => ({
    ...row,
    scope: scopeOf({ id: run.sweepId, recomputes }),
    states: states.get(row.id)!,
  }));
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
