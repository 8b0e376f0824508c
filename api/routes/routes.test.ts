import { once } from 'node:events';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { parse } from 'csv-parse/sync';
import { sql } from 'drizzle-orm';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '../../db/database.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { type Point, pointSchema } from '../../explore/point/point.ts';
import { type Cluster, patiently, startCluster, type TestClient } from '../../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes } from '../../testing/scripted-steps.ts';
import type { FrontResource, GroupFront } from '../schemas/fronts.ts';
import {
  designSchema,
  estimateSchema,
  type Page,
  pointDetailSchema,
  type Sweep,
  sweepSchema,
} from '../schemas/resources.ts';

const scripted = new ScriptedSteps();
let cluster: Cluster;
let api: TestClient;
/** Sizes 2, 4, 6 and 8 at 1 and 3 ns. All miss the first clock, and size 6 fails. */
let sweep: Sweep & { points: Point[] };
const file = sweepOfSizes([2, 4, 6, 8], {
  flow: { clock_ns: [1, 3] },
  objectives: ['error', 'area_um2'],
  constraints: ['area_um2 >= 300'],
});

beforeAll(async () => {
  cluster = await startCluster();
  api = cluster.api;
  await cluster.addWorker({ steps: scripted.steps });
  scripted.script = async ({ step, size, context }) => {
    if (step === 'simulate' && size === 6) throw new StepFailure('tool', '=cmd|"/c calc", \0');
    if (step !== 'elaborate') return undefined;
    return { artifacts: { 'design.v': await context.artifacts.put(`module m${size};`) } };
  };
  sweep = await api.run(file);
});
afterAll(() => cluster.stop());

describe('submitting', () => {
  const sweepCount = async () => (await api.get<Page<Sweep>>('/v1/sweeps')).items.length;

  it.each([
    ['parameters: {sise: 4}', 'parameters.sise', /size, /],
    ['parameters: {multiplier: booth}', 'parameters.multiplier', /one of ieee, lmul/],
    ['parameters: {size: []}', 'parameters.size', /empty/],
    ['parameters: {size: 4}\nexclude: [{size: 4}]', 'exclude', /empty/],
    ['flow: {clock_ns: {from: 1, to: 1000, step: 0.001}}', 'flow.clock_ns', /100,000/],
  ])('refuses %j, and stores nothing', async (text, field, message) => {
    const before = await sweepCount();
    expect(await api.problem('POST', '/v1/sweeps', `design: systolic\n${text}`)).toMatchObject({
      status: 422,
      errors: [{ field, message: expect.stringMatching(message) as unknown }],
    });
    expect(await sweepCount()).toBe(before);
  });

  it('warns of an accuracy that reads as a percentage, in a sweep and in a query', async () => {
    const warning =
      'accuracy runs from 0 to 1, so accuracy>=97 tells no points apart. For 97%, write 0.97.';
    const plan = { design: 'systolic', constraints: ['accuracy>=97'] };
    expect((await api.post('/v1/sweeps?dry_run=true', plan)).warnings).toContain(warning);
    const query = `sweep=${sweep.id}&where=accuracy>=97&where=clock_ns=3`;
    expect((await api.get<FrontResource>(`/v1/pareto?${query}`)).warnings).toContain(warning);
  });

  it('takes the requests that openapi.json calls valid, and answers as it says', async () => {
    const ajv = new Ajv2020({ strict: false, validateFormats: false, code: { optimize: false } });
    ajv.addSchema(await api.get<object>('/openapi.json'), 'api');
    const meets = (value: unknown, path: string, ...place: string[]) => {
      const pointer = [
        path.replaceAll('/', '~1'),
        'post',
        ...place,
        'content',
        'application~1json',
      ];
      return ajv.validate(`api#/paths/${pointer.map(encodeURIComponent).join('/')}/schema`, value);
    };
    const named = { ...file, name: 'Größe 8', limits: { simulate: { timeout_s: 60 } } };
    const schedule = {
      name: 'weekly.1',
      cron: '0 2 1 1 *',
      sweep: named,
      tolerances: { cells: '2%' },
    };
    const requests: [path: string, body: object, isValid: boolean][] = [
      ['/v1/sweeps', named, true],
      ['/v1/sweeps', { ...named, name: 'a\tb' }, false],
      ['/v1/schedules', schedule, true],
      ['/v1/schedules', { ...schedule, name: 'a b' }, false],
      ['/v1/schedules/{name}/update', { sweep: named }, true],
      ['/v1/sweeps/{id}/rerun', { step: 'analyze', points: [sweep.points[0]!.id] }, true],
      ['/v1/sweeps/{id}/rerun', { limits: { memory_mb: 1 } }, false],
    ];
    for (const [path, body, isValid] of requests) {
      const url = path.replace('{id}', sweep.id).replace('{name}', schedule.name);
      const response = await api.request('POST', url, body);
      expect([meets(body, path, 'requestBody'), response.ok], path).toEqual([isValid, isValid]);
      const reply = (await response.json()) as Sweep;
      if (isValid)
        expect(meets(reply, path, 'responses', String(response.status)), ajv.errorsText()).toBe(
          true,
        );
      if (isValid && path === '/v1/sweeps') await api.finished(reply.id);
    }
  });

  it('refuses a body that is too large, empty or no mapping', async () => {
    const refusal = (body: string) => api.problem('POST', '/v1/sweeps', body);
    expect(await refusal('#'.repeat(200_000))).toMatchObject({ status: 413 });
    expect((await refusal('')).detail).toBe('design: must be text (got nothing)');
    expect((await refusal('[1]')).detail).toMatch(/^a sweep is a mapping/);
  });

  it('gives one sweep for one Idempotency-Key, also at one moment', async () => {
    const headers = { 'Idempotency-Key': 'once' };
    const submit = async () =>
      (await (await api.request('POST', '/v1/sweeps', file, headers)).json()) as Sweep;
    const [first, second] = await Promise.all([submit(), submit()]);
    expect(second.id).toBe(first.id);
    await api.finished(first.id);
    const other = await api.problem('POST', '/v1/sweeps', { ...file, name: 'other' }, headers);
    expect(other.errors?.[0]?.field).toBe('Idempotency-Key');
  });
});

