import { setImmediate as yieldToHeartbeats } from 'node:timers/promises';
import { ApplicationFailure, Context } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import { type Database, inChunks } from '../db/database.ts';
import { finishSweep } from '../db/lifecycle.ts';
import { lockOpenPoints } from '../db/open-points.ts';
import { outageOf } from '../db/outage.ts';
import { beginRegression, concludeRegression } from '../db/regressions.ts';
import { SHARED_SCOPE } from '../db/results.ts';
import { uploadFinder } from '../db/uploads.ts';
import { spaceOf } from '../designs/registry.ts';
import type { StepName } from '../explore/flow.ts';
import type { SweepRun } from '../explore/step.ts';
import { OUTDATED_FIGURES, type SweepFile } from '../explore/sweep.ts';
import { hasOutdatedResults } from './outdated.ts';
import { advance, followCache, type PointWork } from './planner.ts';
import { planPoint, runStep, TryAgain } from './run-step.ts';
import type { Services } from './services.ts';

export type { PointWork, ReadyStep } from './planner.ts';
export type ControlActivities = ReturnType<typeof createControlActivities>;
export type StepActivities = ReturnType<typeof createStepActivities>;

/** How many points one activity resolves from the cache, at most, before it reports back. */
const MOST_POINTS_SCANNED = 1000;
const HEARTBEAT_MS = 1000;

const admit = (db: Database, file: SweepFile) => spaceOf(file, uploadFinder(db));

export function createControlActivities(services: Services) {
  const { db, keyOf } = services;
  return {
    /** Finds up to `size` points with work to do from position `from` on, and where to go on. */
    planBatch: activity(async (run: SweepRun, from: number, size: number) => {
      const work: PointWork[] = [];
      let next: number | null = from;
      for (let scanned = 0; next !== null && work.length < size / 2;) {
        const which: { from: number; limit: number } = { from: next, limit: size - work.length };
        next = await db.transaction(async (tx) => {
          const points = await lockOpenPoints(tx, run, which);
          work.push(...(await advance(tx, keyOf, points)));
          return points.length < which.limit ? null : points.at(-1)!.position + 1;
        });
        if ((scanned += which.limit) >= MOST_POINTS_SCANNED) break;
      }
      return { work, next };
    }),

    planPoint: activity((run: SweepRun, pointId: string) => planPoint(services, run, pointId)),

    finishSweep: activity(async (run: SweepRun) => {
      const isOutdated = await hasOutdatedResults(services, run.sweepId);
      return finishSweep(db, run, isOutdated ? OUTDATED_FIGURES : undefined);
    }),

    beginRegression: activity(async (scheduleId: string, workflowId: string) => {
      const begun = await beginRegression(db, scheduleId, workflowId, admit);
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
      const { configurations } = await admit(db, file);
      for (const chunk of inChunks(configurations)) {
        Context.current().cancellationSignal.throwIfAborted();
        const points = chunk.map((configuration) => ({ ...configuration, id: '', states: {} }));
        cached += (await followCache(db, keyOf, SHARED_SCOPE, points)).hits.length;
        await yieldToHeartbeats();
      }
      return cached;
    }),
  };
}

export function createStepActivities(services: Services) {
  return {
    runStep: activity((run: SweepRun, pointId: string, step: StepName) =>
      runStep(services, { run, pointId, step }, Context.current().cancellationSignal),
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
      throw outage ? ApplicationFailure.retryable(outage.message, 'Outage') : error;
    } finally {
      clearInterval(heartbeat);
    }
  };
}
