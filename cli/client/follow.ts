import { setTimeout as sleep } from 'node:timers/promises';
import type { Sweep } from '../../api/schemas/resources.ts';
import type { Estimate } from '../../explore/sweep/estimate.ts';
import { messageOf } from '../../explore/point/failure.ts';
import { describeOutcome, exitCodeOf, fetchOutcome, outcomeAsJson } from '../report/outcome.ts';
import { Progress } from '../report/progress.ts';
import type { Need } from '../stack/lease.ts';
import { interrupted, note, printResult, type JsonOption } from '../terminal.ts';
import { ApiError, type Api } from './api.ts';
import { remoteApi, withCluster } from './cluster.ts';
import { mentionOtherWork } from './other-work.ts';

const GIVE_UP_AFTER_MS = 120_000;
const ESTIMATE_EVERY_MS = 2000;

/**
 * Has `start` set a sweep going, shows its progress, and has `conclude` print its result
 * and set the exit code. It rides out a lost connection, and if the embedded stack has gone, it
 * starts another.
 */
export async function runToEnd(
  need: Need,
  options: JsonOption,
  start: (api: Api) => Promise<{ id: string }>,
  conclude = (api: Api, sweep: Sweep) => printOutcome(api, sweep, options),
): Promise<void> {
  const progress = new Progress();
  let sweepId: string | undefined;
  let lostAt: number | undefined;

  const follow = async (api: Api, isPassing: boolean) => {
    if (sweepId === undefined) {
      sweepId = (await start(api)).id;
      if (isPassing) await mentionOtherWork(api, sweepId);
    }
    const sweep = await watch(api, sweepId, progress, () => (lostAt = undefined));
    await conclude(api, sweep);
  };

  while (true) {
    try {
      await withCluster(need, follow);
      return;
    } catch (error) {
      if (interrupted.aborted && sweepId) {
        const fate = remoteApi() ? 'goes on in the cluster' : 'keeps its finished steps';
        note(`Interrupted. Sweep ${sweepId} ${fate}; run the same command to take it up again.`);
      }
      const isRefusal = error instanceof ApiError && error.status < 500;
      if (!sweepId || interrupted.aborted || isRefusal) throw error;
      if (!lostAt) note(`Lost touch with the sweep (${messageOf(error)}); trying again`);
      lostAt ??= Date.now();
      if (Date.now() - lostAt > GIVE_UP_AFTER_MS) throw error;
      await sleep(1000, undefined, { signal: interrupted });
    }
  }
}

async function printOutcome(api: Api, sweep: Sweep, options: JsonOption): Promise<void> {
  const outcome = await fetchOutcome(api, sweep);
  printResult(options, outcomeAsJson(outcome), () => describeOutcome(outcome));
  process.exitCode = exitCodeOf(sweep);
}

/** Shows a sweep's progress, and returns the sweep as it has ended. */
async function watch(api: Api, id: string, progress: Progress, onNews: () => void): Promise<Sweep> {
  const watching = new AbortController();
  showEstimates(api, id, progress, watching.signal).catch(() => undefined);
  try {
    for await (const sweep of api.events<Sweep>(`/v1/sweeps/${id}/events`, 'sweep')) {
      onNews();
      progress.show(sweep);
      if (sweep.status !== 'running') return sweep;
    }
    throw new Error('The server ended the stream of events');
  } finally {
    watching.abort();
    progress.stop();
  }
}

/** Rejects when it is aborted. */
async function showEstimates(api: Api, id: string, progress: Progress, signal: AbortSignal) {
  for (let took = 0; ;) {
    // Estimating a large sweep takes a while, and should not slow it.
    await sleep(ESTIMATE_EVERY_MS + 10 * Math.min(took, 3000), undefined, { signal });
    const began = performance.now();
    progress.showEstimate(
      await api.get<Estimate>(`/v1/sweeps/${id}/estimate`).catch(() => undefined),
    );
    took = performance.now() - began;
  }
}
