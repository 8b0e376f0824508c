import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { getArtifact, putArtifact } from '../../db/results/artifacts.ts';
import { type AttemptEnd, isAttemptRunning } from '../../db/results/attempts.ts';
import { digestOf } from '../../common/digest.ts';
import type { OpenPoint } from '../../db/sweeps/open-points.ts';
import { outageOf } from '../../db/outage.ts';
import { type Failure, messageOf, StepFailure } from '../../explore/point/failure.ts';
import type { PlannedStep } from '../../explore/point/step.ts';
import { limitsOf } from '../../explore/sweep/limits.ts';
import { type CacheUse, computeOnce, computePartOnce } from './cache.ts';
import { requireFreeSpace } from './disk.ts';
import { StaleUpstream } from '../jobs/run.ts';
import type { KeyedStep } from '../planning/keys.ts';
import { Recorder } from '../reproducer/recorder.ts';
import type { Services } from '../services.ts';
import { StepLog } from './step-log.ts';
import type { StepContext } from '../steps/step.ts';

export interface Attempt {
  id: number;
  point: OpenPoint;
  planned: PlannedStep;
}

export type Outcome = AttemptEnd & { isStale?: boolean };

export const workerLost: Failure = {
  kind: 'infrastructure',
  message: 'the worker was lost, stalled or cut off while it ran this step',
};

const WATCH_MS = 1000;

/** These are Temporal's reasons for an activity that it no longer waits for. */
const wasGivenUp = ({ aborted, reason }: AbortSignal) =>
  aborted && ['TIMED_OUT', 'NOT_FOUND'].includes(messageOf(reason));

/** Carries out an attempt at a step. However that ends, the ending is returned and not thrown. */
export async function performAttempt(
  services: Services,
  { id, point, planned }: Attempt,
  cancellation: AbortSignal,
): Promise<Outcome> {
  const { db, locks, keyOf } = services;
  const stop = new AbortController();
  const cancel = () => stop.abort(cancellation.reason);
  cancellation.addEventListener('abort', cancel);
  if (cancellation.aborted) cancel();

  // The database, not Temporal, has the last word on whether this attempt is still wanted.
  const log = new StepLog(db, id);
  const watch = setInterval(() => {
    void log.flush();
    isAttemptRunning(db, id).then(
      (isWanted) => isWanted || stop.abort(new Error('the attempt was cancelled')),
      () => undefined,
    );
  }, WATCH_MS);

  const recorder = new Recorder(db);
  let key: string | undefined;
  try {
    const keyed = await keyOf(point, planned);
    key = keyed.key;
    const use = { db, locks, scope: point.scope, logId: id, signal: stop.signal };
    const { result, cached } = await computeOnce(use, key, () =>
      runInOwnFolder(services, use, keyed, recorder, {
        limits: limitsOf(planned.name, [point.sweepLimits, point.limits], services.caps),
        log: log.write,
      }),
    );
    return { status: 'succeeded', key, resultId: result.id, cached };
  } catch (error) {
    // A worker that always falls silent on this step must not try it for ever.
    if (wasGivenUp(cancellation)) return { status: 'failed', key, failure: workerLost };
    if (stop.signal.aborted) return { status: 'cancelled', key };
    const failure = { ...failureOf(error), recording: recorder.finish() };
    log.write(`\n${planned.name} failed (${failure.kind}): ${failure.message}\n`);
    return { status: 'failed', key, failure, isStale: error instanceof StaleUpstream };
  } finally {
    cancellation.removeEventListener('abort', cancel);
    clearInterval(watch);
    await log.close();
  }
}

async function runInOwnFolder(
  { db, workFolder }: Services,
  use: CacheUse,
  { step, code, inputs }: KeyedStep,
  recorder: Recorder,
  context: Pick<StepContext, 'limits' | 'log'>,
) {
  await requireFreeSpace(workFolder);
  const folder = await mkdtemp(join(workFolder, `${step.name}-`));
  try {
    const output = await step.run(inputs, {
      ...context,
      folder,
      signal: use.signal,
      record: recorder.record,
      artifacts: {
        put: (content) => putArtifact(db, content),
        get: (digest) => getArtifact(db, digest),
      },
      memo: {
        once(part, compute) {
          const key = digestOf({ step: step.name, code, part });
          return recorder.shared(compute, (recorded) => computePartOnce(use, key, recorded));
        },
      },
    });
    return { ...output, recording: recorder.finish() };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function failureOf(error: unknown): Failure {
  const outage = outageOf(error);
  const failure: Failure =
    error instanceof StepFailure
      ? error.failure
      : outage
        ? { kind: 'infrastructure', message: outage.message }
        : { kind: 'tool', message: messageOf(error), logTail: (error as Error | null)?.stack };
  // Postgres reads a point's failure as text, which has no zero byte and no half of a character.
  return { ...failure, message: failure.message.slice(0, 2000).replace(/[\0\p{Cs}]/gu, '\uFFFD') };
}
