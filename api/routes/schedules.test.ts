import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ScheduleNotFoundError } from '@temporalio/client';
import { msToTs, tsToDate } from '@temporalio/common';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { findSchedule } from '../../db/schedules/schedules.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { type Cluster, patiently, startCluster, type TestClient } from '../../testing/cluster.ts';
import { startCommand } from '../../testing/command.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../../testing/scripted-steps.ts';
import { Orchestrator } from '../orchestrator.ts';
import type { Regression, RegressionDetail, Schedule } from '../schemas/regressions.ts';
import type { Page, Sweep } from '../schemas/resources.ts';
import { dropTemporalSchedule, syncTemporalSchedule } from '../background/temporal-schedules.ts';

const scripted = new ScriptedSteps();
const deliveries: { body: string; signature: unknown }[] = [];
const receiver = createServer((request, response) => {
  void text(request).then((body) => {
    deliveries.push({ body, signature: request.headers['x-ridgeline-signature'] });
    response.end();
  });
});
let cluster: Cluster;
let api: TestClient;

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  cluster = await startCluster({ webhook: { url, secret: 'shared' } });
  api = cluster.api;
  await cluster.addWorker({ steps: scripted.steps });
});
afterAll(async () => {
  await cluster.stop();
  receiver.close();
});
beforeEach(() => scripted.reset());

const simulations = (sizes = [2]) => sweepOfSizes(sizes, { flow: { depth: 'none' } });
const create = (name: string, rest: object = {}) =>
  api.post<Schedule>('/v1/schedules', { name, cron: '0 2 1 1 *', sweep: simulations(), ...rest });
const trigger = (name: string) => api.post<Regression>(`/v1/schedules/${name}/trigger`);

async function verdictOf({ id }: { id: string }): Promise<RegressionDetail> {
  const read = () => api.get<RegressionDetail>(`/v1/regressions/${id}`);
  await expect.poll(async () => (await read()).verdict, patiently).not.toBe('running');
  return read();
}

it('recomputes each run, and moves its baseline only when one is accepted', async () => {
  await create('nightly', { sweep: simulations([2, 4]), tolerances: { error: '10%' } });
  const first = await verdictOf(await trigger('nightly'));
  expect(first.verdict).toBe('no_baseline');
  await api.post(`/v1/regressions/${first.id}/accept`);

  const second = await verdictOf(await trigger('nightly'));
  expect(second).toMatchObject({
    verdict: 'passed',
    baseline: first.sweep,
    summary: { points: 2 },
  });
  expect(scripted.count('simulate')).toBe(4);

  scripted.script = ({ step, size }) => {
    if (step !== 'simulate') return undefined;
    if (size === 2) throw new StepFailure('tool', '<b>&</b> | \u001b');
    return { metrics: { error: 0.3, accuracy: 0.904 } };
  };
  const third = await verdictOf(await trigger('nightly'));
  expect(third.verdict).toBe('failed');
  expect(
    third.checks.map(({ label, findings }) => [label, ...findings.map(({ kind }) => kind)]),
  ).toEqual([
    ['size=2', 'newly_failing'],
    ['size=4', 'drift', 'worse', 'missing_metric'],
  ]);
  expect((await api.get<Schedule>('/v1/schedules/nightly')).baseline?.sweep).toBe(first.sweep);

  const report = (format: string) => api.text(`/v1/regressions/${third.id}?format=${format}`);
  expect(await report('markdown')).toContain(
    '| size=2 | newly_failing | simulate failed (tool): \\<b\\>\\&\\</b\\> \\|  |',
  );
  expect(await report('junit')).toMatch(/<testsuite name="nightly" .*tests="3" failures="3"/);
  expect(await report('junit')).toContain('&lt;b>&amp;&lt;/b> | \uFFFD');

  const delivered = () => deliveries.find(({ body }) => body.includes(third.id));
  await expect.poll(delivered, patiently).toBeDefined();
  const { body, signature } = delivered()!;
  expect(JSON.parse(body)).toMatchObject({ text: 'nightly failed: 2 of 2 points regressed.' });
  expect(signature).toBe(`sha256=${createHmac('sha256', 'shared').update(body).digest('hex')}`);
});

