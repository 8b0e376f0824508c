import { and, desc, eq, getTableColumns, lte, sql } from 'drizzle-orm';
import { alias } from 'drizzle-orm/pg-core';
import { firstShowing } from '../../explore/regression/cron.ts';
import { driftBetween } from '../../explore/regression/drift.ts';
import { parseObjectives } from '../../explore/sweep/goals.ts';
import { InputError } from '../../common/input-error.ts';
import { judge } from '../../explore/regression/verdict.ts';
import { note } from '../../explore/sweep/warning.ts';
import { type Database, isAmong } from '../database.ts';
import { stopSweep } from '../sweeps/lifecycle.ts';
import { listPoints, toPoint } from '../sweeps/points.ts';
import { SHARED_SCOPE } from '../results/results.ts';
import { baselineOf } from './schedules.ts';
import {
  attempts,
  points,
  type RegressionRow,
  regressions,
  results,
  type ScheduleRow,
  schedules,
  sweeps,
} from '../schema.ts';
import { createSweep, fileDigestOf, findSweep, runOf } from '../sweeps/sweeps.ts';
import { admit } from '../sweeps/admit.ts';

const isRunning = eq(regressions.verdict, 'running');
const concluded = { finishedAt: sql`now()`, notifyAt: sql`now()` };

/**
 * Stores a regression with a sweep that recomputes. Returns instead the one that this workflow
 * began before, the one of the same time of day before the clocks were put back, or a running one
 * of the same file and uploads. Returns nothing if the schedule is gone.
 */
