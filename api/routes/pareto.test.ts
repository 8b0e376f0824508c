import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { points, sweeps } from '../../db/schema.ts';
import { flowSchema } from '../../explore/sweep/flow.ts';
import type { Metrics } from '../../explore/point/metrics.ts';
import { type PointStatus, pointStatuses } from '../../explore/point/point.ts';
import { seededRandom } from '../../common/random.ts';
import { type Cluster, startCluster } from '../../testing/cluster.ts';
import { frontSchema, type GroupFront } from '../schemas/fronts.ts';
import type { Page } from '../schemas/resources.ts';

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster();
});
afterAll(() => cluster.stop());

interface Stored {
  metrics: Metrics;
  status?: PointStatus;
  size?: number;
  depth?: string;
}

/** Stores a finished sweep. Points at the same position of two sweeps are one configuration. */
async function store(given: Stored[], design = 'systolic') {
  const description = { name: 'stored', design, file: {} as never, fileDigest: '', swept: [] };
  const goals = { objectives: ['error', 'area_um2'], constraints: [], warnings: [] };
  const [sweep] = await cluster.db
    .insert(sweeps)
    .values({ ...description, ...goals, status: 'succeeded' })
    .returning();
  const rows = given.map(({ metrics, status = 'succeeded', size = 2, depth }, position) => ({
    sweepId: sweep!.id,
    position,
    configurationDigest: String(position),
    parameters: { size, batch: position + 1 },
    workload: {},
    flow: flowSchema.parse({ depth }),
    status,
    metrics: { ...metrics },
    flags: (metrics.slack_ns ?? 0) < 0 ? ['missed_clock'] : [],
    steps: [],
  }));
  const ids = (await cluster.db.insert(points).values(rows).returning()).map(({ id }) => id);
  const path = `/v1/pareto?sweep=${sweep!.id}`;
  return { id: sweep!.id, ids, path, ask: (query = '') => ask(`${path}&${query}`) };
}

const ask = async (path: string) => frontSchema.parse(await cluster.api.get(path));
const idsOf = (items: { id: string }[]) => items.map(({ id }) => id);
const at = (error: number, area_um2: number, more: Metrics = {}) => ({
  metrics: { error, area_um2, ...more },
});

