import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { sql } from 'drizzle-orm';
import { pino } from 'pino';
import type { FrontResource } from '../api/schemas/fronts.ts';
import { startApi } from '../api/server.ts';
import { wholeNumber } from '../cli/arguments.ts';
import { Api, type Query } from '../cli/client/api.ts';
import { formatTable } from '../cli/report/table.ts';
import { startPostgres } from '../cli/stack/postgres.ts';
import { startTemporal } from '../cli/stack/temporal.ts';
import { connect } from '../db/database.ts';
import { migrate } from '../db/migrate.ts';
import { dominanceRanks, nonDominated } from '../explore/pareto/dominance.ts';
import { hypervolume } from '../explore/pareto/hypervolume.ts';
import { seededRandom } from '../common/random.ts';
import { cpuSeconds } from './cpu.ts';
import { storePoints, storeSweep } from './pareto-points.ts';
import { formatNumber } from '../common/format.ts';

const { points: most, only } = new Command('npm run bench:pareto --')
  .description('How long Pareto queries take, through HTTP and Postgres and in memory')
  .option('--points <count>', 'the largest size', wholeNumber(10_000), 1_000_000)
  .option('--only <part>', 'http or memory')
  .parse()
  .opts<{ points: number; only?: string }>();

const sizes = [...[10_000, 100_000].filter((size) => size < most), most];

if (only !== 'memory') await throughHttp();
if (only !== 'http') inMemory();

async function throughHttp(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'ridgeline-bench-'));
  const subfolder = async (name: string) => (await mkdir(join(folder, name), { recursive: true }))!;
  const { server: postgres, databaseUrl } = await startPostgres(await subfolder('postgres'));
  const { server: temporalServer, temporal } = await startTemporal(await subfolder('temporal'));
  await migrate(databaseUrl);
  const database = connect(databaseUrl);
  const settings = { databaseUrl, temporal, logger: pino({ level: 'error' }) };
  try {
    const sweep = await storeSweep(database.db);
    const queries: Record<string, Query> = {
      'three objectives': { sweep },
      'a wide front': { sweep, objectives: 'error,area_um2,delay_ns' },
      'where on a metric': { sweep, where: 'accuracy>=0.97' },
      'where on a parameter': { sweep, where: 'multiplier=lmul' },
      'five objectives': { sweep, objectives: 'error,area_um2,energy_uj,cycles,accuracy' },
      'all sweeps of the design': { design: 'systolic' },
      "every point's rank": { sweep, standings: true },
    };
    for (const [index, size] of sizes.entries()) {
      await storePoints(database.db, sweep, sizes[index - 1] ?? 0, size);
      // As Postgres would have by itself, over the hours that so many points take.
      await database.db.execute(sql`vacuum analyze`);
      await database.db.execute(sql`checkpoint`);
      const server = await startApi({ ...settings, host: '127.0.0.1', port: 0 });
      await timeQueries(new Api(server.url), queries, size).finally(() => server.stop());
    }
  } finally {
    await database.close();
    await Promise.all([postgres.stop(), temporalServer.stop()]);
    await rm(folder, { recursive: true, force: true });
  }
}

async function timeQueries(api: Api, queries: Record<string, Query>, size: number): Promise<void> {
  const rows: string[][] = [];
  for (const [name, query] of Object.entries(queries)) {
    const times: number[] = [];
    let front = 0;
    while (times.length < (size > 100_000 ? 1 : 5)) {
      const start = performance.now();
      front = (await api.get<FrontResource>('/v1/pareto', query)).items.length;
      times.push(Math.round(performance.now() - start));
    }
    const median = times.toSorted((a, b) => a - b)[times.length >> 1]!;
    rows.push([name, ...[front, times[0]!, median].map(formatNumber)]);
  }
  print([`${formatNumber(size)} stored points`, 'front', 'first, ms', 'median, ms'], rows);
}

/** Scattered rows have a small front and many ranks. On a plane, every row is on the front. */
function inMemory(): void {
  const random = seededRandom(1);
  const shapes = {
    scattered: () => [random(), random(), random()],
    'all on the front': () => {
      const [x, y] = [random(), random()];
      return [x, y, 2 - x - y];
    },
  };
  const tasks = {
    front: nonDominated,
    ranks: dominanceRanks,
    hypervolume: (costs: number[][]) => hypervolume(costs, [2, 2, 2]),
  };
  const rows = Object.entries(shapes).flatMap(([shape, draw]) => {
    const tables = sizes.map((length) => Array.from({ length }, draw));
    return Object.entries(tasks).map(([name, task]) => [
      `${name}, ${shape}`,
      ...tables.map((costs) => formatNumber(Math.round(1000 * cpuSeconds(() => task(costs))))),
    ]);
  });
  print(['three objectives in memory, CPU ms', ...sizes.map(formatNumber)], rows);
}

function print(titles: string[], rows: string[][]): void {
  const columns = titles.map((title, at) => ({
    title,
    cell: (row: string[]) => row[at]!,
    align: at === 0 ? ('left' as const) : ('right' as const),
  }));
  console.log(`${formatTable(columns, rows)}\n`);
}
