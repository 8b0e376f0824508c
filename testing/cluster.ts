import { Client, Connection } from '@temporalio/client';
import { pino } from 'pino';
import type { Page, PointDetail, Problem, Sweep } from '../api/schemas/resources.ts';
import { type ApiSettings, startApi } from '../api/server.ts';
import { connect } from '../db/database.ts';
import { migrate } from '../db/migrate.ts';
import type { Point } from '../explore/point/point.ts';
import { startWorker, type WorkerSettings } from '../workers/temporal/worker.ts';
import { scratchFolder } from './scratch.ts';
import { freshDatabase, freshTemporal } from './services.ts';

export const testLogger = pino({ level: process.env.RIDGELINE_LOG_LEVEL ?? 'silent' });

/** For `expect.poll`: a limit that catches a hang, not a slow machine. */
export const patiently = { timeout: 120_000, interval: 100 };

/** Speaks to an API as a user's script would. */
export class TestClient {
  constructor(readonly url: string) {}

  /** Text and bytes are sent as they are, anything else as JSON. */
  request(method: string, path: string, body?: unknown, headers = {}): Promise<Response> {
    const isRaw = typeof body === 'string' || body === undefined;
    if (body instanceof Uint8Array)
      return fetch(this.url + path, { method, headers, body: Buffer.from(body) });
    return fetch(this.url + path, { method, headers, body: isRaw ? body : JSON.stringify(body) });
  }

  get<Reply>(path: string): Promise<Reply> {
    return this.#succeed<Reply>('GET', path);
  }

  post<Reply = Sweep>(path: string, body?: unknown): Promise<Reply> {
    return this.#succeed<Reply>('POST', path, body);
  }

  async text(path: string): Promise<string> {
    return (await this.request('GET', path)).text();
  }

  async problem(method: string, path: string, body?: unknown, headers = {}): Promise<Problem> {
    const response = await this.request(method, path, body, headers);
    const type = response.headers.get('content-type') ?? '';
    if (!type.startsWith('application/problem+json')) throw new Error(`${path} was not refused`);
    return (await response.json()) as Problem;
  }

  /** Follows a sweep's events to its end. */
  async finished(id: string): Promise<Sweep & { points: Point[] }> {
    await this.text(`/v1/sweeps/${id}/events`);
    return { ...(await this.get<Sweep>(`/v1/sweeps/${id}`)), points: await this.points(id) };
  }

  async run(file: unknown): Promise<Sweep & { points: Point[] }> {
    return this.finished((await this.post('/v1/sweeps', file)).id);
  }

  async points(id: string): Promise<Point[]> {
    return (await this.get<Page<Point>>(`/v1/sweeps/${id}/points?limit=1000`)).items;
  }

  point(id: string): Promise<PointDetail> {
    return this.get<PointDetail>(`/v1/points/${id}`);
  }

  async #succeed<Reply>(method: string, path: string, body?: unknown): Promise<Reply> {
    const response = await this.request(method, path, body);
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return (await response.json()) as Reply;
  }
}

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
