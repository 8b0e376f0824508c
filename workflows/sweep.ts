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
import type { SweepRun } from '../explore/point/step.ts';
import type { PointWork } from '../workers/temporal/activities.ts';
import { control } from './activities.ts';
import { batch, nearlyDone } from './batch.ts';

/** A child workflow for each point would be four times slower than one for each batch. */
const POINTS_PER_BATCH = 50;
const BATCHES_AT_ONCE = 4;
/** Each costs this history about 20 events and 12 kB. */
const BATCHES_PER_EXECUTION = 100;
/** Temporal warns at 10,240, and the points in flight add some yet. */
const MOST_EVENTS_OF_SEARCH = 8000;
const SHORTEST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 600_000;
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

/** The child workflows of one execution. */
class Batches {
  running = 0;
  ended = 0;
  /** The running batches that hold a place in the window. */
  readonly busy = new Set<string>();

  constructor(
    private readonly run: SweepRun,
    private readonly progress: Progress,
  ) {
    setHandler(nearlyDone, (batchId) => void this.busy.delete(batchId));
  }

  /** Returns the batch's workflow id. */
  start(work: PointWork[]): string {
    const { run, progress } = this;
    const workflowId = `${workflowInfo().workflowId}-batch-${progress.batches++}`;
    this.running++;
    void executeChild(batch, {
      args: [run, work],
      workflowId,
      cancellationType: ChildWorkflowCancellationType.TRY_CANCEL,
    })
      .catch(() => (progress.lostBatch ||= !CancellationScope.current().consideredCancelled))
      .finally(() => {
        this.running--;
        this.ended++;
        this.busy.delete(workflowId);
      });
    return workflowId;
  }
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

  const batches = new Batches(run, progress);
  let pause = SHORTEST_PAUSE_MS;
  let isSearching = false;
  // Continuing as new waits for every point in flight, so a search puts it off for as long as it may.
  const hasRoom = (planned: number) =>
    isSearching && !input.shape
      ? workflowInfo().historyLength < MOST_EVENTS_OF_SEARCH
      : planned < batchesPerExecution;

  for (let planned = 0; progress.next !== null && hasRoom(planned); planned++) {
    await condition(() => batches.busy.size < BATCHES_AT_ONCE);
    const endedBefore = batches.ended;
    const { work, next, search } = await control.planBatch(run, progress.next, pointsPerBatch);
    progress.next = next;
    isSearching = search !== undefined;
    if (!search) {
      if (work.length > 0) batches.busy.add(batches.start(work));
      continue;
    }

    // A search bounds its own points in flight, and chooses anew whenever one of them ends.
    for (const point of work) batches.start([point]);
    if (search.hasChosen && work.length === 0) continue;
    if (batches.running === 0 && batches.ended === endedBefore) {
      // It waits for points that no batch has: a further pass finds them.
      progress.next = null;
    } else {
      // It also looks again without that, in case workers are idle.
      pause = search.hasChosen ? SHORTEST_PAUSE_MS : Math.min(4 * pause, LONGEST_PAUSE_MS);
      await condition(() => batches.ended > endedBefore, pause);
    }
  }
  // Children do not carry over a continue-as-new.
  await condition(() => batches.running === 0);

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
