// Postgres and Temporal share no transaction. A crash can leave a row without its workflow, and an
// operator can end a workflow under its row. Postgres says what should be; these functions mend it.

import { stopSweep } from '../../db/sweeps/lifecycle.ts';
import { concludeRegression, listRegressions } from '../../db/schedules/regressions.ts';
import { findSchedule, listSchedules } from '../../db/schedules/schedules.ts';
import { liveRuns } from '../../db/sweeps/sweeps.ts';
import { cutShort } from '../../explore/sweep/warning.ts';
import { sweepWorkflowId } from '../../workflows/contract.ts';
import type { ApiServices } from '../http/route.ts';
import { syncTemporalSchedule } from './temporal-schedules.ts';

const hasEnded = (state: string) =>
  ['COMPLETED', 'FAILED', 'CANCELLED', 'TERMINATED', 'TIMED_OUT'].includes(state);

export async function reconcileSweeps({ db, orchestrator }: ApiServices): Promise<void> {
  for (const run of await liveRuns(db)) {
    const state = await orchestrator.statusOf(sweepWorkflowId(run));
    if (state === undefined) {
      await orchestrator.start(run);
    } else if (hasEnded(state)) {
      // A workflow that completed has finished its sweep first, and then this changes nothing.
      await stopSweep(db, run, {
        status: state === 'TERMINATED' || state === 'CANCELLED' ? 'cancelled' : 'failed',
        warning: cutShort(`The workflow ended in Temporal as ${state}.`),
      });
    }
  }
}

export async function reconcileRegressions({ db, orchestrator }: ApiServices): Promise<void> {
  const running = await listRegressions(db, { verdict: 'running', limit: 1000 });
  for (const { id, scheduleId, workflowId } of running) {
    const schedule = scheduleId === null ? undefined : await findSchedule(db, { id: scheduleId });
    const state = await orchestrator.statusOf(workflowId);
    if (!schedule) {
      await concludeRegression(db, id, 'The schedule was deleted.');
    } else if (state === undefined) {
      await orchestrator.startRegression(schedule, workflowId);
    } else if (hasEnded(state)) {
      await concludeRegression(db, id, `The workflow ended in Temporal as ${state}.`);
    }
  }
}

export async function reconcileSchedules(services: ApiServices): Promise<void> {
  for (const schedule of await listSchedules(services.db))
    await syncTemporalSchedule(services, schedule);
}
