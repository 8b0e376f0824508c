import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { Worker } from '@temporalio/worker';
import { expect, it, onTestFinished } from 'vitest';
import type { Regression } from '../api/schemas/regressions.ts';
import { StepFailure } from '../explore/point/failure.ts';
import { patiently, startCluster, testLogger } from '../testing/cluster.ts';
import { ScriptedSteps, sweepOfSizes, untilAborted } from '../testing/scripted-steps.ts';
import { installRuntime } from '../workers/temporal/worker.ts';
import { workflowBundle } from '../workers/temporal/workflow-bundle.ts';

const newName = process.env.RIDGELINE_RECORD_HISTORIES;
installRuntime(testLogger);

const folder = new URL('histories/', import.meta.url);

/** Each file is a set of histories as an earlier version of the workflows wrote them. */
it.each(readdirSync(folder))(
  'replays %s, so workflows in flight survive an upgrade',
  async (name) => {
    const text = gunzipSync(readFileSync(new URL(name, folder))).toString();
    const histories = JSON.parse(text) as { workflowId: string; history: unknown }[];
    const bundle = await workflowBundle();
    const errors = [];
    for await (const { error } of Worker.runReplayHistories(
      { workflowBundle: bundle },
      histories,
    )) {
      errors.push(error?.message);
    }
    expect(histories.length).toBeGreaterThan(0);
    expect(errors).toEqual(histories.map(() => undefined));
  },
);

// After a change to the workflows, add a set beside the old ones:
//   RIDGELINE_RECORD_HISTORIES=NAME npx vitest run workflows/replay.test.ts
if (newName) {
  it(`records ${newName}`, async () => {
    const cluster = await startCluster();
    onTestFinished(() => cluster.stop());
    const { api } = cluster;
    const scripted = new ScriptedSteps();
    await cluster.addWorker({ steps: scripted.steps });
    let isMended = false;
    scripted.script = ({ step, size, context }) => {
      if (step !== 'synthesize') return undefined;
      if (size === 3 && !isMended) throw new StepFailure('tool', 'broken');
      return size === 4 ? untilAborted(context) : undefined;
    };

    // Equal keys, a failure and a cancellation; then a rerun under a running sweep, which continues as new.
    const file = sweepOfSizes([2, 3, 4], { flow: { clock_ns: [2, 3] } });
    await api.post('/v1/sweeps?dry_run=true', file);
    const { id } = await api.post('/v1/sweeps', file);
    const failed = async () => (await api.points(id)).filter(({ failure }) => failure).length;
    await expect.poll(failed, patiently).toBe(2);
    await api.post(`/v1/sweeps/${id}/cancel`);

    let release!: () => void;
    const released = new Promise<undefined>((resolve) => (release = () => resolve(undefined)));
    const failing = scripted.script;
    scripted.script = (call) => (call.size === 4 ? released : failing(call));
    await api.post(`/v1/sweeps/${id}/rerun`);
    await expect.poll(failed, patiently).toBe(2);
    isMended = true;
    await api.post(`/v1/sweeps/${id}/rerun`);
    release();
    expect((await api.finished(id)).status).toBe('succeeded');

    // A batch that is large enough to report its stragglers.
    scripted.reset();
    await api.run(sweepOfSizes([2, 3, 4, 5, 6, 7, 8, 9, 10, 11], { flow: { depth: 'none' } }));

    // A search that waits on a timer and on its points, and then promotes its front.
    scripted.script = ({ step }) => (step === 'simulate' ? sleep(1500, undefined) : undefined);
    const search = { strategy: 'nsga2', budget: 5 };
    await api.run(sweepOfSizes([2, 3, 4, 5, 6, 7], { search, flow: { promote: 'place' } }));

    // One regression that ends, and one that meets its time limit.
    scripted.script = ({ size, context }) => (size === 4 ? untilAborted(context) : undefined);
    for (const [size, timeout_s] of [
      [2, 600],
      [4, 2],
    ] as const) {
      const sweep = sweepOfSizes([size], { flow: { depth: 'none' } });
      await api.post('/v1/schedules', { name: `size-${size}`, cron: '@yearly', sweep, timeout_s });
      const run = await api.post<Regression>(`/v1/schedules/size-${size}/trigger`);
      const verdict = async () => (await api.get<Regression>(`/v1/regressions/${run.id}`)).verdict;
      await expect.poll(verdict, patiently).not.toBe('running');
    }

    const histories = [];
    const { workflow } = await cluster.temporalClient();
    for await (const { workflowId, history } of workflow.list().intoHistories()) {
      histories.push({ workflowId, history: JSON.parse(historyToJSON(history!)) as unknown });
    }
    const ofThisMachine = ['identity', 'stackTrace', 'workerControlTaskQueue'];
    const text = JSON.stringify(histories, (key, value: unknown) => {
      const isSticky = key === 'taskQueue' && JSON.stringify(value).includes('STICKY');
      return isSticky || ofThisMachine.includes(key) ? undefined : value;
    });
    mkdirSync(folder, { recursive: true });
    writeFileSync(new URL(`${newName}.json.gz`, folder), gzipSync(text), { flag: 'wx' });
  });
}
