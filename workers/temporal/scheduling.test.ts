import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { FrontResource } from '../../api/schemas/fronts.ts';
import type { DryRun, RerunReply } from '../../api/schemas/resources.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { type Cluster, patiently, startCluster } from '../../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../../testing/scripted-steps.ts';
import { StaleRtl } from '../jobs/run.ts';

const scripted = new ScriptedSteps();
let cluster: Cluster;

beforeAll(async () => {
  cluster = await startCluster();
  await cluster.addWorker({ steps: scripted.steps, slots: 2 });
  await cluster.addWorker({ steps: scripted.steps, slots: 2 });
});
afterAll(() => cluster.stop());
beforeEach(() => scripted.reset());

const rerun = (id: string, body = {}) =>
  cluster.api.post<RerunReply>(`/v1/sweeps/${id}/rerun`, body);

describe('the step cache', () => {
  it('derives latency and energy, and flags a missed clock', async () => {
    const { points } = await cluster.api.run(sweepOfSizes([4], { flow: { clock_ns: [1, 4] } }));
    expect(points.map(({ flags }) => flags)).toEqual([['missed_clock'], []]);
    // 1,500 cycles of 4 ns are 6 µs, and 4 mW for 6 µs are 0.024 µJ.
    expect(points[1]).toMatchObject({ period_ns: 4, metrics: { latency_us: 6, energy_uj: 0.024 } });
  });

  it('simulates and synthesises once for a sweep over clocks', async () => {
    const sweep = await cluster.api.run(sweepOfSizes([4], { flow: { clock_ns: [2, 3, 4, 5] } }));
    expect(sweep.counts.succeeded).toBe(4);
    const steps = ['elaborate', 'simulate', 'synthesize', 'analyze'] as const;
    expect(steps.map((step) => scripted.count(step))).toEqual([1, 1, 1, 4]);
  });

  it('computes equal keys once when three sweeps ask two workers at one moment', async () => {
    scripted.script = () => sleep(300, undefined);
    const file = sweepOfSizes([2, 4], { flow: { depth: 'none' } });
    const sweeps = await Promise.all([1, 2, 3].map(() => cluster.api.run(file)));
    expect(sweeps.map(({ status }) => status)).toEqual(['succeeded', 'succeeded', 'succeeded']);
    expect(scripted.calls).toHaveLength(4);
  });

  it('counts cached steps in a dry run', async () => {
    const file = sweepOfSizes([2], { flow: { depth: 'none' } });
    await cluster.api.run(file);
    const wider = { ...file, parameters: { ...file.parameters, size: [2, 3, 4] } };
    expect(await cluster.api.post<DryRun>('/v1/sweeps?dry_run=true', wider)).toMatchObject({
      points: 3,
      steps: 6,
      cached_steps: 2,
    });
  });

  it('shares the parts of a step between points', async () => {
    let computed = 0;
    const part = { metrics: {}, methods: {}, artifacts: {}, data: {} };
    scripted.script = async ({ step, context }) => {
      if (step !== 'synthesize') return undefined;
      await context.memo.once({ module: 'pe' }, () => sleep(100 * ++computed, part));
      return undefined;
    };
    await cluster.api.run(sweepOfSizes([2, 3, 4]));
    expect(computed).toBe(1);
  });
});