export function beginRegression(
  db: Database,
  scheduleId: string,
  workflowId: string,
): Promise<{ schedule: ScheduleRow; regression: RegressionRow } | undefined> {
  return db.transaction(async (tx) => {
    const schedule = await lockSchedule(tx, scheduleId);
    if (!schedule) return undefined;
    const [own] = await tx
      .select()
      .from(regressions)
      .where(
        isAmong(regressions.workflowId, [workflowId, ...earlierOfNight(schedule, workflowId)]),
      );
    if (own) return { schedule, regression: own };

    let start;
    try {
      const space = { ...(await admit(tx, schedule.file)), name: schedule.name };
      const alike = await runningOn(tx, scheduleId, fileDigestOf(schedule.file, space));
      if (alike) return { schedule, regression: alike };
      start = {
        sweepId: (await createSweep(tx, { file: schedule.file, space, recomputes: true })).id,
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const problem = `The sweep is no longer valid. ${error.message}`;
      start = { ...concluded, verdict: 'failed' as const, problem };
    }
    const [regression] = await tx
      .insert(regressions)
      .values({ scheduleId, scheduleName: schedule.name, workflowId, ...start })
      .returning();
    return { schedule, regression: regression! };
  });
}

/** Temporal ends the id of a workflow that its clock starts with the time at which it was due. */
function earlierOfNight({ asCrontab, cron, timeZone }: ScheduleRow, workflowId: string): string[] {
  const [due] = /\d{4}-\d\d-\d\dT[\d:]+Z$/.exec(workflowId) ?? [];
  const first = asCrontab && due && firstShowing(cron, timeZone, new Date(due));
  return first ? [workflowId.replace(due, first.toISOString().replace('.000', ''))] : [];
}

async function runningOn(tx: Database, scheduleId: string, fileDigest: string) {
  const [row] = await tx
    .select(getTableColumns(regressions))
    .from(regressions)
    .innerJoin(sweeps, eq(sweeps.id, regressions.sweepId))
    .where(
      and(eq(regressions.scheduleId, scheduleId), isRunning, eq(sweeps.fileDigest, fileDigest)),
    );
  return row;
}

async function lockSchedule(tx: Database, id: string): Promise<ScheduleRow | undefined> {
  const [row] = await tx.select().from(schedules).where(eq(schedules.id, id)).for('no key update');
  return row;
}

/**
 * Gives a regression its verdict, and says whether it has one now. While its sweep runs it gets
 * none, unless there is a `problem` for which to stop the sweep.
 */
export function concludeRegression(db: Database, id: string, problem?: string): Promise<boolean> {
  return db.transaction(async (tx) => {
    const { scheduleId } = (await findRegression(tx, id)) ?? {};
    // The lock keeps the baseline from moving, and a second caller from judging too.
    const schedule = scheduleId ? await lockSchedule(tx, scheduleId) : undefined;
    const regression = await findRegression(tx, id);
    if (regression?.verdict !== 'running') return true;
    const sweep = (await findSweep(tx, regression.sweepId!))!;
    const wasRunning = sweep.status === 'running';
    if (wasRunning && problem === undefined) return false;
    if (wasRunning)
      await stopSweep(tx, runOf(sweep), { status: 'cancelled', warning: note(problem) });

    const baseline = schedule?.baselineSweepId ? await baselineOf(tx, schedule.id) : undefined;
    const judgement = judge({
      points: (await listPoints(tx, sweep.id)).map(toPoint),
      baseline,
      swept: sweep.swept,
      tolerances: schedule?.tolerances ?? {},
      objectives: parseObjectives(sweep.objectives),
      drifts: await driftsOf(tx, sweep.id),
    });
    await tx
      .update(regressions)
      .set({
        ...concluded,
        ...judgement,
        ...(wasRunning && { problem }),
        baselineSweepId: schedule?.baselineSweepId,
      })
      .where(eq(regressions.id, id));
    return true;
  });
}

async function driftsOf(db: Database, sweepId: string): Promise<Map<string, string[]>> {
  const shared = alias(results, 'shared');
  const rows = await db
    .select({ point: points.id, step: attempts.step, now: results.output, cached: shared.output })
    .from(points)
    .innerJoin(attempts, and(eq(attempts.pointId, points.id), eq(attempts.current, true)))
    .innerJoin(results, eq(results.id, attempts.resultId))
    .innerJoin(shared, and(eq(shared.key, results.key), eq(shared.scope, SHARED_SCOPE)))
    .where(and(eq(points.sweepId, sweepId), sql`${results.output}::text <> ${shared.output}::text`))
    .orderBy(attempts.id);

  const drifts = new Map<string, string[]>();
  for (const { point, step, now, cached } of rows) {
    const differences = driftBetween(cached, now);
    if (differences.length === 0) continue;
    const message = `${step} differs from the cached result of an equal key in ${differences.join(', ')}`;
    drifts.set(point, [...(drifts.get(point) ?? []), message]);
  }
  return drifts;
}

export async function findRegression(db: Database, id: string): Promise<RegressionRow | undefined> {
  const [row] = await db.select().from(regressions).where(eq(regressions.id, id));
  return row;
}

/** The runs that these sweeps are, by the sweeps' ids. */
export async function verdictsOn(db: Database, sweepIds: string[]) {
  const { id, scheduleName: schedule, verdict, sweepId } = regressions;
  const rows = await db
    .select({ sweepId, id, schedule, verdict })
    .from(regressions)
    .where(isAmong(sweepId, sweepIds));
  return new Map(rows.map(({ sweepId, ...run }) => [sweepId, run]));
}

export type RegressionHead = Omit<RegressionRow, 'checks'>;
const { checks, ...headColumns } = getTableColumns(regressions);

/** Newest first, from the ordinal `from` down, without their checks. */
export function listRegressions(
  db: Database,
  filter: {
    scheduleName?: string;
    verdict?: RegressionRow['verdict'];
    from?: number;
    limit: number;
  },
): Promise<RegressionHead[]> {
  const { scheduleName, verdict, from, limit } = filter;
  return db
    .select(headColumns)
    .from(regressions)
    .where(
      and(
        scheduleName === undefined ? undefined : eq(regressions.scheduleName, scheduleName),
        verdict && eq(regressions.verdict, verdict),
        from === undefined ? undefined : lte(regressions.ordinal, from),
      ),
    )
    .orderBy(desc(regressions.ordinal))
    .limit(limit);
}

/** Takes the verdicts that the webhook is due to be told, and books the next try at each. */
export function claimNotifications(db: Database): Promise<RegressionRow[]> {
  const pause = sql`interval '15 seconds' * power(2, ${regressions.notifyTries})`;
  return db
    .update(regressions)
    .set({ notifyTries: sql`${regressions.notifyTries} + 1`, notifyAt: sql`now() + ${pause}` })
    .where(lte(regressions.notifyAt, sql`now()`))
    .returning();
}

export async function recordNotification(
  db: Database,
  id: string,
  { notification, isSettled }: { notification: string | null; isSettled: boolean },
): Promise<void> {
  await db
    .update(regressions)
    .set({ notification, ...(isSettled && { notifyAt: null }) })
    .where(eq(regressions.id, id));
}
