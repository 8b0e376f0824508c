import { and, eq, inArray, sql } from 'drizzle-orm';
import type { StepName } from '../explore/flow.ts';
import { InputError } from '../explore/input-error.ts';
import type { Limits, SweepRun } from '../explore/step.ts';
import { currentAttempts, supersedeAttempts } from './attempts.ts';
import { type Database, isAmong } from './database.ts';
import { isLiveRun } from './open-points.ts';
import { isUnfinished, storeSummaries } from './points.ts';
import { attempts, points, type SweepRow, sweeps } from './schema.ts';

async function lockLiveRun(tx: Database, run: SweepRun): Promise<SweepRow | undefined> {
  const [sweep] = await tx.select().from(sweeps).where(isLiveRun(run)).for('no key update');
  return sweep;
}

/** Gives a sweep its final status, unless it has unfinished points. Says whether the run is over. */
export function finishSweep(db: Database, run: SweepRun): Promise<boolean> {
  return db.transaction(async (tx) => {
    if (!(await lockLiveRun(tx, run))) return true;
    const rows = await tx
      .selectDistinct({ status: points.status })
      .from(points)
      .where(eq(points.sweepId, run.sweepId));
    const statuses = new Set(rows.map(({ status }) => status));
    if (statuses.has('pending') || statuses.has('running')) return false;

    const status = (['failed', 'cancelled'] as const).find((bad) => statuses.has(bad));
    await tx
      .update(sweeps)
      .set({ status: status ?? 'succeeded', finishedAt: sql`now()` })
      .where(eq(sweeps.id, run.sweepId));
    return true;
  });
}

/** Ends a run early. Finished steps and points keep their results, and nothing stays `running`. */
export function stopSweep(
  db: Database,
  run: SweepRun,
  { status, warning }: { status: 'cancelled' | 'failed'; warning?: string },
): Promise<void> {
  return db.transaction(async (tx) => {
    const sweep = await lockLiveRun(tx, run);
    if (!sweep) return;
    const isOpen = and(eq(points.sweepId, sweep.id), isUnfinished);
    const open = tx.select({ id: points.id }).from(points).where(isOpen);
    await supersedeAttempts(
      tx,
      and(inArray(attempts.pointId, open), eq(attempts.status, 'running')),
    );
    await tx.update(points).set({ status: 'cancelled' }).where(isOpen);
    const warnings = warning ? [...sweep.warnings, warning] : sweep.warnings;
    await tx
      .update(sweeps)
      .set({ status, warnings, finishedAt: sql`now()` })
      .where(eq(sweeps.id, sweep.id));
  });
}

export interface Rerun {
  /** Only where this step failed, and only this step with those that follow it. */
  step?: StepName;
  points?: string[];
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
    const isSweep = eq(sweeps.id, sweepId);
    const [sweep] = await tx.select().from(sweeps).where(isSweep).for('no key update');
    if (!sweep) throw InputError.at('', `sweep ${sweepId} was deleted`);
    const chosen = await choosePoints(tx, sweepId, rerun);
    if (chosen.length === 0) return { sweep, reopened: 0 };

    const ids = chosen.map(({ id }) => id);
    const hasFailed = and(
      eq(attempts.status, 'failed'),
      rerun.step && eq(attempts.step, rerun.step),
    );
    await supersedeAttempts(tx, and(isAmong(attempts.pointId, ids), hasFailed));
    const limits = JSON.stringify(rerun.limits ?? {});
    await tx
      .update(points)
      .set({
        retries: {},
        restarts: 0,
        limits: sql`(coalesce(${points.limits}, '{}')::jsonb || ${limits}::jsonb)::json`,
      })
      .where(isAmong(points.id, ids));
    const states = await currentAttempts(tx, ids);
    await storeSummaries(
      tx,
      chosen.map((point) => ({ ...point, states: states.get(point.id)! })),
    );

    if (sweep.status === 'running') return { sweep, reopened: chosen.length };
    const [reopened] = await tx
      .update(sweeps)
      .set({ status: 'running', run: sweep.run + 1, finishedAt: null })
      .where(isSweep)
      .returning();
    return { sweep: reopened!, reopened: chosen.length };
  });
}

async function choosePoints(tx: Database, sweepId: string, { step, points: named }: Rerun) {
  const isAffected = inArray(points.status, ['failed', 'cancelled']);
  const rows = await tx
    .select({ id: points.id, flow: points.flow, status: points.status, steps: points.steps })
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
