// pg_dump is not among the embedded binaries, and a system's own refuses a newer server.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';

async function withSession<Result>(url: string, use: (sql: postgres.Sql) => Promise<Result>) {
  const sql = postgres(url, { max: 1, onnotice: () => undefined });
  return use(sql).finally(() => sql.end());
}

export async function restoreDump(url: string, dump: string): Promise<void> {
  await withSession(url, (sql) => sql.unsafe(dump).simple());
}

/** SQL that rebuilds a database: the checkout's own migrations, every row, and the sequences. */
export function dumpDatabase(url: string, checkout: string): Promise<string> {
  const folder = join(checkout, 'db/migrations');
  const migrations = readdirSync(folder)
    .filter((name) => name.endsWith('.sql'))
    .sort()
    .map((name) => readFileSync(join(folder, name), 'utf8'));
  return withSession(url, async (sql) => {
    const tables = await sql<{ name: string; columns: string }[]>`
      select format('%I.%I', table_schema, table_name) as name,
        string_agg(quote_ident(column_name), ', ' order by ordinal_position) as columns
      from information_schema.columns
      where table_schema in ('public', 'drizzle') and is_generated = 'NEVER'
      group by 1 order by 1`;
    const inserts = [];
    for (const { name, columns } of tables) {
      const rows = await sql.unsafe<{ json: string }[]>(
        `select row_to_json(one)::text as json from (select ${columns} from ${name}) one`,
      );
      const list = `$rows$[\n${rows.map(({ json }) => json).join(',\n')}\n]$rows$`;
      inserts.push(
        `insert into ${name} (${columns}) overriding system value\n` +
          `select ${columns} from json_populate_recordset(null::${name}, ${list});`,
      );
    }
    const sequences = await sql<{ statement: string }[]>`
      select format('select setval(%L, %s);', schemaname || '.' || sequencename, last_value) as statement
      from pg_sequences where last_value is not null`;
    return [
      ...migrations.map((migration) => `${migration}\n;`),
      'create schema drizzle;',
      'create table drizzle.__drizzle_migrations (id serial primary key, hash text not null, created_at bigint);',
      '-- Foreign keys are not checked, so tables may come in any order.',
      'set session_replication_role = replica;',
      ...inserts,
      ...sequences.map(({ statement }) => statement),
      '',
    ].join('\n');
  });
}
