import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import postgres from 'postgres';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import {
  freshDatabase,
  freshTemporal,
  privatePostgres,
  privateTemporal,
} from '../../testing/services.ts';
import { startPostgres } from './postgres.ts';

async function query(databaseUrl: string, text: string) {
  const sql = postgres(databaseUrl, { max: 1 });
  return [...(await sql.unsafe(text).finally(() => sql.end()))];
}

async function withClient<Result>(
  { address, namespace }: { address: string; namespace: string },
  use: (client: Client) => Promise<Result>,
) {
  const connection = await Connection.connect({ address });
  return use(new Client({ connection, namespace })).finally(() => connection.close());
}

const startWorkflow = (client: Client) =>
  client.workflow.start('waiting', { workflowId: 'kept', taskQueue: 'nobody' });
const describeWorkflow = (client: Client) => client.workflow.getHandle('kept').describe();

describe('the embedded Postgres', () => {
  it('listens on loopback alone and asks for its password', async () => {
    const url = new URL(await freshDatabase());
    expect(await query(url.href, 'show listen_addresses')).toEqual([
      { listen_addresses: '127.0.0.1' },
    ]);
    expect(url.password).toMatch(/^[0-9a-f]{48}$/);
    url.password = 'guess';
    await expect(query(url.href, 'select 1')).rejects.toThrow('password authentication failed');
  });

  it('refuses the data of another major version, and names both', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'data'));
    writeFileSync(join(folder, 'data', 'PG_VERSION'), '12\n');
    const [row] = await query(await freshDatabase(), 'show server_version');
    await expect(startPostgres(folder)).rejects.toThrow(
      `is of Postgres 12, and this Ridgeline has Postgres ${parseInt(row!.server_version as string)}.`,
    );
  });

  it('keeps its data and its address across SIGKILL', async () => {
    const { server, databaseUrl } = await privatePostgres();
    await query(databaseUrl, 'create table kept as select 42 as answer');
    await server.stop('SIGKILL');
    await server.start();
    expect(await query(databaseUrl, 'select answer from kept')).toEqual([{ answer: 42 }]);
  });
});

describe('the embedded Temporal', () => {
  it('keeps its workflows and its address across SIGKILL', async () => {
    const { server, temporal } = await privateTemporal();
    await withClient(temporal, startWorkflow);
    await server.stop('SIGKILL');
    await server.start();
    expect((await withClient(temporal, describeWorkflow)).status.name).toBe('RUNNING');
  });

  it('gives each test a namespace of its own', async () => {
    await withClient(await freshTemporal(), startWorkflow);
    await expect(withClient(await freshTemporal(), describeWorkflow)).rejects.toThrow(
      'workflow not found',
    );
  });
});
