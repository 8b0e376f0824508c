import { DrizzleQueryError, type SQL, sql, TransactionRollbackError } from 'drizzle-orm';
import type { Database } from '../database.ts';
import { SHARED_SCOPE } from './results.ts';
import {
  artifacts,
  attempts,
  logChunks,
  points,
  results,
  searches,
  sweeps,
  uploads,
} from '../schema.ts';

interface Collection {
  /** Also drop cached results that no stored point uses. */
  cache: boolean;
  dryRun: boolean;
}

export interface Collected {
  results: number;
  artifacts: number;
  /** As stored: compressed artifacts, and logs. */
  bytes: number;
}

/** Whatever looks like a digest counts as a reference, so a new field cannot lose its file. */
const digestsIn = (column: unknown) =>
  sql`(regexp_matches(${column}::text, '[0-9a-f]{64}', 'g'))[1]`;

const referencedDigests = sql`
  select ${digestsIn(results.output)} from ${results}
  union select ${digestsIn(attempts.failure)} from ${attempts} where ${attempts.failure} is not null
  union select ${digestsIn(points.workload)} from ${points}
  union select ${digestsIn(searches.pins)} from ${searches}
  union select ${uploads.digest} from ${uploads}`;

/** What a running step has stored is not referenced yet. */
const beforeRunningSteps = sql`
  (select least(now(), min(${attempts.startedAt})) from ${attempts} where ${attempts.status} = 'running')`;

/** A broken reference or a deadlock: a step took up what was being deleted, and it stays. */
const LOST_RACE = ['23503', '40P01'];
const MOST_TRIES = 5;

/** Deletes what nothing refers to. It is safe while sweeps run. */
export async function collectGarbage(db: Database, collection: Collection): Promise<Collected> {
  for (let tries = 1; ; tries++) {
    try {
      return await collectOnce(db, collection);
    } catch (error) {
      const cause = error instanceof DrizzleQueryError ? error.cause : undefined;
      const lostRace = cause && 'code' in cause && LOST_RACE.includes(String(cause.code));
      if (!lostRace || tries === MOST_TRIES) throw error;
    }
  }
}

async function collectOnce(db: Database, collection: Collection): Promise<Collected> {
  let collected!: Collected;
  try {
    await db.transaction(async (tx) => {
      collected = await deleteUnreferenced(tx, collection);
      if (collection.dryRun) tx.rollback();
    });
  } catch (error) {
    if (!(error instanceof TransactionRollbackError)) throw error;
  }
  // Until then the space could not be used again.
  if (!collection.dryRun) await db.execute(sql`vacuum ${artifacts}, ${logChunks}, ${results}`);
  return collected;
}

async function deleteUnreferenced(tx: Database, { cache }: Collection): Promise<Collected> {
  const remove = async (statement: SQL) => {
    const [row] = await tx.execute<{ count: number; bytes: number }>(sql`
      with deleted as (${statement})
      select count(*)::int as count, coalesce(sum(bytes), 0)::float8 as bytes from deleted`);
    return row!;
  };

  const oldResults = await remove(sql`
    delete from ${results}
    where (${cache}::boolean or ${results.scope} <> ${SHARED_SCOPE})
      and ${results.createdAt} < ${beforeRunningSteps}
      and ${results.scope} not in (select id::text from ${sweeps} where status = 'running')
      and not exists (select from ${attempts} where ${attempts.resultId} = ${results.id})
    returning 0 as bytes`);
  const oldLogs = await remove(sql`
    delete from ${logChunks}
    where not exists (select from ${attempts} where ${attempts.id} = ${logChunks.logId})
      and not exists (select from ${results} where ${results.logId} = ${logChunks.logId})
    returning pg_column_size(${logChunks.text}) as bytes`);
  const oldArtifacts = await remove(sql`
    delete from ${artifacts}
    where ${artifacts.storedAt} < ${beforeRunningSteps}
      and not exists (
        select from (${referencedDigests}) as used (digest) where used.digest = ${artifacts.digest})
    returning octet_length(${artifacts.gzipped}) as bytes`);

  const bytes = oldLogs.bytes + oldArtifacts.bytes;
  return { results: oldResults.count, artifacts: oldArtifacts.count, bytes };
}
