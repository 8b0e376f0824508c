import {
  type CalendarSpec,
  type Client,
  MONTHS,
  ScheduleAlreadyRunning,
  type ScheduleDescription,
  ScheduleNotFoundError,
} from '@temporalio/client';
import { whileScheduleExists } from '../../db/schedules/schedules.ts';
import type { ScheduleRow } from '../../db/schema.ts';
import { InputError } from '../../common/input-error.ts';
import {
  dayOrWeekday,
  firstShowing,
  makeUpReadings,
  namesTimeOfDay,
} from '../../explore/regression/cron.ts';
import { regressionWorkflowOptions } from '../../workflows/contract.ts';
import type { Orchestrator } from '../orchestrator.ts';
import type { ApiServices } from '../http/route.ts';

const idOf = ({ id }: ScheduleRow) => `regression-${id}`;

const DEADLINE_MS = 15_000;
const MAKE_UP = 'For a time that the clocks skip: ';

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
    let described = await handle.describe();
    const calendars = makeUpCalendars(schedule, described);
    const present = calendarsOf(described).flatMap(({ comment }) =>
      comment?.startsWith(MAKE_UP) ? comment : [],
    );
    if (present.join() !== calendars.map(({ comment }) => comment).join()) {
      await handle.update(() => optionsOf(schedule, calendars));
      described = await handle.describe();
    }
    const { state, info } = described;
    if (state.paused !== schedule.paused)
      await (schedule.paused ? handle.pause() : handle.unpause());
    const { asCrontab, cron, timeZone } = schedule;
    const times = [
      ...info.recentActions.map(({ scheduledAt }) => scheduledAt),
      ...info.nextActionTimes,
    ];
    return info.nextActionTimes.filter((time) => {
      const first = asCrontab && firstShowing(cron, timeZone, time);
      return !first || !times.some((other) => other.getTime() === first.getTime());
    });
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

const calendarsOf = ({ raw }: ScheduleDescription) => raw.schedule?.spec?.structuredCalendar ?? [];

/** One more run for each night on which the clocks jump over the schedule's time. */
function makeUpCalendars(schedule: ScheduleRow, described: ScheduleDescription): CalendarSpec[] {
  if (!schedule.asCrontab || !namesTimeOfDay(schedule.cron)) return [];
  // Temporal has parsed the expression into these.
  const parsed = calendarsOf(described).filter(({ comment }) => !comment?.startsWith(MAKE_UP));
  const has = (ranges: (typeof parsed)[number]['hour'], value: number) =>
    ranges?.some(({ start, end, step }) => {
      const first = start ?? 0;
      return (
        value >= first && value <= Math.max(first, end ?? 0) && (value - first) % (step || 1) === 0
      );
    });
  const isDue = (reading: Date) =>
    parsed.some(
      ({ minute, hour, dayOfMonth, month, dayOfWeek }) =>
        has(minute, reading.getUTCMinutes()) &&
        has(hour, reading.getUTCHours()) &&
        has(dayOfMonth, reading.getUTCDate()) &&
        has(month, reading.getUTCMonth() + 1) &&
        has(dayOfWeek, reading.getUTCDay()),
    );
  return makeUpReadings(schedule.timeZone, isDue).map((reading) => ({
    year: reading.getUTCFullYear(),
    month: MONTHS[reading.getUTCMonth()],
    dayOfMonth: reading.getUTCDate(),
    hour: reading.getUTCHours(),
    minute: reading.getUTCMinutes(),
    comment: MAKE_UP + reading.toISOString().slice(0, 16),
  }));
}

function optionsOf(schedule: ScheduleRow, calendars: CalendarSpec[] = []) {
  const { asCrontab, cron, timeZone: timezone } = schedule;
  return {
    scheduleId: idOf(schedule),
    spec: { cronExpressions: asCrontab ? dayOrWeekday(cron) : [cron], calendars, timezone },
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