describe('a failed step', () => {
  const failSynthesisOf = (failing: number) => {
    scripted.script = ({ step, size, context }) => {
      if (step !== 'synthesize' || size !== failing) return undefined;
      context.log(`limit ${context.limits.timeout_s}\n`);
      if (context.limits.timeout_s > 5000) return undefined;
      throw new StepFailure('timeout', 'too slow', { logTail: 'mapping', signal: 'SIGKILL' });
    };
  };

  it('keeps what the others measured, and is not retried or cached', async () => {
    failSynthesisOf(4);
    const file = sweepOfSizes([2, 4]);
    const { status, points } = await cluster.api.run(file);
    expect([status, ...points.map((point) => point.status)]).toEqual([
      'failed',
      'succeeded',
      'failed',
    ]);
    expect(points[1]!.failure).toEqual({
      step: 'synthesize',
      kind: 'timeout',
      message: 'too slow',
    });
    expect(Object.keys(points[1]!.metrics)).toEqual(['error', 'cycles', 'accuracy']);
    expect(points[1]!.steps.at(-1)).toEqual({ name: 'analyze', status: 'skipped', cached: false });
    expect(scripted.count('synthesize', 4)).toBe(1);

    await cluster.api.run(file);
    expect(scripted.count('synthesize', 4)).toBe(2);
  });

  it('is rerun once by two reruns, with higher limits, and stays readable', async () => {
    failSynthesisOf(4);
    const { id, points } = await cluster.api.run(sweepOfSizes([2, 4]));
    scripted.calls = [];
    const body = { limits: { timeout_s: 9000 } };
    const replies = await Promise.all([rerun(id, body), rerun(id, body)]);
    expect(replies.map(({ reopened }) => reopened).sort()).toEqual([0, 1]);

    expect((await cluster.api.finished(id)).status).toBe('succeeded');
    expect(new Set(scripted.calls.map(({ size }) => size))).toEqual(new Set([4]));
    const steps = ['elaborate', 'simulate', 'synthesize', 'analyze'] as const;
    expect(steps.map((step) => scripted.count(step))).toEqual([0, 0, 1, 1]);

    const { attempts } = await cluster.api.point(points[1]!.id);
    expect(attempts.filter(({ step }) => step === 'synthesize')).toMatchObject([
      { attempt: 1, current: false, failure: { log_tail: 'mapping', signal: 'SIGKILL' } },
      { attempt: 2, current: true, status: 'succeeded' },
    ]);
    const log = `/v1/points/${points[1]!.id}/steps/synthesize/log`;
    expect(await cluster.api.text(`${log}?attempt=1`)).toContain('limit 3600');
    expect(await cluster.api.text(log)).toBe('limit 9000\n');
  });

  it("has the file's limits, and a rerun's only if that names it", async () => {
    failSynthesisOf(4);
    const limits = { timeout_s: 70, synthesize: { memory_mb: 20_000 } };
    const { id } = await cluster.api.run(sweepOfSizes([4], { limits }));
    await rerun(id, { step: 'synthesize', limits: { timeout_s: 9000 } });
    await cluster.api.finished(id);
    const limitsAt = (name: string) =>
      scripted.calls.filter(({ step }) => step === name).map(({ context }) => context.limits);
    expect([...limitsAt('synthesize'), ...limitsAt('analyze')]).toEqual([
      { timeout_s: 70, memory_mb: 20_000 },
      { timeout_s: 9000, memory_mb: 20_000 },
      { timeout_s: 70, memory_mb: 8192 },
    ]);
  });

  it('leaves a warning on the front when it is rerun by other code than its neighbours', async () => {
    failSynthesisOf(4);
    const { id, warnings } = await cluster.api.run(sweepOfSizes([2, 4]));
    expect(warnings).toEqual([]);
    scripted.version++;
    await rerun(id, { limits: { timeout_s: 9000 } });
    expect((await cluster.api.finished(id)).status).toBe('succeeded');
    const front = await cluster.api.get<FrontResource>(`/v1/pareto?sweep=${id}`);
    expect(front.warnings).toEqual([expect.stringContaining('Submit the sweep again')]);
  });

  it('is rerun for one step or chosen points only', async () => {
    scripted.script = ({ step }) => {
      if (step === 'simulate' || step === 'synthesize') throw new StepFailure('tool', 'broken');
      return undefined;
    };
    const { id, points } = await cluster.api.run(sweepOfSizes([2, 4]));
    scripted.reset();
    await rerun(id, { step: 'simulate', points: [points[0]!.id] });
    const after = await cluster.api.finished(id);
    expect(scripted.calls.map(({ step, size }) => [step, size])).toEqual([['simulate', 2]]);
    expect(after.points.map(({ failure }) => failure?.step)).toEqual(['synthesize', 'simulate']);

    const stranger = await cluster.api.problem('POST', `/v1/sweeps/${id}/rerun`, { points: [id] });
    expect(stranger.detail).toBe(`points: ${id} is not a point of this sweep`);
  });

  it('is picked up by a rerun while its sweep still runs', async () => {
    let isMended = false;
    scripted.script = async ({ step, size }) => {
      if (step === 'simulate' && size === 2 && !isMended) throw new StepFailure('tool', 'broken');
      while (size === 4 && !isMended) await sleep(50);
      return undefined;
    };
    const { id } = await cluster.api.post(
      '/v1/sweeps',
      sweepOfSizes([2, 4], { flow: { depth: 'none' } }),
    );
    await expect
      .poll(async () => (await cluster.api.points(id))[0]?.status, patiently)
      .toBe('failed');
    expect(await rerun(id)).toMatchObject({ status: 'running', reopened: 1 });
    isMended = true;
    expect((await cluster.api.finished(id)).counts).toMatchObject({ succeeded: 2, total: 2 });
  });

  it('is retried by itself only for infrastructure, and only four times', async () => {
    scripted.script = ({ step, size }) => {
      const isFailing = step === 'simulate' && (size === 4 || scripted.count(step, size) < 3);
      if (isFailing) throw new StepFailure('infrastructure', 'no engine');
      return undefined;
    };
    const { points } = await cluster.api.run(sweepOfSizes([2, 4], { flow: { depth: 'none' } }));
    expect(points.map(({ failure }) => failure?.kind)).toEqual([undefined, 'infrastructure']);
    expect([scripted.count('simulate', 2), scripted.count('simulate', 4)]).toEqual([3, 5]);
  });

  it('is what a figure that is not a number becomes', async () => {
    scripted.script = ({ step }) => (step === 'simulate' ? { metrics: { error: NaN } } : undefined);
    const { points } = await cluster.api.run(sweepOfSizes([2], { flow: { depth: 'none' } }));
    expect(points[0]).toMatchObject({ failure: { message: 'the step measured error as NaN' } });
    expect(points[0]!.metrics).toEqual({});
  });
});