it('takes failures into a baseline only when told to, and goes on reporting them', async () => {
  scripted.script = ({ step, size }) => {
    if (step === 'simulate' && size === 2) throw new StepFailure('tool', 'broken');
    return undefined;
  };
  const sweep = simulations([2, 4]);
  await create('limping', { sweep });
  const first = await verdictOf(await trigger('limping'));
  const accept = `/v1/regressions/${first.id}/accept`;
  expect((await api.problem('POST', accept)).detail).toContain('1 of its 2 points failed');
  await expect(create('other', { sweep, baseline: first.sweep })).rejects.toThrow(
    '--allow-failures',
  );
  await api.post(accept, { allow_failures: true });

  const { id, verdict, summary } = await verdictOf(await trigger('limping'));
  expect([verdict, summary]).toMatchObject(['passed', { failed: 0, still_failing: 1 }]);
  expect(await api.text(`/v1/regressions/${id}?format=junit`)).toMatch(
    /<failure [^>]*type="still_failing"/,
  );
});

it('gives a trigger of other sources a run of its own, against the same baseline', async () => {
  const sweep = simulations([4]);
  await create('moving', { sweep, baseline: (await api.run(sweep)).id });
  const hold = new AbortController();
  onTestFinished(() => hold.abort());
  scripted.script = async ({ step }) => {
    if (step === 'elaborate' && !hold.signal.aborted) await once(hold.signal, 'abort');
    return undefined;
  };
  const older = await trigger('moving');
  const newer = await api.post<Regression>('/v1/schedules/moving/trigger', {
    sweep: simulations([2]),
  });
  expect((await trigger('moving')).id).toBe(newer.id);
  hold.abort();
  expect((await verdictOf(older)).verdict).toBe('passed');
  await verdictOf(newer);
  const other = { sweep: { design: 'float-unit' } };
  expect((await api.problem('POST', '/v1/schedules/moving/update', other)).detail).toContain(
    'must stay systolic',
  );
  await api.post('/v1/schedules/moving/update', { sweep, frozen: ['rtl/'] });
  expect(await api.get('/v1/schedules/moving')).toMatchObject({ sweep, frozen: ['rtl/'] });
  expect(await api.get(`/v1/sweeps/${newer.sweep!}`)).toMatchObject({
    status: 'succeeded',
    regression: { id: newer.id, verdict: 'failed' },
  });
});

