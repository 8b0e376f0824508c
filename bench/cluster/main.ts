import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client, Connection } from '@temporalio/client';
import { NativeConnection, Worker } from '@temporalio/worker';
import { Command } from 'commander';
import { pino } from 'pino';
import type { Sweep } from '../../api/schemas/resources.ts';
import { startApi } from '../../api/server.ts';
import { wholeNumber } from '../../cli/arguments.ts';
import { Api } from '../../cli/client/api.ts';
import { startPostgres } from '../../cli/stack/postgres.ts';
import { startTemporal } from '../../cli/stack/temporal.ts';
import { migrate } from '../../db/migrate.ts';
import { ScriptedSteps } from '../../testing/scripted-steps.ts';
import { startWorker, type WorkerSettings } from '../../workers/temporal/worker.ts';

const { scale } = new Command('npm run bench:cluster --')
  .description('How fast the cluster moves points whose steps cost next to nothing')
  .option(
    '--scale <points>',
    'run one sweep this large instead, and watch its history and memory',
    wholeNumber(1, 100_000),
  )
  .parse()
  .opts<{ scale?: number }>();

const folder = await mkdtemp(join(tmpdir(), 'ridgeline-bench-'));
const subfolder = async (name: string) => (await mkdir(join(folder, name), { recursive: true }))!;
const postgres = await startPostgres(await subfolder('postgres'));
const { server: temporalServer, temporal } = await startTemporal(await subfolder('temporal'));
const shared = { databaseUrl: postgres.databaseUrl, temporal, logger: pino({ level: 'error' }) };
await migrate(shared.databaseUrl);
const server = await startApi({ ...shared, host: '127.0.0.1', port: 0 });
const api = new Api(server.url);
const connection = await Connection.connect({ address: temporal.address });
const client = new Client({ connection, namespace: temporal.namespace });

/** Float units that differ in their seed: each needs a simulation of its own. */
const units = (points: number, first = 1) => ({
  design: 'float-unit',
  workload: { samples: 16, seed: { from: first, to: first + points - 1 } },
  flow: { depth: 'none' },
});
/** Chips that share no step. */
const chips = (size: number, points: number) => ({
  design: 'systolic',
  parameters: { size, batch: { from: 1, to: points } },
});

try {
  await (scale ? withWorker({}, () => measureScale(scale)) : measureRates());
} finally {
  await Promise.all([server.stop(), connection.close()]);
  await Promise.all([postgres.server.stop(), temporalServer.stop()]);
  await rm(folder, { recursive: true, force: true });
}

async function measureRates(): Promise<void> {
  async function besideBare(name: string, points: number, file: object) {
    const bare = await measureBare(300);
    const rate = await measure(name, points, () => runSweep(file));
    console.log(`  ${(rate / bare).toFixed(2)} of the bare rate`);
  }
  await withWorker({}, async () => {
    await runSweep(units(50, 1e6));
    await besideBare('float-unit, one real simulation a point', 1000, units(1000));
    await measure('the same, cached', 1000, () => runSweep(units(1000)));
  });
  // An empty step only waits for Postgres, so it matters how many a worker runs at once.
  for (const slots of [2, 16]) {
    await withWorker({ steps: new ScriptedSteps().steps, slots }, async () => {
      await runSweep(chips(slots + 1, 50));
      await besideBare(`five empty steps a point, ${slots} slots`, 600, chips(slots, 600));
    });
  }
}

async function withWorker(settings: Partial<WorkerSettings>, work: () => Promise<void>) {
  const worker = await startWorker({ ...shared, workFolder: folder, ...settings });
  await work().finally(() => worker.stop());
}

async function runSweep(file: object, watch?: (sweep: Sweep) => void): Promise<string> {
  const { id } = await api.post<Sweep>('/v1/sweeps', file);
  for await (const sweep of api.events<Sweep>(`/v1/sweeps/${id}/events`, 'sweep')) {
    if (sweep.counts.failed > 0) throw new Error('a point of the benchmark failed');
    watch?.(sweep);
  }
  return id;
}

/** Prints and returns points per second. */
async function measure(name: string, points: number, work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  const seconds = (performance.now() - began) / 1000;
  console.log(
    `${name}: ${points} points in ${seconds.toFixed(1)} s, ${(points / seconds).toFixed(1)}/s`,
  );
  return points / seconds;
}

async function measureBare(points: number): Promise<number> {
  const native = await NativeConnection.connect({ address: temporal.address });
  const worker = await Worker.create({
    connection: native,
    namespace: temporal.namespace,
    taskQueue: 'bare',
    workflowsPath: fileURLToPath(new URL('bare-workflow.ts', import.meta.url)),
    activities: { nothing: () => Promise.resolve() },
  });
  const execute = (count: number) =>
    client.workflow.execute('bare', { args: [count], taskQueue: 'bare', workflowId: 'bare' });
  return worker
    .runUntil(async () => {
      await execute(32);
      return measure('bare Temporal, four empty activities a point', points, () => execute(points));
    })
    .finally(() => native.close());
}

async function measureScale(points: number): Promise<void> {
  const mostResident: number[] = [];
  const leastHeap: number[] = [];
  let id = '';
  await measure('a large sweep', points, async () => {
    id = await runSweep(units(points, 2e6), ({ counts }) => {
      const tenth = Math.min(9, Math.floor((10 * counts.succeeded) / points));
      const { rss, heapUsed } = process.memoryUsage();
      mostResident[tenth] = Math.max(mostResident[tenth] ?? 0, Math.round(rss / 1e6));
      leastHeap[tenth] = Math.min(leastHeap[tenth] ?? Infinity, Math.round(heapUsed / 1e6));
    });
  });
  let [events, bytes] = [0, 0];
  for await (const execution of client.workflow.list({
    query: `WorkflowId STARTS_WITH "sweep-${id}"`,
  })) {
    events = Math.max(events, execution.historyLength);
    bytes = Math.max(bytes, execution.historySize ?? 0);
  }
  console.log(`  largest history: ${events} events, ${(bytes / 1e6).toFixed(2)} MB`);
  console.log(`  API and worker, peak MB in each tenth: ${mostResident.join(' ')}`);
  console.log(`  their heap at its lowest, MB: ${leastHeap.join(' ')}`);
}