it('gives each point the rank or the reason that brute force gives it', async () => {
  const figure = fc.option(fc.nat(4), { nil: undefined, freq: 12 });
  const point = fc.record({
    status: fc.constantFrom(...pointStatuses, ...Array<PointStatus>(15).fill('succeeded')),
    size: fc.constantFrom(2, 4, 8),
    // The last two have no column of their own.
    metrics: fc.record({
      error: figure,
      accuracy: figure,
      slack_ns: fc.constantFrom(undefined, 0, 1, 2, 3, -1),
      io_bytes: figure,
      agreement: figure,
    }),
  });
  const objectives = fc.shuffledSubarray(['error', 'accuracy', 'io_bytes', 'agreement'] as const, {
    minLength: 1,
  });
  const table = fc.array(point, { minLength: 1, maxLength: 50, size: 'max' });
  await fc.assert(
    fc.asyncProperty(table, objectives, fc.nat(2), async (given, names, least) => {
      const reasonOf = ({ status, size, metrics }: (typeof given)[number]) => {
        if (size === 4) return 'constraint';
        if (status === 'failed' || status === 'pruned') return status;
        if (status !== 'succeeded') return 'incomplete';
        if (metrics.slack_ns === -1) return 'missed_clock';
        if ([...names, 'accuracy' as const].some((name) => metrics[name] === undefined)) {
          return 'missing_metric';
        }
        return metrics.accuracy! >= least ? undefined : 'constraint';
      };
      const leads = (a: Stored, b: Stored) =>
        names.map((name) => (b.metrics[name]! - a.metrics[name]!) * (/^a/.test(name) ? -1 : 1));
      const ranks = new Map<Stored, number>();
      let left = given.filter((one) => !reasonOf(one));
      for (let rank = 1; left.length > 0; rank++) {
        const rivals = left;
        for (const one of rivals) ranks.set(one, rank);
        left = rivals.filter((b) =>
          rivals.some((a) => Math.min(...leads(a, b)) >= 0 && Math.max(...leads(a, b)) > 0),
        );
      }
      const standings = given.map((one) => reasonOf(one) ?? ranks.get(one));

      const sweep = await store(given);
      const query = `objectives=${names.join()}&where=size!=4,accuracy>=${least}`;
      const all = await sweep.ask(`${query}&standings=true`);
      expect(sweep.ids.map((id) => all.standings![id])).toEqual(standings);
      const front = await sweep.ask(query);
      expect(front).toEqual({ ...all, standings: undefined });
      expect(idsOf(front.items).sort()).toEqual(
        sweep.ids.filter((_, index) => standings[index] === 1).sort(),
      );
      expect(front.dominated).toBe(standings.filter((one) => Number(one) > 1).length);
      for (const [reason, count] of Object.entries(front.excluded)) {
        expect(count).toBe(standings.filter((one) => one === reason).length);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

describe('a front of four points, two of them tied', () => {
  let sweep: Awaited<ReturnType<typeof store>>;
  beforeAll(async () => {
    sweep = await store([at(11, 100), at(3, 300), at(3, 300), at(1, 1100), at(4, 400), at(5, 500)]);
  });
  const positions = (items: { id: string }[]) => items.map(({ id }) => sweep.ids.indexOf(id));

  it('has a knee, and a hypervolume with its reference', async () => {
    const { items, knee, hypervolume } = await sweep.ask();
    expect([positions(items), knee]).toEqual([[3, 1, 2, 0], sweep.ids[1]]);
    const value = 2 * 100 + 8 * 900 + 1 * 1100;
    expect(hypervolume).toEqual({
      value,
      normalized: value / (11 * 1100),
      reference: { error: 12, area_um2: 1200 },
      ideal: { error: 1, area_um2: 100 },
    });
  });

  it.each([
    ['reference=error:5,area_um2:1000', 2 * 700],
    ['reference=error:5', 2 * 100 + 2 * 900],
    ['reference=error:1', 0],
    ['objectives=error:max,area_um2&reference=error:10,area_um2:150', 50],
  ])('measures against %s', async (query, value) => {
    expect((await sweep.ask(query)).hypervolume?.value).toBe(value);
  });

  it('lists deeper ranks, in CSV too', async () => {
    expect(positions((await sweep.ask('ranks=2')).items)).toEqual([3, 1, 2, 0, 4]);
    const csv = await cluster.api.text(`${sweep.path}&ranks=all&format=csv`);
    const rows = parse<Record<string, string>>(csv, { columns: true });
    expect(rows.map(({ error, rank, knee }) => [error, rank, knee].join())).toEqual(
      '1,1,false 3,1,true 3,1,false 11,1,false 4,2,false 5,3,false'.split(' '),
    );
  });

  it.each(['ranks=0', 'reference=5', 'reference=cells:5', 'tolerance=error:1,error:2'])(
    'refuses %s',
    async (query) => {
      const { errors } = await cluster.api.problem('GET', `${sweep.path}&${query}`);
      expect(errors?.[0]?.field).toBe(query.split('=')[0]);
    },
  );
});

it('shows the nearest misses of an empty front, pruned and late points among them', async () => {
  const { ids, ask } = await store([
    at(1, 900, { accuracy: 0.5 }),
    at(1, 100, { accuracy: 0.5 }),
    { status: 'pruned', metrics: { accuracy: 0.96 } },
    at(1, 100, { accuracy: 0.99, slack_ns: -0.1 }),
    at(1, 900, { accuracy: 0.4, slack_ns: -1 }),
    { status: 'failed', ...at(1, 100, { accuracy: 0.969 }) },
    at(1, 100),
  ]);
  const answer = await ask('where=accuracy>=0.97,area_um2<500');
  expect(answer).toMatchObject({ items: [], knee: null, hypervolume: null });
  expect(answer.warnings).toEqual(['Finished points lack accuracy.']);
  expect(idsOf(answer.nearest_misses)).toEqual([2, 3, 1, 0, 4].map((index) => ids[index]));
  expect(answer.nearest_misses.slice(0, 2)).toMatchObject([
    { reason: 'pruned', missed: [{ condition: 'accuracy>=0.97', actual: 0.96 }] },
    { reason: 'missed_clock', missed: [{ condition: 'slack_ns >= 0', actual: -0.1 }] },
  ]);
  expect((await ask()).nearest_misses).toEqual([]);
});

it('keeps promoted points apart from those that they came from', async () => {
  const { id, ids, path, ask } = await store([at(1, 1), at(2, 2), { depth: 'place', ...at(3, 3) }]);
  expect((await cluster.api.problem('GET', path)).groups).toEqual([
    { where: ['flow.depth=synth'], points: 2 },
    { where: ['flow.depth=place'], points: 1 },
  ]);
  expect(idsOf((await ask('where=depth=place')).items)).toEqual([ids[2]]);
  const fronts = await cluster.api.get<Page<GroupFront>>(`/v1/sweeps/${id}/fronts`);
  expect(fronts.items.map((front) => front.points)).toEqual([ids.slice(0, 2), [ids[2]]]);
});

it('lets a newer success or failure displace a result, and nothing else', async () => {
  const design = 'no-longer-loaded';
  const older = await store(
    [...pointStatuses.map(() => at(1, 1)), { status: 'pruned', metrics: {} }],
    design,
  );
  const newer = await store(
    [...pointStatuses, 'pending' as const].map((status) => ({ status, ...at(2, 2) })),
    design,
  );
  const query = `design=${design}&objectives=error&where=size=2&standings=true`;
  const index = (status: PointStatus) => pointStatuses.indexOf(status);
  expect((await ask(`/v1/pareto?${query}`)).standings).toEqual({
    [older.ids[index('pending')]!]: 1,
    [older.ids[index('running')]!]: 1,
    [newer.ids[index('succeeded')]!]: 2,
    [newer.ids[index('failed')]!]: 'failed',
    [older.ids[index('pruned')]!]: 1,
    [older.ids[index('cancelled')]!]: 1,
    [older.ids.at(-1)!]: 'pruned',
  });
  expect((await cluster.api.problem('GET', '/v1/pareto?design=never-seen')).status).toBe(422);
});

it('says so where an exact hypervolume would take too long', async () => {
  const random = seededRandom(1);
  const names =
    'error cycles area_um2 cells delay_ns latency_us energy_uj io_bytes overflows compliance'.split(
      ' ',
    );
  const { ask } = await store(
    Array.from({ length: 400 }, () => ({
      metrics: Object.fromEntries(names.map((name) => [name, random()])),
    })),
  );
  const { items, hypervolume, warnings } = await ask(`objectives=${names.join()}`);
  expect([hypervolume, warnings]).toEqual([
    null,
    [expect.stringContaining(`too long for a front of ${items.length} points in 10 objectives`)],
  ]);
});