describe('reading', () => {
  it('answers as the published schemas say', async () => {
    expect(sweepSchema.parse(sweep).counts).toMatchObject({ total: 8, succeeded: 6, failed: 2 });
    expect(sweep.points.map((point) => pointSchema.strict().parse(point))).toHaveLength(8);
    expect(pointDetailSchema.parse(await api.point(sweep.points[0]!.id)).sweep).toBe(sweep.id);
    expect(designSchema.parse(await api.get('/v1/designs/systolic')).name).toBe('systolic');
    expect(await api.get('/openapi.json')).toHaveProperty(
      [
        'paths',
        '/v1/sweeps',
        'post',
        'requestBody',
        'content',
        'application/yaml',
        'schema',
        'required',
      ],
      ['design'],
    );
  });

  it('pages through points', async () => {
    const ids: string[] = [];
    for (let cursor: string | null = '0'; cursor !== null;) {
      const page: Page<Point> = await api.get(
        `/v1/sweeps/${sweep.id}/points?limit=3&cursor=${cursor}`,
      );
      ids.push(...page.items.map(({ id }) => id));
      cursor = page.next;
    }
    expect(ids).toEqual(sweep.points.map(({ id }) => id));
  });

  it('writes CSV in which text stays text and numbers stay numbers', async () => {
    const csv = await api.text(`/v1/sweeps/${sweep.id}/points?format=csv`);
    const rows = parse<Record<string, string>>(csv, { columns: true });
    expect(rows[0]).toMatchObject({ size: '2', slack_ns: '-1', flags: 'missed_clock' });
    expect(rows[4]).toMatchObject({ error: '', 'failure.message': `'=cmd|"/c calc", \uFFFD` });
  });

  it('serves artifacts', async () => {
    const artifacts = `/v1/points/${sweep.points[2]!.id}/steps/elaborate/artifacts`;
    expect(await api.text(`${artifacts}/design.v`)).toBe('module m4;');
    expect((await api.problem('GET', `${artifacts}/constructor`)).detail).toContain(
      'it has design.v',
    );
  });

  it.each([
    ['GET', '/v1/sweeps/7', 404],
    ['GET', '/v1/points/00000000-0000-4000-8000-000000000000', 404],
    ['GET', '/v1/sweeps?cursor=x', 422],
    ['GET', '/v1/sweeps?limt=1', 422],
    ['GET', '/v1/designs/%E0', 400],
    ['PUT', '/v1/sweeps', 405],
    ['GET', '/v2', 404],
  ])('answers %s %s with a problem', async (method, path, status) => {
    expect((await api.problem(method, path)).status).toBe(status);
  });
});

