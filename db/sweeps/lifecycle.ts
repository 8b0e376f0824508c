import { and, eq, inArray, sql } from 'drizzle-orm';
import type { StepName } from '../../explore/sweep/flow.ts';
import { InputError } from '../../common/input-error.ts';
import type { Limits, SweepRun } from '../../explore/point/step.ts';
import { type StepLimits, withRerun } from '../../explore/sweep/limits.ts';
import type { SweepStatus } from '../../explore/sweep/sweep.ts';
import type { SweepWarning } from '../../explore/sweep/warning.ts';
import { currentAttempts, supersedeAttempts } from '../results/attempts.ts';
import { type Database, isAmong } from '../database.ts';
import { turnAt } from './open-points.ts';
import { isUnfinished, storeSummaries } from './points.ts';
import { attempts, points, type SweepRow, sweeps } from '../schema.ts';
import { withoutWarnings, withWarning } from './warnings.ts';

async function lockSweep(tx: Database, id: string): Promise<SweepRow | undefined> {
  await tx.execute(sql`select pg_advisory_xact_lock(${turnAt(sql`${id}::uuid`)})`);
  const [sweep] = await tx.select().from(sweeps).where(eq(sweeps.id, id)).for('no key update');
  return sweep;
}

export async function lockLiveRun(tx: Database, run: SweepRun): Promise<SweepRow | undefined> {
  const sweep = await lockSweep(tx, run.sweepId);
  return sweep?.run === run.run && sweep.status === 'running' ? sweep : undefined;
}

/** The status that a sweep's points add up to, with those that are still to come. */
async function statusOfPoints(tx: Database, sweep: SweepRow): Promise<SweepStatus> {
  const rows = await tx
    .selectDistinct({ status: points.status })
    .from(points)
    .where(eq(points.sweepId, sweep.id));
  const statuses = new Set(rows.map(({ status }) => status));
  if (statuses.has('pending') || statuses.has('running')) return 'running';
  if (sweep.grows && !statuses.has('cancelled')) return 'running';
  return (['failed', 'cancelled'] as const).find((bad) => statuses.has(bad)) ?? 'succeeded';
}

async function endSweep(
  tx: Database,
  sweep: SweepRow,
  status: SweepStatus,
  warning?: SweepWarning,
) {
  await tx
    .update(sweeps)
    .set({ status, ...withWarning(sweep, warning), finishedAt: sql`now()` })
    .where(eq(sweeps.id, sweep.id));
}

/** Gives a sweep its final status, unless it has unfinished points. Says whether the run is over. */
export function finishSweep(db: Database, run: SweepRun, warning?: SweepWarning): Promise<boolean> {
  return db.transaction(async (tx) => {
    const sweep = await lockLiveRun(tx, run);
    if (!sweep) return true;
    const status = await statusOfPoints(tx, sweep);
    if (status === 'running') return false;
    await endSweep(tx, sweep, status, warning);
    return true;
  });
}

/** Ends a run early. Finished steps and points keep their results, and nothing stays `running`. */
export function stopSweep(
  db: Database,
  run: SweepRun,
  { status, warning }: { status: 'cancelled' | 'failed'; warning?: SweepWarning },
): Promise<void> {
  return db.transaction(async (tx) => {
    const sweep = await lockLiveRun(tx, run);
    if (!sweep) return;
    // With every point done there is nothing to stop, and no rerun could mend a wrong status.
    const earned = await statusOfPoints(tx, sweep);
    if (earned !== 'running') return endSweep(tx, sweep, earned);

    const isOpen = and(eq(points.sweepId, sweep.id), isUnfinished);
    const open = tx.select({ id: points.id }).from(points).where(isOpen);
    await supersedeAttempts(
      tx,
      and(inArray(attempts.pointId, open), eq(attempts.status, 'running')),
    );
    await tx.update(points).set({ status: 'cancelled' }).where(isOpen);
    return endSweep(tx, sweep, status, warning);
  });
}

interface Rerun {
  /** Only where this step failed, and only this step with those that follow it. */
  step?: StepName;
  points?: string[];
  /** For `step` alone, if that is given. */
  limits?: Partial<Limits>;
}

/**
 * Reopens failed steps and cancelled points, and sets the sweep running. A second call finds them
 * open already, so two at once do the work once.
 */
export function reopenSweep(
  db: Database,
  sweepId: string,
  rerun: Rerun,
): Promise<{ sweep: SweepRow; reopened: number }> {
  return db.transaction(async (tx) => {
    const sweep = await lockSweep(tx, sweepId);
    if (!sweep) throw InputError.at('', `sweep ${sweepId} was deleted`);
    const chosen = await choosePoints(tx, sweepId, rerun);
    // A search may have been stopped between two points.
    const resumesGrowth = sweep.grows && !rerun.step && !rerun.points;
    if (chosen.length === 0 && !resumesGrowth) return { sweep, reopened: 0 };

    const ids = chosen.map(({ id }) => id);
    const hasFailed = and(
      eq(attempts.status, 'failed'),
      rerun.step && eq(attempts.step, rerun.step),
    );
    await supersedeAttempts(tx, and(isAmong(attempts.pointId, ids), hasFailed));
    const alike = new Map<string, string[]>();
    for (const { id, limits } of chosen) {
      const merged = JSON.stringify(withRerun(limits, rerun.limits ?? {}, rerun.step));
      if (!alike.has(merged)) alike.set(merged, []);
      alike.get(merged)!.push(id);
    }
    for (const [limits, group] of alike) {
      await tx
        .update(points)
        .set({ retries: {}, restarts: 0, limits: JSON.parse(limits) as StepLimits })
        .where(isAmong(points.id, group));
    }
    const states = await currentAttempts(tx, ids);
    await storeSummaries(
      tx,
      chosen.map((point) => ({
        ...point,
        conditions: sweep.conditions,
        states: states.get(point.id)!,
      })),
    );

    const nextRun = { status: 'running', run: sweep.run + 1, finishedAt: null } as const;
    const [reopened] = await tx
      .update(sweeps)
      .set({
        // New results can change the front that is promoted.
        grows: sweep.grows || sweep.promote !== null,
        ...withoutWarnings(sweep, 'cut_short'),
        ...(sweep.status !== 'running' && nextRun),
      })
      .where(eq(sweeps.id, sweepId))
      .returning();
    return { sweep: reopened!, reopened: chosen.length };
  });
}

async function choosePoints(tx: Database, sweepId: string, { step, points: named }: Rerun) {
  const isAffected = inArray(points.status, ['failed', 'cancelled']);
  const rows = await tx
    .select({
      id: points.id,
      flow: points.flow,
      status: points.status,
      steps: points.steps,
      limits: points.limits,
    })
    .from(points)
    .where(and(eq(points.sweepId, sweepId), named ? isAmong(points.id, named) : isAffected));

  const found = new Set(rows.map(({ id }) => id));
  const stranger = named?.find((id) => !found.has(id.toLowerCase()));
  if (stranger) throw InputError.at('points', `${stranger} is not a point of this sweep`);

  return rows.filter(
    (point) =>
      (point.status === 'failed' || point.status === 'cancelled') &&
      (!step || point.steps.some(({ name, status }) => name === step && status === 'failed')),
  );
}
