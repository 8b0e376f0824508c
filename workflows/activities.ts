import { ActivityCancellationType, proxyActivities } from '@temporalio/workflow';
import type { StepName } from '../explore/sweep/flow.ts';
import { stepTraits } from '../explore/point/step.ts';
import type { ControlActivities, StepActivities } from '../workers/temporal/activities.ts';
import { queueOf } from './contract.ts';

/**
 * An activity throws only when it cannot record an outcome (no database, a dying worker), so it is
 * retried until it can. What counts against a step's own retries is kept with its attempts.
 */
const untilRecorded = { initialInterval: '500ms', maximumInterval: '10s' } as const;

/**
 * How soon a dead worker's activities go to another. The steps around the tools read large netlists
 * in the worker's own process, which then sends no heartbeat for a while.
 */
const heartbeatTimeouts = { light: '30s', simulation: '30s', eda: '1m' } as const;

export const controlOptions = {
  startToCloseTimeout: '10m',
  heartbeatTimeout: heartbeatTimeouts.light,
  retry: untilRecorded,
  cancellationType: ActivityCancellationType.TRY_CANCEL,
} as const;

export const control = proxyActivities<ControlActivities>(controlOptions);

export function stepRunner(step: StepName): StepActivities {
  const { queue } = stepTraits[step];
  return proxyActivities<StepActivities>({
    taskQueue: queueOf(queue),
    // The worker holds a step to its own limits; this only has to lie beyond any of them.
    startToCloseTimeout: '30d',
    heartbeatTimeout: heartbeatTimeouts[queue],
    retry: untilRecorded,
    cancellationType: ActivityCancellationType.TRY_CANCEL,
    summary: step,
  });
}
