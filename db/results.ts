import { and, eq } from 'drizzle-orm';
import { type Database, isAmong } from './database.ts';
import { type ResultRow, results, type SweepRow } from './schema.ts';

export const SHARED_SCOPE = '';

/** Where a sweep looks for results. */
export function scopeOf(sweep: Pick<SweepRow, 'id' | 'recomputes'>): string {
  return sweep.recomputes ? sweep.id : SHARED_SCOPE;
}

export async function findResults(
  db: Database,
  scope: string,
  keys: string[],
): Promise<Map<string, ResultRow>> {
  if (keys.length === 0) return new Map();
  const rows = await db
    .select()
    .from(results)
    .where(and(eq(results.scope, scope), isAmong(results.key, keys)));
  return new Map(rows.map((row) => [row.key, row]));
}

/**
 * Stores a result, and returns the one that stands: the first under a key is never replaced. A
 * recomputed result also fills a gap in the shared cache, for later runs to be compared with.
 */
export async function storeResult(
  db: Database,
  result: Pick<ResultRow, 'key' | 'scope' | 'output' | 'logId'>,
): Promise<ResultRow> {
  const scopes = [...new Set([result.scope, SHARED_SCOPE])];
  const stored = await db
    .insert(results)
    .values(scopes.map((scope) => ({ ...result, scope })))
    .onConflictDoNothing()
    .returning();
  return (
    stored.find(({ scope }) => scope === result.scope) ??
    (await findResults(db, result.scope, [result.key])).get(result.key)!
  );
}
