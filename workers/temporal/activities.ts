import { setImmediate as yieldToHeartbeats } from 'node:timers/promises';
import { ApplicationFailure, Context } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import { inChunks } from '../../db/database.ts';
import { finishSweep } from '../../db/sweeps/lifecycle.ts';
import { outageOf } from '../../db/outage.ts';
import { beginRegression, concludeRegression } from '../../db/schedules/regressions.ts';
import { SHARED_SCOPE } from '../../db/results/results.ts';
import type { StepName } from '../../explore/sweep/flow.ts';
import type { SweepRun } from '../../explore/point/step.ts';
import type { SweepFile } from '../../explore/sweep/sweep.ts';
import { outdatedFigures } from '../../explore/sweep/warning.ts';
import { OUTAGE_FAILURE } from '../../workflows/contract.ts';
import { hasOutdatedResults } from '../planning/stale-results.ts';
import { planBatch } from '../planning/plan-batch.ts';
import { followCache } from '../planning/planner.ts';
import { planPoint, runStep, TryAgain } from '../execution/run-step.ts';
import type { Services } from '../services.ts';
import { admit } from '../../db/sweeps/admit.ts';

export type { PointWork, ReadyStep } from '../planning/planner.ts';
export type ControlActivities = ReturnType<typeof createControlActivities>;
export type StepActivities = ReturnType<typeof createStepActivities>;

const HEARTBEAT_MS = 1000;

export function createControlActivities(services: Services) {
  const { db, keyOf } = services;
  return {
    planBatch: activity((run: SweepRun, from: number, size: number) =>
      planBatch(services, run, from, size),
    ),

    planPoint: activity((run: SweepRun, pointId: string) => planPoint(services, run, pointId)),

    finishSweep: activity(async (run: SweepRun) => {
      const isOutdated = await hasOutdatedResults(services, run.sweepId);
      return finishSweep(db, run, isOutdated ? outdatedFigures : undefined);
    }),

    beginRegression: activity(async (scheduleId: string, workflowId: string) => {
      const begun = await beginRegression(db, scheduleId, workflowId);
      if (begun?.regression.workflowId !== workflowId) return null;
      const { id, sweepId, verdict } = begun.regression;
      const run = sweepId !== null && verdict === 'running' ? { sweepId, run: 1 } : null;
      return run && { id, run, timeoutS: begun.schedule.timeoutS };
    }),

    /** Without a `problem` to end the sweep for, it fails for as long as the sweep runs. */
    concludeRegression: activity(async (id: string, problem?: string) => {
      if (!(await concludeRegression(db, id, problem))) throw new TryAgain('the sweep is running');
    }),

    countCachedSteps: activity(async (file: SweepFile) => {
      let cached = 0;
      const { configurations, conditions } = await admit(db, file);
      for (const chunk of inChunks(configurations)) {
        Context.current().cancellationSignal.throwIfAborted();
        const points = chunk.map((configuration) => ({
          ...configuration,
          id: '',
          conditions,
          states: {},
        }));
        cached += (await followCache(db, keyOf, SHARED_SCOPE, points)).hits.length;
        await yieldToHeartbeats();
      }
      return cached;
    }),
  };
}

export function createStepActivities(services: Services) {
  return {
    runStep: activity((run: SweepRun, pointId: string, step: StepName, isAlone: boolean) =>
      runStep(services, { run, pointId, step, isAlone }, Context.current().cancellationSignal),
    ),
  };
}

/** Heartbeats while `work` runs, and keeps statements and their parameters out of the history. */
function activity<Args extends unknown[], Result>(work: (...args: Args) => Promise<Result>) {
  return async (...args: Args): Promise<Result> => {
    const context = Context.current();
    const heartbeat = setInterval(() => context.heartbeat(), HEARTBEAT_MS);
    try {
      return await work(...args);
    } catch (error) {
      if (error instanceof TryAgain) {
        const category = ApplicationFailureCategory.BENIGN;
        throw ApplicationFailure.create({ message: error.message, type: 'TryAgain', category });
      }
      const outage = outageOf(error);
      throw outage ? ApplicationFailure.retryable(outage.message, OUTAGE_FAILURE) : error;
    } finally {
      clearInterval(heartbeat);
    }
  };
}
