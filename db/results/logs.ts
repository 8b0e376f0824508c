import { and, eq, gte } from 'drizzle-orm';
import type { Database } from '../database.ts';
import { logChunks } from '../schema.ts';

export async function appendLog(db: Database, chunk: typeof logChunks.$inferInsert): Promise<void> {
  // Postgres text cannot hold a zero byte, and tools do print them.
  const text = chunk.text.replaceAll('\0', '\uFFFD');
  await db
    .insert(logChunks)
    .values({ ...chunk, text })
    .onConflictDoNothing();
}

/** The chunks of a log from position `from` on. */
export async function readLog(db: Database, logId: number, from: number): Promise<string[]> {
  const rows = await db
    .select({ text: logChunks.text })
    .from(logChunks)
    .where(and(eq(logChunks.logId, logId), gte(logChunks.position, from)))
    .orderBy(logChunks.position);
  return rows.map(({ text }) => text);
}
