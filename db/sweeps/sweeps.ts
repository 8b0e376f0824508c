import { and, count, desc, eq, lte, ne, notExists, sql, sum } from 'drizzle-orm';
import { InputError } from '../../common/input-error.ts';
import type { PointStatus } from '../../explore/point/point.ts';
import type { Space } from '../../explore/sweep/space.ts';
import type { SweepRun } from '../../explore/point/step.ts';
import type { SweepFile, SweepStatus } from '../../explore/sweep/sweep.ts';
import { type Database, isAmong } from '../database.ts';
import { digestOf } from '../../common/digest.ts';
import { insertPoints } from './points.ts';
import { points, regressions, searches, type SweepRow, sweeps } from '../schema.ts';

interface Submission {
  file: SweepFile;
  space: Space;
  /** A second submission under the same key gets the first one's sweep. */
  idempotencyKey?: string;
  /** Get the running sweep of an equal file, if there is one. */
  resume?: boolean;
  recomputes?: boolean;
}

/** The same text is another sweep once an upload or a design file that it names has changed. */
export function fileDigestOf(file: SweepFile, { configurations }: Space): string {
  const uploads = new Set(configurations.map(({ workload }) => JSON.stringify(workload.digests)));
  return digestOf({ file, uploads: [...uploads] });
}

/** Stores a sweep with all the points that it can list, or nothing. */
export function createSweep(
  db: Database,
  submission: Submission,
): Promise<SweepRow & { isNew: boolean }> {
  const { file, space, idempotencyKey, recomputes } = submission;
  const { configurations, pins, size, ...description } = space;
  const fileDigest = fileDigestOf(file, space);
  return db.transaction(async (tx) => {
    const earlier = await findEarlier(tx, submission, fileDigest);
    if (earlier) return { ...earlier, isNew: false };

    const grows = pins !== undefined || space.promote !== null;
    const [sweep] = await tx
      .insert(sweeps)
      .values({
        ...description,
        grows,
        file,
        limits: file.limits,
        fileDigest,
        idempotencyKey,
        recomputes,
      })
      .returning();
    if (pins) {
      await tx.insert(searches).values({ sweepId: sweep!.id, pins });
    } else {
      const listed = configurations.map((configuration) => ({ configuration }));
      await insertPoints(tx, sweep!.id, 0, listed);
    }
    return { ...sweep!, isNew: true };
  });
}

async function findEarlier(
  tx: Database,
  { idempotencyKey, resume }: Submission,
  fileDigest: string,
): Promise<SweepRow | undefined> {
  const oneAtATime = (name: string) =>
    tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`submit ${name}`}, 0))`);

  if (idempotencyKey !== undefined) {
    await oneAtATime(idempotencyKey);
    const [sweep] = await tx.select().from(sweeps).where(eq(sweeps.idempotencyKey, idempotencyKey));
    if (sweep && sweep.fileDigest !== fileDigest) {
      throw InputError.at('Idempotency-Key', `was used for another sweep, ${sweep.id}`);
    }
    if (sweep) return sweep;
  }
  if (!resume) return undefined;
  await oneAtATime(fileDigest);
  const isResumable = and(eq(sweeps.status, 'running'), eq(sweeps.recomputes, false));
  const [running] = await tx
    .select()
    .from(sweeps)
    .where(and(eq(sweeps.fileDigest, fileDigest), isResumable));
  return running;
}

export async function findSweep(db: Database, id: string): Promise<SweepRow | undefined> {
  const [sweep] = await db.select().from(sweeps).where(eq(sweeps.id, id));
  return sweep;
}

/** Newest first, from the ordinal `from` down. */
export function listSweeps(
  db: Database,
  { status, from, limit }: { status?: SweepStatus; from?: number; limit: number },
): Promise<SweepRow[]> {
  return db
    .select()
    .from(sweeps)
    .where(
      and(
        status && eq(sweeps.status, status),
        from === undefined ? undefined : lte(sweeps.ordinal, from),
      ),
    )
    .orderBy(desc(sweeps.ordinal))
    .limit(limit);
}

/** Says whether it was deleted: one that runs, or that a regression has yet to judge, is not. */
export async function deleteEndedSweep(db: Database, id: string): Promise<boolean> {
  const awaitsVerdict = db
    .select()
    .from(regressions)
    .where(and(eq(regressions.sweepId, id), eq(regressions.verdict, 'running')));
  const deleted = await db
    .delete(sweeps)
    .where(and(eq(sweeps.id, id), ne(sweeps.status, 'running'), notExists(awaitsVerdict)))
    .returning({ id: sweeps.id });
  return deleted.length > 0;
}

export const runOf = ({ id, run }: Pick<SweepRow, 'id' | 'run'>): SweepRun => ({
  sweepId: id,
  run,
});

export async function liveRuns(db: Database): Promise<SweepRun[]> {
  const { id, run, status } = sweeps;
  return (await db.select({ id, run }).from(sweeps).where(eq(status, 'running'))).map(runOf);
}

interface Progress {
  counts: Record<PointStatus | 'total', number>;
  steps: { total: number; finished: number; cached: number };
}

/** The progress of each of the given sweeps, in their order. */
export async function progressOf(db: Database, sweepIds: string[]): Promise<Progress[]> {
  const rows = await db
    .select({
      sweepId: points.sweepId,
      status: points.status,
      points: count(),
      total: sum(points.stepsTotal).mapWith(Number),
      finished: sum(points.stepsFinished).mapWith(Number),
      cached: sum(points.stepsCached).mapWith(Number),
    })
    .from(points)
    .where(isAmong(points.sweepId, sweepIds))
    .groupBy(points.sweepId, points.status);

  return sweepIds.map((id) => {
    const counts = {
      total: 0,
      pending: 0,
      running: 0,
      succeeded: 0,
      failed: 0,
      pruned: 0,
      cancelled: 0,
    };
    const steps = { total: 0, finished: 0, cached: 0 };
    for (const row of rows.filter(({ sweepId }) => sweepId === id)) {
      counts.total += row.points;
      counts[row.status] = row.points;
      steps.total += row.total;
      steps.finished += row.finished;
      steps.cached += row.cached;
    }
    return { counts, steps };
  });
}
