import { type Client, ScheduleAlreadyRunning, ScheduleNotFoundError } from '@temporalio/client';
import { whileScheduleExists } from '../../db/schedules/schedules.ts';
import type { ScheduleRow } from '../../db/schema.ts';
import { InputError } from '../../common/input-error.ts';
import { regressionWorkflowOptions } from '../../workflows/contract.ts';
import type { Orchestrator } from '../orchestrator.ts';
import type { ApiServices } from '../http/route.ts';

const idOf = ({ id }: ScheduleRow) => `regression-${id}`;

const DEADLINE_MS = 15_000;

/**
 * Makes Temporal's schedule agree with ours, and returns the next times at which it is due. One
 * that has been deleted since its row was read is never due, and is not brought back.
 */
export async function syncTemporalSchedule(
  { db, orchestrator }: Pick<ApiServices, 'db' | 'orchestrator'>,
  schedule: ScheduleRow,
): Promise<Date[]> {
  const update = async (client: Client) => {
    const handle = client.schedule.getHandle(idOf(schedule));
    const { state, info } = await handle.describe();
    if (state.paused !== schedule.paused)
      await (schedule.paused ? handle.pause() : handle.unpause());
    return info.nextActionTimes;
  };
  const create = async (client: Client) => {
    await client.schedule.create(optionsOf(schedule)).catch(explainRefusal);
    return update(client);
  };
  try {
    return await orchestrator.call(update, DEADLINE_MS);
  } catch (error) {
    if (!(error instanceof ScheduleNotFoundError)) throw error;
    const due = await whileScheduleExists(db, schedule.id, () =>
      orchestrator.call(create, DEADLINE_MS),
    );
    return due ?? [];
  }
}

export async function dropTemporalSchedule(orchestrator: Orchestrator, schedule: ScheduleRow) {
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
