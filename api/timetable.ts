import { ScheduleAlreadyRunning, ScheduleNotFoundError } from '@temporalio/client';
import type { ScheduleRow } from '../db/schema.ts';
import { InputError } from '../explore/input-error.ts';
import { regressionWorkflowOptions } from '../workflows/contract.ts';
import type { Orchestrator } from './orchestrator.ts';

const idOf = ({ id }: ScheduleRow) => `regression-${id}`;

/** Makes Temporal's schedule agree with ours, and returns the next times at which it is due. */
export function syncTimetable(orchestrator: Orchestrator, schedule: ScheduleRow): Promise<Date[]> {
  return orchestrator.call(async (client) => {
    const handle = client.schedule.getHandle(idOf(schedule));
    const { state, info } = await handle.describe().catch(async (error: unknown) => {
      if (!(error instanceof ScheduleNotFoundError)) throw error;
      await client.schedule.create(optionsOf(schedule)).catch(explainRefusal);
      return handle.describe();
    });
    if (state.paused !== schedule.paused)
      await (schedule.paused ? handle.pause() : handle.unpause());
    return info.nextActionTimes;
  }, 15_000);
}

export async function dropTimetable(orchestrator: Orchestrator, schedule: ScheduleRow) {
  try {
    await orchestrator.call((client) => client.schedule.getHandle(idOf(schedule)).delete());
  } catch (error) {
    if (!(error instanceof ScheduleNotFoundError)) throw error;
  }
}

function optionsOf(schedule: ScheduleRow) {
  return {
    scheduleId: idOf(schedule),
    spec: { cronExpressions: [schedule.cron], timezone: schedule.timeZone },
    action: {
      type: 'startWorkflow' as const,
      workflowType: 'regression',
      workflowId: idOf(schedule),
      ...regressionWorkflowOptions(schedule),
    },
    // A night that was missed while the cluster was down is made up for until the next noon or so.
    policies: { overlap: 'SKIP' as const, catchupWindow: '12h' as const },
    state: { paused: schedule.paused },
  };
}

function explainRefusal(error: unknown): void {
  if (error instanceof ScheduleAlreadyRunning) return;
  // This is how the SDK passes on the server's "Invalid schedule spec".
  if (error instanceof TypeError) {
    throw InputError.at('cron', `must read like "0 2 * * *" (${error.message})`);
  }
  throw error;
}
