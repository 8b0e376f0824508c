import { Client, Connection } from '@temporalio/client';
import { pino } from 'pino';
import { type ApiSettings, startApi } from '../api/server.ts';
import { connect } from '../db/database.ts';
import { migrate } from '../db/migrate.ts';
import { startWorker, type WorkerSettings } from '../workers/temporal/worker.ts';
import { TestClient } from './client.ts';
import { scratchFolder } from './scratch.ts';
import { freshDatabase, freshTemporal } from './services.ts';

export { TestClient };

export const testLogger = pino({ level: process.env.RIDGELINE_LOG_LEVEL ?? 'silent' });

/** For `expect.poll`: a limit that catches a hang, not a slow machine. */
export const patiently = { timeout: 120_000, interval: 100 };

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** An API in this process, on an empty database and namespace. `addWorker` gives it workers. */
export async function startCluster(apiSettings: Partial<ApiSettings> = {}) {
  const [databaseUrl, temporal] = await Promise.all([
    apiSettings.databaseUrl ?? freshDatabase(),
    apiSettings.temporal ?? freshTemporal(),
  ]);
  await migrate(databaseUrl);
  const shared = { databaseUrl, temporal, logger: testLogger };
  const api = await startApi({ ...shared, host: '127.0.0.1', port: 0, ...apiSettings });
  const database = connect(databaseUrl, 2);
  const parts: { stop(): Promise<void> }[] = [api, { stop: () => database.close() }];
  let client: Promise<Client> | undefined;
  return {
    ...shared,
    db: database.db,
    api: new TestClient(api.url),
    temporalClient() {
      return (client ??= Connection.connect({ address: temporal.address }).then((connection) => {
        parts.push({ stop: () => connection.close() });
        return new Client({ connection, namespace: temporal.namespace });
      }));
    },
    async addWorker(settings: Partial<WorkerSettings> = {}) {
      const worker = await startWorker({ ...shared, workFolder: scratchFolder(), ...settings });
      parts.push(worker);
      return worker;
    },
    async stop() {
      await Promise.all(parts.map((part) => part.stop()));
    },
  };
}
