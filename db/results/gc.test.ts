import { afterAll, beforeAll, expect, it } from 'vitest';
import { StepFailure } from '../../explore/point/failure.ts';
import { type Cluster, patiently, startCluster } from '../../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../../testing/scripted-steps.ts';
import { artifacts, logChunks } from '../schema.ts';
import type { Collected } from './gc.ts';

const scripted = new ScriptedSteps();
let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster();
  await cluster.addWorker({ steps: scripted.steps });
});
afterAll(() => cluster.stop());

it('frees what nothing refers to, and nothing else', async () => {
  const { api, db } = cluster;
  const collect = (body = {}) => api.post<Collected>('/v1/gc', body);
  scripted.script = async ({ step, size, context }) => {
    if (step !== 'simulate') return undefined;
    context.log('simulating\n');
    const digest = await context.artifacts.put(`trace of ${size}`);
    if (size === 4) throw new StepFailure('tool', 'broken');
    return size === 8 ? untilAborted(context) : { artifacts: { 'trace.txt': digest } };
  };
  const flow = { depth: 'none' };
  const ended = await api.run(sweepOfSizes([2, 4], { flow }));
  const running = await api.post('/v1/sweeps', sweepOfSizes([8], { flow }));
  await expect.poll(() => db.$count(artifacts), patiently).toBe(3);

  expect(await collect({ dry_run: true })).toMatchObject({ artifacts: 1 });
  expect(await db.$count(artifacts)).toBe(3);
  expect(await collect({ cache: true })).toMatchObject({ artifacts: 1, results: 0 });
  const trace = `/v1/points/${ended.points[0]!.id}/steps/simulate/artifacts/trace.txt`;
  expect(await api.text(trace)).toBe('trace of 2');

  expect((await api.problem('DELETE', `/v1/sweeps/${running.id}`)).status).toBe(409);
  await api.post(`/v1/sweeps/${running.id}/cancel`);
  await expect.poll(() => db.$count(logChunks), patiently).toBe(3);
  for (const { id } of [ended, running]) await api.request('DELETE', `/v1/sweeps/${id}`);
  expect(await collect()).toMatchObject({ artifacts: 1, results: 0 });
  expect(await collect({ cache: true })).toMatchObject({ artifacts: 1, results: 4 });
  expect([await db.$count(artifacts), await db.$count(logChunks)]).toEqual([0, 0]);
});

it('leaves a running step the files of a cached part that it has found', async () => {
  const { api } = cluster;
  scripted.script = async ({ step, size, context }) => {
    if (step !== 'simulate') return undefined;
    const { artifacts } = await context.memo.once({ part: 'shared' }, async () => {
      const report = await context.artifacts.put('report');
      return { metrics: {}, methods: {}, data: {}, artifacts: { report } };
    });
    if (size === 4) await api.post('/v1/gc', { cache: true });
    return { artifacts };
  };
  const flow = { depth: 'none' };
  const first = await api.run(sweepOfSizes([2], { flow }));
  await api.request('DELETE', `/v1/sweeps/${first.id}`);
  const { points } = await api.run(sweepOfSizes([4], { flow }));
  expect(await api.text(`/v1/points/${points[0]!.id}/steps/simulate/artifacts/report`)).toBe(
    'report',
  );
});
