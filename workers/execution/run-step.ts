import { endAttempt, startAttempt } from '../../db/results/attempts.ts';
import type { Database } from '../../db/database.ts';
import {
  countRetry,
  lockOpenPoints,
  type OpenPoint,
  restartPoint,
} from '../../db/sweeps/open-points.ts';
import { storeSummaries } from '../../db/sweeps/points.ts';
import type { StepName } from '../../explore/sweep/flow.ts';
import { readySteps } from '../../explore/point/point.ts';
import type { PlannedStep, SweepRun } from '../../explore/point/step.ts';
import { type Attempt, type Outcome, performAttempt, workerLost } from './attempt.ts';
import { advance, type ReadyStep, takeFromCache } from '../planning/planner.ts';
import type { Services } from '../services.ts';

const MOST_RETRIES = 4;
const MOST_RESTARTS = 2;

/** The activity is to be tried again, after Temporal's pause and on whichever worker is free. */
export class TryAgain extends Error {}

interface Task {
  run: SweepRun;
  pointId: string;
  step: StepName;
  /** No other activity has this point, so this one may go on to its next steps. */
  isAlone: boolean;
}

/**
 * Runs a step of a point, records how it ended, and returns the steps that are ready then. If all
 * of those have proved quick, it runs them too. Calling it for a step that has ended changes nothing.
 */
export async function runStep(
  services: Services,
  task: Task,
  cancellation: AbortSignal,
): Promise<ReadyStep[]> {
  const { db } = services;
  let attempt = await db.transaction((tx) => begin(tx, services, task));
  if (!attempt) return planPoint(services, task.run, task.pointId);

  for (;;) {
    const ended: Attempt = attempt;
    const { name } = ended.planned;
    const outcome = await perform(services, task.run, ended, cancellation);
    const isRetried = willRetry(outcome, ended.point.retries[name]);
    const { ready, next } = await db.transaction(async (tx) => {
      const point = await end(tx, task.run, ended, outcome, isRetried);
      if (!point) return { ready: [] };
      const ready = (await takeFromCache(tx, services.keyOf, [point]))[0]?.ready ?? [];
      const goesOn =
        task.isAlone &&
        outcome.status === 'succeeded' &&
        !cancellation.aborted &&
        ready.every(({ step, key }) => key && services.quickSteps.isQuick(task.run.sweepId, step));
      const [planned] = goesOn ? readySteps(point) : [];
      if (planned) return { ready, next: await start(tx, services, point, planned) };
      await storeSummaries(tx, [point]);
      return { ready };
    });
    if (isRetried && ready.some(({ step }) => step === name)) {
      throw new TryAgain(outcome.failure?.message ?? 'the step was interrupted');
    }
    if (!next) return ready;
    attempt = next;
  }
}

export function planPoint(services: Services, run: SweepRun, id: string): Promise<ReadyStep[]> {
  return services.db.transaction(async (tx) => {
    const points = await lockOpenPoints(tx, run, { id });
    return (await advance(tx, services.keyOf, points))[0]?.ready ?? [];
  });
}

function willRetry({ status, failure }: Outcome, retries = 0): boolean {
  return status === 'cancelled' || (failure?.kind === 'infrastructure' && retries < MOST_RETRIES);
}

/** Starts an attempt, unless the step has ended or the run is over. */
async function begin(tx: Database, services: Services, task: Task): Promise<Attempt | undefined> {
  const { run, pointId, step } = task;
  const [point] = await lockOpenPoints(tx, run, { id: pointId });
  const planned = point && readySteps(point).find(({ name }) => name === step);
  if (!planned) return undefined;

  // Temporal hands a step out again only when it has given up on the worker that had it.
  const abandoned = point.states[step]?.id;
  if (abandoned !== undefined) {
    const lost = { status: 'failed', failure: workerLost } as const;
    const isRetried = willRetry(lost, point.retries[step]);
    await endAttempt(tx, abandoned, { ...lost, current: !isRetried });
    if (!isRetried) return undefined;
    await countRetry(tx, point, step);
  }
  return start(tx, services, point, planned);
}

async function start(
  tx: Database,
  { identity }: Services,
  point: OpenPoint,
  planned: PlannedStep,
): Promise<Attempt> {
  point.states[planned.name] = { status: 'running', cached: false };
  const [id] = await Promise.all([
    startAttempt(tx, { pointId: point.id, step: planned.name, worker: identity }),
    storeSummaries(tx, [point]),
  ]);
  return { id, point, planned };
}

async function perform(
  services: Services,
  { sweepId }: SweepRun,
  attempt: Attempt,
  cancellation: AbortSignal,
): Promise<Outcome> {
  const step = attempt.planned.name;
  const began = performance.now();
  const outcome = await services.quickSteps.time(sweepId, step, () =>
    performAttempt(services, attempt, cancellation),
  );
  const { status, cached, failure } = outcome;
  const seconds = Math.round(performance.now() - began) / 1000;
  const point = attempt.point.id;
  services.logger[failure ? 'warn' : 'info'](
    { sweep: sweepId, point, step, status, cached, seconds, cause: failure?.message },
    'step ended',
  );
  return outcome;
}

/** Records an attempt's outcome, and returns its point if that is still open. */
async function end(
  tx: Database,
  run: SweepRun,
  attempt: Attempt,
  outcome: Outcome,
  isRetried: boolean,
): Promise<OpenPoint | undefined> {
  const [point] = await lockOpenPoints(tx, run, { id: attempt.point.id }, () =>
    endAttempt(tx, attempt.id, { ...outcome, current: !isRetried }),
  );
  if (point && outcome.failure && isRetried) await countRetry(tx, point, attempt.planned.name);
  if (point && outcome.isStale && point.restarts < MOST_RESTARTS) await restartPoint(tx, point);
  return point;
}
