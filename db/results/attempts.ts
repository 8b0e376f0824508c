import { and, eq, type SQL, sql } from 'drizzle-orm';
import type { StepName } from '../../explore/sweep/flow.ts';
import type { StepState } from '../../explore/point/point.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import { type Database, isInList } from '../database.ts';
import type { StoredResult } from './results.ts';
import { type AttemptRow, attempts, points, results } from '../schema.ts';
import { jsonOrNull, statement } from '../statement.ts';

/** The attempts that count, by step. One that was only just found in the cache has no id yet. */
export type CurrentAttempts = Partial<Record<StepName, StepState & { id?: number }>>;

const selectCurrent = statement<
  { pointIds: string },
  StepState & Pick<AttemptRow, 'id' | 'pointId' | 'step'>
>(
  (value) => sql`
    select id::float8, point_id as "pointId", step, status, cached, failure,
      (select output from ${results} where ${results.id} = result_id)
    from ${attempts} where current and ${isInList(attempts.pointId, value('pointIds'))}`,
);

export async function currentAttempts(
  db: Database,
  pointIds: string[],
): Promise<Map<string, CurrentAttempts>> {
  const rows = await selectCurrent(db, { pointIds: JSON.stringify(pointIds) });
  const byPoint = new Map(pointIds.map((point): [string, CurrentAttempts] => [point, {}]));
  for (const row of rows) byPoint.get(row.pointId)![row.step] = row;
  return byPoint;
}

export interface AttemptRecord extends AttemptRow {
  output: StepOutput | null;
  /** For a cached step, the log of the attempt that computed it. */
  logId: number;
}

/** Every attempt at a point's steps, oldest first. */
export async function attemptsOf(db: Database, pointId: string): Promise<AttemptRecord[]> {
  const rows = await db
    .select({ attempt: attempts, output: results.output, logId: results.logId })
    .from(attempts)
    .leftJoin(results, eq(results.id, attempts.resultId))
    .where(eq(attempts.pointId, pointId))
    .orderBy(attempts.id);
  return rows.map(({ attempt, output, logId }) => ({
    ...attempt,
    output,
    logId: attempt.cached && logId !== null ? logId : attempt.id,
  }));
}

/** For each step, the oldest of a sweep's results that still count. */
export function oldestResults(db: Database, sweepId: string) {
  const { step, key, current, status } = attempts;
  return db
    .selectDistinctOn([step], { step, key, pointId: attempts.pointId })
    .from(attempts)
    .innerJoin(points, eq(points.id, attempts.pointId))
    .where(and(eq(points.sweepId, sweepId), eq(current, true), eq(status, 'succeeded')))
    .orderBy(step, attempts.id);
}

type AttemptStart = Pick<AttemptRow, 'pointId' | 'step' | 'worker'>;

const insertRunning = statement<AttemptStart, { id: number }>(
  (value) => sql`
    insert into ${attempts} (point_id, step, worker, status)
    values (${value('pointId')}, ${value('step')}, ${value('worker')}, 'running')
    returning id::float8`,
);

export async function startAttempt(db: Database, attempt: AttemptStart): Promise<number> {
  return (await insertRunning(db, attempt))[0]!.id;
}

export type AttemptEnd = Pick<AttemptRow, 'status'> &
  Partial<Pick<AttemptRow, 'current' | 'cached' | 'key' | 'resultId' | 'failure'>>;

const updateRunning = statement<Record<keyof AttemptEnd | 'id', unknown>>(
  (value) => sql`
    update ${attempts} set finished_at = now(), status = ${value('status')},
      current = ${value('current')}, cached = ${value('cached')}, key = ${value('key')},
      result_id = ${value('resultId')}, failure = ${value('failure')}
    where id = ${value('id')} and status = 'running'`,
);

/** Does nothing to an attempt that was ended from elsewhere in the meantime. */
export async function endAttempt(db: Database, id: number, end: AttemptEnd): Promise<void> {
  const { status, current = true, cached = false, key = null, resultId = null } = end;
  const failure = jsonOrNull(end.failure);
  await updateRunning(db, { id, status, current, cached, key, resultId, failure });
}

export async function isAttemptRunning(db: Database, id: number): Promise<boolean> {
  return (await db.$count(attempts, and(eq(attempts.id, id), eq(attempts.status, 'running')))) > 0;
}

/** Makes way for new attempts. Those still running are cancelled, which their workers notice. */
export async function supersedeAttempts(db: Database, which: SQL | undefined): Promise<void> {
  await db
    .update(attempts)
    .set({
      current: false,
      status: sql`case ${attempts.status} when 'running' then 'cancelled' else ${attempts.status} end`,
      finishedAt: sql`coalesce(${attempts.finishedAt}, now())`,
    })
    .where(and(eq(attempts.current, true), which));
}

export interface CacheHit {
  pointId: string;
  step: StepName;
  result: StoredResult;
}

const insertHits = statement<{ hits: string }>(
  (value) => sql`
    insert into ${attempts} (point_id, step, key, result_id, status, cached, finished_at)
    select *, 'succeeded', true, now() from json_to_recordset(${value('hits')}::json) as hit
      ("pointId" uuid, step text, key text, id bigint)`,
);

export async function recordCacheHits(db: Database, hits: CacheHit[]): Promise<void> {
  if (hits.length === 0) return;
  const rows = hits.map(({ pointId, step, result: { key, id } }) => ({ pointId, step, key, id }));
  await insertHits(db, { hits: JSON.stringify(rows) });
}
