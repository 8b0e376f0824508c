import { fileURLToPath } from 'node:url';
import { drizzle } from 'drizzle-orm/postgres-js';
import { migrate as applyMigrations } from 'drizzle-orm/postgres-js/migrator';
import postgres from 'postgres';
import { clientOptions } from './database.ts';

export const migrationsFolder = fileURLToPath(new URL('migrations', import.meta.url));

/** Brings the schema up to date. Any number of processes may call it at once. */
export async function migrate(databaseUrl: string): Promise<void> {
  const session = postgres(databaseUrl, { ...clientOptions, max: 1 });
  try {
    await session`select pg_advisory_lock(hashtextextended('migrations', 0))`;
    await applyMigrations(drizzle(session), { migrationsFolder });
  } finally {
    await session.end({ timeout: 5 });
  }
}
