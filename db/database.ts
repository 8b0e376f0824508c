import { type Column, type SQL, sql } from 'drizzle-orm';
import type { PgDatabase } from 'drizzle-orm/pg-core';
import { drizzle, type PostgresJsQueryResultHKT } from 'drizzle-orm/postgres-js';
import postgres from 'postgres';

/** A pool of connections, or a transaction on one. */
export type Database = PgDatabase<PostgresJsQueryResultHKT>;

export interface Connection {
  db: Database;
  close(): Promise<void>;
}

export const clientOptions = {
  onnotice: () => undefined,
  // The default grows to 20 s, which would outlast a restart of the server by far.
  backoff: () => 0.5,
  connection: { application_name: 'ridgeline' },
};

export function connect(url: string, poolSize = 8): Connection {
  const client = postgres(url, { ...clientOptions, max: poolSize, idle_timeout: 300 });
  return { db: drizzle(client), close: () => client.end({ timeout: 5 }) };
}

/** Rejects if the database cannot be reached. */
export async function isWritable(db: Database): Promise<boolean> {
  const [row] = await db.execute(sql`show transaction_read_only`);
  return row?.transaction_read_only === 'off';
}

/** `column` is one of `values`, which travel as one parameter however many they are. */
export function isAmong(column: Column, values: readonly (string | number)[]): SQL {
  return isInList(column, sql`${JSON.stringify(values)}`);
}

/** `column` is one of the values in a JSON list. */
export function isInList(column: Column, json: SQL): SQL {
  const type = sql.raw(column.getSQLType());
  return sql`${column} = any(array(select json_array_elements_text(${json}::json)::${type}))`;
}

/** Slices of a list that are small enough for one statement's parameters. */
export function* inChunks<Item>(items: readonly Item[], size = 2000): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