it('is triggered from the command line, which names what is frozen or stores it anew', async () => {
  const sweep = simulations([4]);
  await create('typed', { sweep, frozen: ['rtl/'], baseline: (await api.run(sweep)).id });
  const folder = scratchFolder();
  writeFileSync(join(folder, 'worse.json'), JSON.stringify(simulations([2])));
  const run = (...args: string[]) =>
    startCommand(['schedule', 'trigger', 'typed', '--wait', ...args], folder, {
      RIDGELINE_URL: api.url,
    }).ended;
  const { code, stderr } = await run();
  expect([code, stderr]).toEqual([0, expect.stringMatching(/Frozen as of .*: rtl\//)]);
  expect((await run('--file', 'worse.json')).stdout).toContain('typed failed');
});

it('gates a run on a sweep or a schedule, and never on an earlier gate', async () => {
  const main = { ...simulations([2, 4]), name: 'main' };
  await create('lenient', {
    sweep: main,
    baseline: (await api.run(main)).id,
    tolerances: { error: 1 },
  });
  const folder = scratchFolder();
  writeFileSync(join(folder, 'sweep.json'), JSON.stringify(main));
  const gate = (...args: string[]) =>
    startCommand(['run', 'sweep.json', '--against', ...args], folder, { RIDGELINE_URL: api.url })
      .ended;

  scripted.version++;
  scripted.script = ({ step, size }) =>
    step === 'simulate' && size === 4
      ? { metrics: { error: 0.3, cycles: 1500, accuracy: 0.904 } }
      : undefined;
  expect((await gate('lenient')).code).toBe(0);
  const { code, stdout } = await gate('main', '--format', 'junit', '--tolerance', 'error=10%');
  expect(code).toBe(1);
  expect(stdout).toContain('error went from 0.25 to 0.3, worse by more than 10%');
});

it('fails on drift within tolerance, and leaves the cached result as it was', async () => {
  const sweep = simulations();
  const baseline = await api.run(sweep);
  await create('drifting', { sweep, baseline: baseline.id, tolerances: { default: '50%' } });
  const metrics = { ...baseline.points[0]!.metrics, error: 0.51 };
  scripted.script = ({ step }) => (step === 'simulate' ? { metrics } : undefined);

  const { verdict, checks } = await verdictOf(await trigger('drifting'));
  const message =
    'simulate differs from the cached result of an equal key in error (0.5, now 0.51)';
  expect([verdict, checks[0]!.findings]).toEqual(['failed', [{ kind: 'drift', message }]]);
  expect((await api.run(sweep)).points[0]!.metrics.error).toBe(0.5);
});

it('compares promoted points with those of the sweep that it was given', async () => {
  const sweep = sweepOfSizes([2], { flow: { promote: 'place' }, objectives: ['area_um2'] });
  await create('promoting', { sweep, baseline: (await api.run(sweep)).id });
  scripted.script = ({ step }) => (step === 'place_route' ? { metrics: {} } : undefined);
  const { checks } = await verdictOf(await trigger('promoting'));
  expect(checks.map(({ label, findings }) => [label, ...findings.map(({ kind }) => kind)])).toEqual(
    [['flow.depth=synth'], ['flow.depth=place', 'drift', 'missing_metric']],
  );
});

it("is started by Temporal's clock, and keeps its verdicts when deleted", async () => {
  await create('often', { cron: '@every 3s' });
  const runs = async () =>
    (await api.get<Page<Regression>>('/v1/regressions?schedule=often')).items;
  await expect.poll(async () => (await runs()).at(-1)?.verdict, patiently).toBe('no_baseline');

  expect(await api.post('/v1/schedules/often/pause')).toMatchObject({
    paused: true,
    next_runs: [],
  });
  const states = async () => {
    const paused = [];
    for await (const { state } of (await cluster.temporalClient()).schedule.list())
      paused.push(state.paused);
    return paused;
  };
  await expect.poll(states, patiently).toContain(true);
  expect((await api.request('DELETE', '/v1/schedules/often')).status).toBe(204);
  await expect.poll(states, patiently).not.toContain(true);
  expect((await runs()).at(-1)?.verdict).toBe('no_baseline');
});

it('stays deleted, though it is synced before, during and after', async () => {
  const orchestrator = new Orchestrator(cluster.temporal);
  onTestFinished(() => orchestrator.close());
  await create('brief');
  const row = (await findSchedule(cluster.db, { name: 'brief' }))!;
  const sync = () => syncTemporalSchedule({ db: cluster.db, orchestrator }, row);
  await dropTemporalSchedule(orchestrator, row);
  await Promise.all([sync(), api.request('DELETE', '/v1/schedules/brief'), sync()]);
  expect(await sync()).toEqual([]);
  const handle = (await cluster.temporalClient()).schedule.getHandle(`regression-${row.id}`);
  await expect(handle.describe()).rejects.toThrow(ScheduleNotFoundError);
});

it('reads cron in its time zone', async () => {
  // Tokyo is nine hours ahead all year, so New Year's 02:00 there is 17:00 the day before.
  const { next_runs } = await create('tokyo', { time_zone: 'asia/tokyo' });
  expect(next_runs[0]).toMatch(/-12-31T17:00:00/);
});

/* eslint-disable @typescript-eslint/no-deprecated -- the raw service takes timestamps, and only these make them */
/** When Temporal would start a schedule's workflow. */
async function startsOf(name: string, from: string, days: number): Promise<string[]> {
  const { id } = (await findSchedule(cluster.db, { name }))!;
  const { workflowService, options } = await cluster.temporalClient();
  const start = Date.parse(from);
  const { startTime } = await workflowService.listScheduleMatchingTimes({
    namespace: options.namespace,
    scheduleId: `regression-${id}`,
    startTime: msToTs(start),
    endTime: msToTs(start + days * 86_400_000),
  });
  return startTime.map((time) => tsToDate(time).toISOString().slice(5, 16));
}
/* eslint-enable @typescript-eslint/no-deprecated */

it('runs on the day or the weekday, as crontab does', async () => {
  // The first of March 2100 is a Monday.
  await create('either', { cron: '0 2 3 * fri', paused: true });
  expect(await startsOf('either', '2100-03-01', 7)).toEqual(['03-03T02:00', '03-05T02:00']);
});

it('runs once on the nights when the clocks change', async () => {
  const year = new Date().getUTCFullYear() + 1;
  const sundayBy = (month: string, day: number) =>
    `${month}-${String(day - new Date(Date.UTC(year, Number(month) - 1, day)).getUTCDay()).padStart(2, '0')}`;
  // Europe's clocks change at 01:00 UTC on the last Sundays of March and October.
  const [spring, autumn] = [sundayBy('03', 31), sundayBy('10', 31)];
  await create('oslo', { cron: '30 2 * * *', time_zone: 'Europe/Oslo', paused: true });
  expect(await startsOf('oslo', `${year}-${spring}`, 1)).toEqual([`${spring}T01:00`]);
  expect(await startsOf('oslo', `${year}-${autumn}`, 1)).toHaveLength(1);

  // New York has 01:30 twice on the first Sunday of November, and there Temporal takes both.
  const { name } = await create('york', {
    cron: '30 1 * * *',
    time_zone: 'America/New_York',
    paused: true,
  });
  const id = `regression-${(await findSchedule(cluster.db, { name }))!.id}`;
  const client = await cluster.temporalClient();
  const night = (time: string) => `${year}-${sundayBy('11', 7)}T${time}:00Z`;
  await client.schedule.getHandle(id).backfill({
    start: new Date(night('00:00')),
    end: new Date(night('09:00')),
    overlap: 'BUFFER_ALL',
  });
  const second = client.workflow.getHandle(`${id}-${night('06:30')}`);
  await expect.poll(async () => (await second.describe()).status.name, patiently).toBe('COMPLETED');
  expect((await api.get<Page<Regression>>('/v1/regressions?schedule=york')).items).toHaveLength(1);
});

it('stops a run at its time limit, and starts no second one meanwhile', async () => {
  scripted.script = ({ context }) => untilAborted(context);
  await create('hanging', { timeout_s: 3 });
  const [first, second] = await Promise.all([trigger('hanging'), trigger('hanging')]);
  expect(second.id).toBe(first.id);
  const { verdict, problem, sweep } = await verdictOf(first);
  expect([verdict, problem]).toEqual(['failed', 'The run was stopped at its limit of 3 s.']);
  expect((await api.get<Sweep>(`/v1/sweeps/${sweep!}`)).counts.cancelled).toBe(1);
  expect((await api.problem('POST', `/v1/regressions/${first.id}/accept`)).status).toBe(409);
});

it.each([
  [{ cron: 'at night' }, 'cron'],
  [{ cron: '0 0 2 * * *' }, 'cron'],
  [{ cron: '0 2 * * night' }, 'cron'],
  [{ cron: '0 2 30 2 *' }, 'cron'],
  [{ time_zone: 'Mars/Olympus' }, 'time_zone'],
  [{ tolerances: { speed: 1 } }, 'tolerances.speed'],
  [{ sweep: { design: 'none' } }, 'design'],
  [{ baseline: '00000000-0000-4000-8000-000000000000' }, 'baseline'],
])('refuses %j, and stores nothing', async (change, field) => {
  const body = { name: 'refused', cron: '0 2 * * *', sweep: simulations(), ...change };
  expect((await api.problem('POST', '/v1/schedules', body)).errors?.[0]?.field).toBe(field);
  expect((await api.problem('GET', '/v1/schedules/refused')).status).toBe(404);
});
