import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import type { Sweep } from '../api/schemas.ts';
import { createSweep, runOf } from '../db/sweeps.ts';
import { families } from '../designs/registry.ts';
import { expandSweep } from '../explore/space.ts';
import { parseSweep } from '../explore/sweep.ts';
import { type Cluster, patiently, startCluster } from '../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../testing/scripted-steps.ts';
import { sweepWorkflowId, sweepWorkflowOptions } from './contract.ts';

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

it('continues as new with every point exactly once', async () => {
  const client = await cluster.temporalClient();
  const shape = { pointsPerBatch: 2, batchesPerExecution: 2 };
  // Started before the commit, since the API would otherwise start it in its usual shape.
  const { id, handle } = await cluster.db.transaction(async (tx) => {
    const sweep = await createSweep(tx, submission(simulations(9)));
    const options = { ...sweepWorkflowOptions(runOf(sweep)), args: [{ ...runOf(sweep), shape }] };
    return {
      id: sweep.id,
      handle: await client.workflow.start('sweep', { ...options, startDelay: '3s' }),
    };
  });
  expect((await cluster.api.finished(id)).counts).toMatchObject({ total: 9, succeeded: 9 });
  expect(scripted.calls).toHaveLength(18);
  const first = client.workflow.getHandle(handle.workflowId, handle.firstExecutionRunId);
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
  expect((await cluster.api.finished(id)).counts.succeeded).toBe(2);
});

it('takes up the points of a batch that is terminated', async () => {
  const { id, workflowId } = await hangingSweep();
  scripted.reset();
  await (await cluster.temporalClient()).workflow.getHandle(`${workflowId}-batch-0`).terminate();
  expect((await cluster.api.finished(id)).counts.succeeded).toBe(2);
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