it('starts a point over when its RTL has changed under it, but not for ever', async () => {
  scripted.script = ({ step, size }) => {
    if (step === 'simulate' && (size === 4 || scripted.count(step, size) === 1))
      throw new StaleRtl();
    return undefined;
  };
  const { points } = await cluster.api.run(sweepOfSizes([2, 4]));
  expect(points.map(({ failure }) => failure?.kind)).toEqual([undefined, 'mismatch']);
  const { attempts } = await cluster.api.point(points[0]!.id);
  const elaborations = attempts.filter(({ step }) => step === 'elaborate');
  expect(elaborations.map(({ current }) => current)).toEqual([false, true]);
});

it('cancels running steps, keeps finished results, and finishes on a rerun', async () => {
  scripted.script = ({ step, size, context }) => {
    if (step !== 'synthesize' || size !== 4) return undefined;
    context.log('still mapping\n');
    return untilAborted(context);
  };
  const { id } = await cluster.api.post('/v1/sweeps', sweepOfSizes([2, 4]));
  const progress = async () => {
    const [first, second] = await cluster.api.points(id);
    const log = await cluster.api.text(`/v1/points/${second!.id}/steps/synthesize/log`);
    return [first!.status, second!.metrics.cycles, log];
  };
  await expect.poll(progress, patiently).toEqual(['succeeded', 1500, 'still mapping\n']);

  expect(await cluster.api.post(`/v1/sweeps/${id}/cancel`)).toMatchObject({
    status: 'cancelled',
    counts: { succeeded: 1, cancelled: 1, running: 0, pending: 0 },
  });
  const hung = scripted.calls.find(({ step, size }) => step === 'synthesize' && size === 4)!;
  await expect.poll(() => hung.context.signal.aborted, patiently).toBe(true);
  const [, stopped] = await cluster.api.points(id);
  expect(stopped!.metrics.cycles).toBe(1500);
  expect(stopped!.steps.map(({ status }) => status)).not.toContain('running');

  scripted.reset();
  await rerun(id);
  expect((await cluster.api.finished(id)).status).toBe('succeeded');
  expect(scripted.count('simulate')).toBe(0);
});
