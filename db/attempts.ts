import { and, eq, type SQL, sql } from 'drizzle-orm';
import type { StepName } from '../explore/flow.ts';
import type { StepState } from '../explore/point.ts';
import type { StepOutput } from '../explore/step.ts';
import { type Database, isAmong } from './database.ts';
import { type AttemptRow, attempts, points, type ResultRow, results } from './schema.ts';

/** The attempts that count, by step. One that was only just found in the cache has no id yet. */
export type CurrentAttempts = Partial<Record<StepName, StepState & { id?: number }>>;

export async function currentAttempts(
  db: Database,
  pointIds: string[],
): Promise<Map<string, CurrentAttempts>> {
  const { id, pointId, step, status, cached, failure } = attempts;
  const rows = await db
    .select({ id, pointId, step, status, cached, failure, output: results.output })
    .from(attempts)
    .leftJoin(results, eq(results.id, attempts.resultId))
    .where(and(isAmong(attempts.pointId, pointIds), eq(attempts.current, true)));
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

export async function startAttempt(
  db: Database,
  attempt: Pick<AttemptRow, 'pointId' | 'step' | 'worker'>,
): Promise<number> {
  const [row] = await db
    .insert(attempts)
    .values({ ...attempt, status: 'running' })
    .returning({ id: attempts.id });
  return row!.id;
}

export type AttemptEnd = Pick<AttemptRow, 'status'> &
  Partial<Pick<AttemptRow, 'current' | 'cached' | 'key' | 'resultId' | 'failure'>>;

/** Does nothing to an attempt that was ended from elsewhere in the meantime. */
export async function endAttempt(db: Database, id: number, end: AttemptEnd): Promise<void> {
  await db
    .update(attempts)
    .set({ ...end, finishedAt: sql`now()` })
    .where(and(eq(attempts.id, id), eq(attempts.status, 'running')));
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
  result: ResultRow;
}

export async function recordCacheHits(db: Database, hits: CacheHit[]): Promise<void> {
  if (hits.length === 0) return;
  const rows = hits.map(({ pointId, step, result: { key, id } }) => ({ pointId, step, key, id }));
  await db.execute(sql`
    insert into ${attempts} (point_id, step, key, result_id, status, cached, finished_at)
    select *, 'succeeded', true, now() from json_to_recordset(${JSON.stringify(rows)}::json) as hit
      ("pointId" uuid, step text, key text, id bigint)`);
}
