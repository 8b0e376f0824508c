import { setTimeout as sleep } from 'node:timers/promises';
import { stopSweep } from '../db/lifecycle.ts';
import { liveRuns } from '../db/sweeps.ts';
import { messageOf } from '../explore/failure.ts';
import { sweepWorkflowId } from '../workflows/contract.ts';
import type { ApiServices } from './route.ts';

const PERIOD_MS = 3000;

/**
 * Postgres and Temporal share no transaction, so a crash can leave a running sweep without a
 * workflow, and an operator can end a workflow under its sweep. This mends both until aborted.
 */
export async function keepReconciled(services: ApiServices, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    await reconcileSweeps(services).catch((error: unknown) => {
      services.logger.warn({ cause: messageOf(error) }, 'could not reconcile with Temporal');
    });
    await sleep(PERIOD_MS, undefined, { signal }).catch(() => undefined);
  }
}

async function reconcileSweeps({ db, orchestrator }: ApiServices): Promise<void> {
  for (const run of await liveRuns(db)) {
    const state = await orchestrator.statusOf(sweepWorkflowId(run));
    if (state === undefined) {
      await orchestrator.start(run);
    } else if (state !== 'RUNNING' && state !== 'CONTINUED_AS_NEW') {
      // A workflow that completed has finished its sweep first, and then this changes nothing.
      await stopSweep(db, run, {
        status: state === 'TERMINATED' || state === 'CANCELLED' ? 'cancelled' : 'failed',
        warning: `The workflow ended in Temporal as ${state}. A rerun finishes the sweep.`,
      });
    }
  }
}
