import { sql } from 'drizzle-orm';
import { type Database, isInList } from '../database.ts';
import { type ResultRow, results, type SweepRow } from '../schema.ts';
import { statement } from '../statement.ts';

export type StoredResult = Pick<ResultRow, 'id' | 'key' | 'output'>;

export const SHARED_SCOPE = '';

/** Where a sweep looks for results. */
export function scopeOf(sweep: Pick<SweepRow, 'id' | 'recomputes'>): string {
  return sweep.recomputes ? sweep.id : SHARED_SCOPE;
}

const selectByKeys = statement<{ scope: string; keys: string }, StoredResult>(
  (value) => sql`
    select id::float8, key, output from ${results}
    where scope = ${value('scope')} and ${isInList(results.key, value('keys'))}`,
);

export async function findResults(
  db: Database,
  scope: string,
  keys: string[],
): Promise<Map<string, StoredResult>> {
  if (keys.length === 0) return new Map();
  const rows = await selectByKeys(db, { scope, keys: JSON.stringify(keys) });
  return new Map(rows.map((row) => [row.key, row]));
}

type NewResult = Pick<ResultRow, 'key' | 'scope' | 'output' | 'logId'>;

const insertInBothScopes = statement<
  Record<keyof NewResult, unknown>,
  StoredResult & { scope: string }
>(
  (value) => sql`
    insert into ${results} (key, scope, output, log_id)
    select ${value('key')}, scope, ${value('output')}, ${value('logId')}
    from (select ${value('scope')}::text union select ${SHARED_SCOPE}::text) as scopes (scope)
    on conflict do nothing returning id::float8, key, scope, output`,
);

/**
 * Stores a result, and returns the one that stands: the first under a key is never replaced. A
 * recomputed result also fills a gap in the shared cache, for later runs to be compared with.
 */
export async function storeResult(db: Database, result: NewResult): Promise<StoredResult> {
  const stored = await insertInBothScopes(db, { ...result, output: JSON.stringify(result.output) });
  return (
    stored.find(({ scope }) => scope === result.scope) ??
    (await findResults(db, result.scope, [result.key])).get(result.key)!
  );
}