describe('Pareto queries', () => {
  const front = (query = '') => api.get<FrontResource>(`/v1/pareto?sweep=${sweep.id}${query}`);
  const sizes = async (query?: string) =>
    (await front(query)).items.map(({ parameters }) => parameters.size);

  it("use the sweep's goals, and count what they leave out", async () => {
    expect(await sizes()).toEqual([8, 4]);
    expect((await front()).excluded).toMatchObject({ failed: 2, missed_clock: 3, constraint: 1 });
  });

  it.each([
    ['&constraints=false', [8, 4, 2]],
    ['&objectives=area_um2', [4]],
    ['&objectives=area_um2:max', [8]],
    ['&where=size<8', [4]],
    ['&where=area_um2>400&where=multiplier=ieee', [8]],
    ['&objectives=accuracy,area_um2&tolerance=accuracy:0.005', [4]],
  ])('take %s', async (query, expected) => {
    expect(await sizes(query)).toEqual(expected);
  });

  it.each([
    ['&objectives=speed', 'objectives[0]'],
    ['&where=multiplier=booth', 'where'],
    ['&tolerance=cycles:1', 'tolerance'],
    ['&design=systolic', 'sweep'],
  ])('refuse %s', async (query, field) => {
    const problem = await api.problem('GET', `/v1/pareto?sweep=${sweep.id}${query}`);
    expect(problem.errors?.[0]?.field).toBe(field);
  });

  it('do not compare across workloads unless told to', async () => {
    const normalize = [0, 1].map((mean) => ({ mean, std: 1 }));
    const { id } = await api.run({ ...file, flow: {}, workload: { normalize } });
    const path = `/v1/pareto?sweep=${id}`;
    const { status, groups } = await api.problem('GET', path);
    const second = 'workload.normalize={"mean":1,"std":1}';
    expect([status, groups]).toMatchObject([422, [{ points: 2 }, { where: [second], points: 2 }]]);

    const picked = await api.get<FrontResource>(`${path}&where=${encodeURIComponent(second)}`);
    expect(picked.items.map(({ workload }) => workload.normalize)).toEqual([
      normalize[1],
      normalize[1],
    ]);
    expect((await api.get<FrontResource>(`${path}&mix=true`)).items).toHaveLength(4);
    const fronts = await api.get<Page<GroupFront>>(`/v1/sweeps/${id}/fronts`);
    expect(fronts.items.map(({ items }) => items.length)).toEqual([2, 2]);
  });

  it("take each configuration's newest result across sweeps", async () => {
    const again = await api.run(file);
    const query = 'design=systolic&objectives=area_um2&where=clock_ns=3';
    const { items } = await api.get<FrontResource>(`/v1/pareto?${query}`);
    expect(items.map(({ id }) => id)).toEqual([again.points[1]!.id]);
  });
});

describe('a running sweep', () => {
  it('says that it waits for a full disk, how long it has left, and goes on', async () => {
    // Postgres's own error for a full disk, at the write that every step of size 4 begins with.
    await cluster.db.execute(sql`
      create function refuse() returns trigger language plpgsql as $$ begin
        if (select parameters->>'size' from points where id = new.point_id) = '4' then
          raise disk_full using message = 'could not extend file';
        end if;
        return new;
      end $$`);
    await cluster.db.execute(
      sql`create trigger full_disk before insert on attempts for each row execute function refuse()`,
    );
    const { id } = await api.post('/v1/sweeps', sweepOfSizes([2, 4], { flow: { depth: 'none' } }));
    const read = () => api.get<Sweep>(`/v1/sweeps/${id}`);
    await expect.poll(read, patiently).toMatchObject({
      counts: { succeeded: 1, pending: 1 },
      waiting: expect.stringContaining("The database's disk is full") as unknown,
    });
    const estimate = estimateSchema.parse(await api.get(`/v1/sweeps/${id}/estimate`));
    expect(estimate.remaining_s).toBeGreaterThan(0);
    expect(estimate.at_least).toBe(false);

    await cluster.db.execute(sql`drop trigger full_disk on attempts`);
    expect(await api.finished(id)).toMatchObject({ status: 'succeeded', waiting: null });
  });

  it('says that it waits for a read-only database, as /readyz does, and goes on', async () => {
    const admin = connect(cluster.databaseUrl, 1);
    onTestFinished(() => admin.close());
    // The setting reaches only new sessions, so all others are ended, as in a failover.
    const failOver = async (readOnly: 'on' | 'off') => {
      const name = new URL(cluster.databaseUrl).pathname.slice(1);
      await admin.db.execute(
        `alter database "${name}" set default_transaction_read_only = ${readOnly}`,
      );
      await admin.db.execute(sql`
        select pg_terminate_backend(pid) from pg_stat_activity
        where datname = current_database() and pid <> pg_backend_pid()`);
    };
    const failedOver = new AbortController();
    scripted.reset();
    scripted.script = async () => {
      if (!failedOver.signal.aborted) await once(failedOver.signal, 'abort');
      return undefined;
    };
    const { id } = await api.post('/v1/sweeps', sweepOfSizes([2], { flow: { depth: 'none' } }));
    await expect.poll(() => scripted.count('elaborate'), patiently).toBe(1);
    await failOver('on').finally(() => failedOver.abort());
    const read = () => api.get<Sweep>(`/v1/sweeps/${id}`);
    await expect.poll(async () => (await read()).waiting, patiently).toContain('is read-only');
    expect((await api.problem('GET', '/readyz')).detail).toBe('Postgres is read-only.');

    await failOver('off');
    await expect.poll(async () => (await read()).status, patiently).toBe('succeeded');
  });
});
