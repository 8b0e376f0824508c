import { endAttempt, startAttempt } from '../db/attempts.ts';
import type { Database } from '../db/database.ts';
import { countRetry, lockOpenPoints, restartPoint } from '../db/open-points.ts';
import { storeSummaries } from '../db/points.ts';
import type { StepName } from '../explore/flow.ts';
import { readySteps } from '../explore/point.ts';
import type { SweepRun } from '../explore/step.ts';
import { type Attempt, type Outcome, performAttempt, workerLost } from './attempt.ts';
import { advance, type ReadyStep } from './planner.ts';
import type { Services } from './services.ts';

const MOST_RETRIES = 4;
const MOST_RESTARTS = 2;

/** The activity is to be tried again, after Temporal's pause and on whichever worker is free. */
export class TryAgain extends Error {}

/**
 * Runs one step of a point, records how it ended, and returns the steps that are ready then. It
 * may be called again for a step that has ended, which changes nothing.
 */
export async function runStep(
  services: Services,
  { run, pointId, step }: { run: SweepRun; pointId: string; step: StepName },
  cancellation: AbortSignal,
): Promise<ReadyStep[]> {
  const { db, identity, logger } = services;
  const attempt = await db.transaction((tx) => begin(tx, run, pointId, step, identity));
  if (!attempt) return planPoint(services, run, pointId);

  const began = performance.now();
  const { staleRtl, ...end } = await performAttempt(services, attempt, cancellation);
  const { status, cached, failure } = end;
  const seconds = Math.round(performance.now() - began) / 1000;
  logger[failure ? 'warn' : 'info'](
    { sweep: run.sweepId, point: pointId, step, status, cached, seconds, cause: failure?.message },
    'step ended',
  );

  const isRetried = willRetry(end, attempt.point.retries[step]);
  const ready = await db.transaction(async (tx) => {
    const points = await lockOpenPoints(tx, run, { id: pointId }, () =>
      endAttempt(tx, attempt.id, { ...end, current: !isRetried }),
    );
    const [point] = points;
    if (point && failure && isRetried) await countRetry(tx, point, step);
    if (point && staleRtl && point.restarts < MOST_RESTARTS) await restartPoint(tx, point);
    return (await advance(tx, services.keyOf, points))[0]?.ready ?? [];
  });
  if (isRetried && ready.some((next) => next.step === step)) {
    throw new TryAgain(failure?.message ?? 'the step was interrupted');
  }
  return ready;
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
async function begin(
  tx: Database,
  run: SweepRun,
  pointId: string,
  step: StepName,
  worker: string,
): Promise<Attempt | undefined> {
  const [point] = await lockOpenPoints(tx, run, { id: pointId });
  const planned = point && readySteps(point.flow, point.states).find(({ name }) => name === step);
  if (!planned) return undefined;

  // Temporal hands a step out again only when it has given up on the worker that had it.
  const abandoned = point.states[step]?.id;
  if (abandoned !== undefined) {
    const end = { status: 'failed', failure: workerLost } as const;
    const isRetried = willRetry(end, point.retries[step]);
    await endAttempt(tx, abandoned, { ...end, current: !isRetried });
    if (!isRetried) return undefined;
    await countRetry(tx, point, step);
  }

  const id = await startAttempt(tx, { pointId, step, worker });
  point.states[step] = { status: 'running', cached: false };
  await storeSummaries(tx, [point]);
  return { id, point, planned };
}
