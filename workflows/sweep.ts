import {
  ApplicationFailure,
  CancellationScope,
  ChildWorkflowCancellationType,
  condition,
  continueAsNew,
  executeChild,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import type { SweepRun } from '../explore/step.ts';
import { control } from './activities.ts';
import { batch, nearlyDone } from './batch.ts';

/** A child workflow for each point would be four times slower than one for each batch. */
const POINTS_PER_BATCH = 50;
const BATCHES_AT_ONCE = 4;
/** Each costs this history about 20 events and 12 kB. */
const BATCHES_PER_EXECUTION = 100;
const MOST_PASSES_WITH_LOSSES = 3;

export interface SweepInput extends SweepRun {
  /** Overrides the sizes above, as tests do to force continue-as-new. */
  shape?: { pointsPerBatch: number; batchesPerExecution: number };
  /** Carried over continue-as-new. */
  progress?: Progress;
}

interface Progress {
  /** The position of the next point to plan, or null at the end of a pass. */
  next: number | null;
  batches: number;
  lostBatch: boolean;
  passesWithLosses: number;
}

/**
 * Passes over a sweep's unfinished points with a sliding window of batches, until none is left. A
 * further pass picks up what a rerun reopened meanwhile, and the points of a batch that was lost.
 */
export async function sweep(input: SweepInput): Promise<void> {
  const run = { sweepId: input.sweepId, run: input.run };
  const { pointsPerBatch = POINTS_PER_BATCH, batchesPerExecution = BATCHES_PER_EXECUTION } =
    input.shape ?? {};
  const progress = input.progress ?? { next: 0, batches: 0, lostBatch: false, passesWithLosses: 0 };

  let running = 0;
  /** The running batches that hold a place in the window. */
  const busy = new Set<string>();
  setHandler(nearlyDone, (batchId) => void busy.delete(batchId));

  for (let planned = 0; planned < batchesPerExecution && progress.next !== null; planned++) {
    await condition(() => busy.size < BATCHES_AT_ONCE);
    const { work, next } = await control.planBatch(run, progress.next, pointsPerBatch);
    progress.next = next;
    if (work.length === 0) continue;

    const workflowId = `${workflowInfo().workflowId}-batch-${progress.batches++}`;
    running++;
    busy.add(workflowId);
    void executeChild(batch, {
      args: [run, work],
      workflowId,
      cancellationType: ChildWorkflowCancellationType.TRY_CANCEL,
    })
      .catch(() => (progress.lostBatch ||= !CancellationScope.current().consideredCancelled))
      .finally(() => {
        running--;
        busy.delete(workflowId);
      });
  }
  // Children do not carry over a continue-as-new.
  await condition(() => running === 0);

  if (progress.next === null) {
    if (await control.finishSweep(run)) return;
    if (progress.lostBatch && ++progress.passesWithLosses >= MOST_PASSES_WITH_LOSSES) {
      throw ApplicationFailure.nonRetryable('batches of points keep ending before they are done');
    }
    Object.assign(progress, { next: 0, lostBatch: false });
    await sleep('200ms');
  }
  await continueAsNew<typeof sweep>({ ...input, progress });
}
