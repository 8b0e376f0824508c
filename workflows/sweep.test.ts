import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import type { Sweep } from '../api/schemas/resources.ts';
import { createSweep, runOf } from '../db/sweeps/sweeps.ts';
import { families } from '../designs/registry.ts';
import { expandSweep } from '../explore/sweep/space.ts';
import { parseSweep } from '../explore/sweep/sweep.ts';
import { type Cluster, patiently, startCluster } from '../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../testing/scripted-steps.ts';
import { sweepWorkflowId, sweepWorkflowOptions } from './contract.ts';
import type { SweepInput } from './sweep.ts';

const scripted = new ScriptedSteps();
let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster();
  await cluster.addWorker({ steps: scripted.steps, slots: 1 });
});
afterAll(() => cluster.stop());
beforeEach(() => scripted.reset());

const simulations = (count: number, first = 2) =>
  sweepOfSizes(
    Array.from({ length: count }, (_, index) => first + index),
    { flow: { depth: 'none' } },
  );
const submission = (written: object) => {
  const file = parseSweep(written);
  return { file, space: expandSweep(file, families) };
};

/** Started before the commit, since the API would otherwise start it in its usual shape. */
async function startShaped(points: number, shape: SweepInput['shape']) {
  const client = await cluster.temporalClient();
  return cluster.db.transaction(async (tx) => {
    const run = runOf(await createSweep(tx, submission(simulations(points))));
    const options = { ...sweepWorkflowOptions(run), args: [{ ...run, shape }], startDelay: 2000 };
    const { workflowId, firstExecutionRunId } = await client.workflow.start('sweep', options);
    return { id: run.sweepId, first: client.workflow.getHandle(workflowId, firstExecutionRunId) };
  });
}

it('continues as new with every point exactly once', async () => {
  const { id, first } = await startShaped(9, { pointsPerBatch: 2, batchesPerExecution: 2 });
  expect((await cluster.api.finished(id)).counts).toMatchObject({ total: 9, succeeded: 9 });
  expect(scripted.calls).toHaveLength(18);
  expect((await first.describe()).status.name).toBe('CONTINUED_AS_NEW');
});

it('starts a sweep that was stored and never started', async () => {
  const { id } = await createSweep(cluster.db, submission(simulations(1)));
  expect((await cluster.api.finished(id)).status).toBe('succeeded');
});

async function hangingSweep(): Promise<{ id: string; workflowId: string }> {
  scripted.script = ({ step, context }) =>
    step === 'simulate' ? untilAborted(context) : undefined;
  const { id } = await cluster.api.post('/v1/sweeps', simulations(2));
  await expect.poll(() => scripted.count('simulate'), patiently).toBe(1);
  return { id, workflowId: sweepWorkflowId({ sweepId: id, run: 1 }) };
}

it('leaves nothing running when its workflow is terminated, and a rerun finishes it', async () => {
  const { id, workflowId } = await hangingSweep();
  await (await cluster.temporalClient()).workflow.getHandle(workflowId).terminate();
  const { status, counts, warnings, points } = await cluster.api.finished(id);
  expect([status, counts.cancelled]).toEqual(['cancelled', 2]);
  expect(warnings).toEqual([expect.stringContaining('TERMINATED')]);
  const details = await Promise.all(points.map((point) => cluster.api.point(point.id)));
  expect(details.flatMap(({ attempts }) => attempts.map((it) => it.status))).not.toContain(
    'running',
  );

  scripted.reset();
  await cluster.api.post(`/v1/sweeps/${id}/rerun`);
  expect(await cluster.api.finished(id)).toMatchObject({ counts: { succeeded: 2 }, warnings: [] });
});

it('takes up the points of a batch that is terminated', async () => {
  const { id, workflowId } = await hangingSweep();
  scripted.reset();
  await (await cluster.temporalClient()).workflow.getHandle(`${workflowId}-batch-0`).terminate();
  expect((await cluster.api.finished(id)).counts.succeeded).toBe(2);
});

it('starts further batches while slow points straggle', async () => {
  let isReleased = false;
  scripted.script = async ({ step, size }) => {
    while (step === 'simulate' && size % 10 === 2 && size < 42 && !isReleased) await sleep(50);
    return undefined;
  };
  const helper = await cluster.addWorker({ steps: scripted.steps, slots: 6 });
  // Four batches of ten fill the window, and the first point of each hangs.
  const { id } = await startShaped(41, { pointsPerBatch: 10, batchesPerExecution: 100 });
  await expect.poll(() => scripted.count('simulate', 42), patiently).toBe(1);
  isReleased = true;
  expect((await cluster.api.finished(id)).counts.succeeded).toBe(41);
  await helper.stop();
});

it('does not starve a small sweep behind a large one', async () => {
  let isQueued = false;
  scripted.script = async ({ step }) => {
    while (step === 'simulate' && !isQueued) await sleep(50);
    return undefined;
  };
  const stepsDone = async (id: string) =>
    (await cluster.api.get<Sweep>(`/v1/sweeps/${id}`)).steps.finished;
  const large = await cluster.api.post('/v1/sweeps', simulations(40));
  await expect.poll(() => stepsDone(large.id), patiently).toBe(40);
  const small = await cluster.api.post('/v1/sweeps', simulations(1, 64));
  await expect.poll(() => stepsDone(small.id), patiently).toBe(1);
  await sleep(1000);
  isQueued = true;

  await cluster.api.finished(small.id);
  await cluster.api.post(`/v1/sweeps/${large.id}/cancel`);
  const order = scripted.calls.filter(({ step }) => step === 'simulate').map(({ size }) => size);
  expect(order.indexOf(64)).toBeLessThan(20);
});
