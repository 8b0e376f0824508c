import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { listen, LOOPBACK } from '../cli/stack/ports.ts';
import type { LocalServer } from '../cli/stack/server.ts';
import { messageOf } from '../explore/point/failure.ts';

declare module 'vitest' {
  export interface ProvidedContext {
    /** Where `/postgres` and `/temporal` answer with the address of the shared server. */
    sharedServices: string;
    /** A folder that is removed when the run ends. */
    scratchFolder: string;
  }
}

/** Offers all test files one Postgres and one Temporal, each started when it is first asked for. */
export default async function setUp(project: TestProject): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), 'ridgeline-test-'));
  const started = new Map<string, Promise<{ server: LocalServer; address: string }>>();

  const broker = createServer(({ url = '' }, response) => {
    const service = started.get(url) ?? (url === '/postgres' ? postgresIn : temporalIn)(folder);
    started.set(url, service);
    service.then(
      ({ address }) => response.end(address),
      (error: unknown) => response.writeHead(500).end(messageOf(error)),
    );
  });
  project.provide('sharedServices', `http://${LOOPBACK}:${await listen(broker)}`);
  project.provide('scratchFolder', folder);

  return async () => {
    broker.close();
    await Promise.allSettled([...started.values()].map(async (one) => (await one).server.stop()));
    await rm(folder, { recursive: true, force: true });
  };
}

async function postgresIn(folder: string) {
  const { startPostgres } = await import('../cli/stack/postgres.ts');
  const settings = { fsync: 'off', max_connections: '500' };
  const { server, databaseUrl } = await startPostgres(join(folder, 'postgres'), settings);
  return { server, address: databaseUrl };
}

async function temporalIn(folder: string) {
  const { startTemporal } = await import('../cli/stack/temporal.ts');
  const { server, temporal } = await startTemporal(join(folder, 'temporal'));
  return { server, address: temporal.address };
}
