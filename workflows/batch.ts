import { defineSignal, getExternalWorkflowHandle, workflowInfo } from '@temporalio/workflow';
import type { StepName } from '../explore/sweep/flow.ts';
import type { SweepRun } from '../explore/point/step.ts';
import type { PointWork, ReadyStep } from '../workers/temporal/activities.ts';
import { control, stepRunner } from './activities.ts';

/** To the parent, with the batch's workflow id: only stragglers are left, so start another. */
export const nearlyDone = defineSignal<[batchId: string]>('nearlyDone');

/** Of a batch's points. */
const STRAGGLING_SHARE = 0.1;

/**
 * Takes a batch of points to their ends. Each activity answers with the steps that are ready after
 * it, so the order of steps is not part of this history and can change under a running sweep.
 */
export async function batch(run: SweepRun, work: PointWork[]): Promise<void> {
  const computing = new Map<string, Promise<unknown>>();

  async function compute(
    pointId: string,
    { step, key }: ReadyStep,
    isAlone: boolean,
  ): Promise<ReadyStep[]> {
    const running = stepRunner(step).runStep(run, pointId, step, isAlone);
    if (key === null) return running;
    computing.set(key, running);
    return running.finally(() => computing.delete(key));
  }

  async function drive({ pointId, ready }: PointWork): Promise<void> {
    const underWay = new Set<StepName>();
    const hasWaited = new Set<StepName>();

    function takeAll(steps: ReadyStep[]): Promise<unknown> {
      const isAlone = steps.length === 1 && underWay.size === 0;
      return Promise.all(steps.map((step) => take(step, isAlone)));
    }

    async function take(next: ReadyStep, isAlone: boolean): Promise<void> {
      if (underWay.has(next.step)) return;
      underWay.add(next.step);
      // Waiting here for an equal step of another point keeps a worker's slot free. Once only,
      // since failures are not cached and the points would otherwise queue for one another.
      const equal = next.key !== null && !hasWaited.has(next.step) && computing.get(next.key);
      if (equal) hasWaited.add(next.step);
      const following = await (equal
        ? equal.then(() => control.planPoint(run, pointId))
        : compute(pointId, next, isAlone));
      underWay.delete(next.step);
      await takeAll(following);
    }

    await takeAll(ready);
  }

  const stragglers = Math.floor(work.length * STRAGGLING_SHARE);
  let left = work.length;
  await Promise.all(
    work.map(async (point) => {
      await drive(point);
      if (--left === stragglers && left > 0) await tellParent();
    }),
  );
}

async function tellParent(): Promise<void> {
  const { parent, workflowId } = workflowInfo();
  if (!parent) return;
  // A parent that has ended takes its children with it, so a failure needs no answer.
  await getExternalWorkflowHandle(parent.workflowId)
    .signal(nearlyDone, workflowId)
    .catch(() => undefined);
}
