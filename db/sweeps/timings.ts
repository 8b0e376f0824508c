import { and, count, desc, eq, gte, isNull, ne, or, sql } from 'drizzle-orm';
import type { WorkSoFar } from '../../explore/sweep/estimate.ts';
import type { Database } from '../database.ts';
import { attempts, points, results, type SweepRow } from '../schema.ts';

const ATTEMPTS_READ = 2000;

/** What a sweep has done and how long that took, by the database's clock. */
export async function timingsOf(
  db: Database,
  sweep: SweepRow,
): Promise<Pick<WorkSoFar, 'tallies' | 'attempts'>> {
  const { step, cached, startedAt, finishedAt } = attempts;
  const [tallies, latest] = await Promise.all([
    db
      .select({ steps: points.steps, points: count() })
      .from(points)
      .where(and(eq(points.sweepId, sweep.id), ne(points.status, 'cancelled')))
      .groupBy(points.steps),
    db
      .select({
        step,
        cached,
        began: sql<number>`extract(epoch from now() - ${startedAt})::float8`,
        ended: sql<number | null>`extract(epoch from now() - ${finishedAt})::float8`,
      })
      .from(attempts)
      .innerJoin(points, eq(points.id, attempts.pointId))
      .leftJoin(results, eq(results.id, attempts.resultId))
      .where(
        and(
          eq(points.sweepId, sweep.id),
          eq(attempts.current, true),
          or(isNull(results.id), gte(results.createdAt, sweep.createdAt)),
        ),
      )
      .orderBy(desc(attempts.id))
      .limit(ATTEMPTS_READ),
  ]);
  return { tallies, attempts: latest };
}
