import type { ConnectionOptions } from '@temporalio/client';
import type { StepQueue, SweepRun } from '../explore/point/step.ts';

/** Workflows, and the short activities that plan their work. Every worker serves it. */
export const CONTROL_QUEUE = 'ridgeline';

/** The type of an activity's failure when Postgres or a disk is at fault. */
export const OUTAGE_FAILURE = 'Outage';

export const queueOf = (queue: StepQueue) => `ridgeline-${queue}`;

/** One id per run, so that starting a run's workflow twice starts it once. */
export const sweepWorkflowId = ({ sweepId, run }: SweepRun) => `sweep-${sweepId}-${run}`;

export function sweepWorkflowOptions(run: SweepRun) {
  return {
    args: [run] as [SweepRun],
    taskQueue: CONTROL_QUEUE,
    workflowId: sweepWorkflowId(run),
    // Children and activities inherit it, so each queue takes turns between sweeps.
    priority: { fairnessKey: run.sweepId },
  };
}

export function regressionWorkflowOptions(schedule: { id: string; timeoutS: number }) {
  return {
    args: [schedule.id] as [string],
    taskQueue: CONTROL_QUEUE,
    // The workflow keeps the schedule's own limit. Should it hang regardless, this ends it, since
    // one run that never ended would suppress all later ones.
    workflowExecutionTimeout: (schedule.timeoutS + 600) * 1000,
  };
}

/** How to reach Temporal. */
export interface TemporalSettings {
  address: string;
  namespace: string;
  tls?: ConnectionOptions['tls'];
  apiKey?: string;
}
