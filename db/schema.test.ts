import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateDrizzleJson, generateMigration } from 'drizzle-kit/api';
import { expect, it } from 'vitest';
import { freshDatabase } from '../testing/services.ts';
import { connect } from './database.ts';
import { migrate, migrationsFolder } from './migrate.ts';
import * as schema from './schema.ts';

const advice = 'Run `npm run db:generate -- --name WHAT`';

// The types of drizzle-kit's snapshots do not resolve with our version of Zod.
const snapshotOf = generateDrizzleJson as (tables: object) => object;
const statementsBetween = generateMigration as (from: object, to: object) => Promise<string[]>;

/** Postgres's own account of every column, index and constraint, after `statements`. */
async function catalogue(url: string, statements: string[] = []): Promise<unknown[]> {
  const database = connect(url, 1);
  try {
    for (const statement of statements) await database.db.execute(statement);
    const rows = await database.db.execute(`
      select concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default,
          identity_generation, generation_expression) as line
        from information_schema.columns where table_schema = 'public'
      union all select indexdef from pg_indexes where schemaname = 'public'
      union all select concat_ws(' ', conrelid::regclass, pg_get_constraintdef(oid))
        from pg_constraint where connamespace = 'public'::regnamespace
      order by 1`);
    return rows.map(({ line }) => line);
  } finally {
    await database.close();
  }
}

it('describes the database that the migrations make', async () => {
  const [migrated, declared] = await Promise.all([freshDatabase(), freshDatabase()]);
  await migrate(migrated);
  const statements = await statementsBetween(snapshotOf({}), snapshotOf(schema));
  expect(await catalogue(migrated), advice).toEqual(await catalogue(declared, statements));
});

it('equals the snapshot from which the next migration is generated', async () => {
  const folder = join(migrationsFolder, 'meta');
  const snapshots = readdirSync(folder).filter((name) => name.endsWith('_snapshot.json'));
  const latest = JSON.parse(readFileSync(join(folder, snapshots.sort().at(-1)!), 'utf8')) as object;
  expect(await statementsBetween(latest, snapshotOf(schema)), advice).toEqual([]);
});
