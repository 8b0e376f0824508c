import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { DryRun } from '../../api/schemas/resources.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { Point } from '../../explore/point/point.ts';
import { type Cluster, patiently, startCluster } from '../../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../../testing/scripted-steps.ts';
import type { RunningWorker } from '../temporal/worker.ts';

const scripted = new ScriptedSteps();
let cluster: Cluster;
let worker: RunningWorker;
const addWorker = async () =>
  (worker = await cluster.addWorker({ steps: scripted.steps, slots: 4 }));

beforeAll(async () => {
  cluster = await startCluster();
  await addWorker();
});
afterAll(() => cluster.stop());
beforeEach(() => scripted.reset());

const sizes = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => from + index);
const sizesOf = (points: Point[]) => points.map(({ parameters }) => parameters.size as number);
const simulated = { flow: { depth: 'none' }, objectives: ['error'] };

it('prunes a point before its physical steps, and that is no failure', async () => {
  // A scripted chip's accuracy is 0.9 + size / 1000.
  const file = sweepOfSizes([2, 8], { constraints: ['accuracy >= 0.905'] });
  const { status, points } = await cluster.api.run(file);
  expect([status, ...points.map((point) => point.status)]).toEqual([
    'succeeded',
    'pruned',
    'succeeded',
  ]);
  expect(points[0]!.metrics).toEqual({ accuracy: 0.902, error: 0.5, cycles: 3000 });
  expect(points[0]!.steps.slice(2).map((step) => step.status)).toEqual(Array(3).fill('skipped'));
  expect([scripted.count('synthesize', 2), scripted.count('synthesize', 8)]).toEqual([0, 1]);
});

it('promotes only the front, and what a rerun adds to it', async () => {
  let isMended = false;
  scripted.script = ({ step, size }) => {
    if (step !== 'synthesize') return undefined;
    if (size === 5 && !isMended) throw new StepFailure('tool', 'broken');
    return size === 3 ? { metrics: { area_um2: 450 } } : undefined;
  };
  const goals = { flow: { promote: 'place' }, objectives: ['error', 'area_um2'] };
  const { id, points } = await cluster.api.run(sweepOfSizes([2, 3, 4, 5], goals));
  const placed = (all: Point[]) => sizesOf(all.filter(({ flow }) => flow.depth === 'place')).sort();
  expect(placed(points)).toEqual([2, 4]);

  isMended = true;
  await cluster.api.post(`/v1/sweeps/${id}/rerun`);
  const after = await cluster.api.finished(id);
  expect([after.status, placed(after.points)]).toEqual(['succeeded', [2, 4, 5]]);
  expect([scripted.count('place_route'), scripted.count('simulate')]).toEqual([3, 4]);
});

describe('a search', () => {
  it('spends its budget in a space too large to list, and outlives its worker', async () => {
    const file = {
      design: 'systolic',
      parameters: { size: { from: 2, to: 64 }, batch: { from: 1000, to: 4000 } },
      search: { strategy: 'nsga2', budget: 12 },
      ...simulated,
    };
    expect(await cluster.api.post<DryRun>('/v1/sweeps?dry_run=true', file)).toMatchObject({
      points: 12,
      space: 63 * 3001,
    });
    scripted.script = ({ step, context }) =>
      step === 'simulate' && scripted.count(step) === 5 ? untilAborted(context) : undefined;
    const { id } = await cluster.api.post('/v1/sweeps', file);
    await expect.poll(() => scripted.count('simulate'), patiently).toBeGreaterThanOrEqual(5);
    await worker.stop();
    await addWorker();

    const { status, growing, points } = await cluster.api.finished(id);
    expect([status, growing, points.length]).toEqual(['succeeded', false, 12]);
    expect(new Set(points.map(({ parameters }) => JSON.stringify(parameters))).size).toBe(12);
  });

  it('opens with the best stored point, and computes no stored one again', async () => {
    const grid = sweepOfSizes([3, 5, 9], simulated);
    await cluster.api.run(grid);
    scripted.reset();
    const search = { strategy: 'surrogate', budget: 4, parallel: 1 };
    const parameters = { ...grid.parameters, size: sizes(2, 9) };
    const { points } = await cluster.api.run({ ...grid, parameters, search });
    const [first, ...others] = sizesOf(points);
    expect(first).toBe(9);
    expect(others.filter((size) => ![3, 5, 9].includes(size))).toHaveLength(3);
    expect(scripted.count('simulate')).toBe(3);

    // Only two points are left to try, and the budget is more than the space.
    const whole = await cluster.api.run({ ...grid, parameters, search: { ...search, budget: 20 } });
    expect([whole.status, sizesOf(whole.points).sort()]).toEqual(['succeeded', sizes(2, 9)]);
    expect(scripted.count('simulate')).toBe(5);
  });

  it('fills idle workers, stops on a cancellation, and goes on after a rerun', async () => {
    scripted.script = ({ step, context }) =>
      step === 'simulate' ? untilAborted(context) : undefined;
    const search = { strategy: 'nsga2', budget: 17 };
    const { id } = await cluster.api.post(
      '/v1/sweeps',
      sweepOfSizes(sizes(2, 40), { ...simulated, search }),
    );
    await expect.poll(() => scripted.count('simulate'), patiently).toBe(4);
    const { status, counts } = await cluster.api.post(`/v1/sweeps/${id}/cancel`);
    expect([status, counts.total <= 5]).toEqual(['cancelled', true]);

    scripted.script = () => sleep(1, undefined);
    await cluster.api.post(`/v1/sweeps/${id}/rerun`);
    expect((await cluster.api.finished(id)).counts).toMatchObject({ total: 17, succeeded: 17 });
  });
});
