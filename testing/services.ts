import { randomUUID } from 'node:crypto';
import postgres from 'postgres';
import { inject, onTestFinished } from 'vitest';
import { startPostgres, type Postgres } from '../cli/stack/postgres.ts';
import { startTemporal, type Temporal } from '../cli/stack/temporal.ts';
import { scratchFolder } from './scratch.ts';

/** The URL of a new, empty database on the Postgres that all tests share. */
export async function freshDatabase(): Promise<string> {
  const url = new URL(await sharedService('postgres'));
  const name = uniqueName();
  const sql = postgres(url.href, { max: 1 });
  await sql`create database ${sql(name)}`.finally(() => sql.end());
  url.pathname = name;
  return url.href;
}

/** A new namespace on the Temporal that all tests share. */
export async function freshTemporal(): Promise<Temporal['temporal']> {
  const { Connection } = await import('@temporalio/client');
  const address = await sharedService('temporal');
  const namespace = uniqueName();
  // The types ask for a Long, and the encoder takes a number too.
  const oneDay = { seconds: 86_400 as never };
  const connection = await Connection.connect({ address });
  await connection.workflowService
    .registerNamespace({ namespace, workflowExecutionRetentionPeriod: oneDay })
    .finally(() => connection.close());
  return { address, namespace };
}

/** A Postgres for the present test alone: `server.stop('SIGKILL')`, then `server.start()`. */
export async function privatePostgres(): Promise<Postgres> {
  const service = await startPostgres(scratchFolder());
  onTestFinished(() => service.server.stop());
  return service;
}

/** Likewise a Temporal. */
export async function privateTemporal(): Promise<Temporal> {
  const service = await startTemporal(scratchFolder());
  onTestFinished(() => service.server.stop());
  return service;
}

async function sharedService(name: 'postgres' | 'temporal'): Promise<string> {
  const response = await fetch(`${inject('sharedServices')}/${name}`);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}

function uniqueName(): string {
  return `test_${randomUUID().replaceAll('-', '')}`;
}
