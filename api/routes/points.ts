import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { getArtifact } from '../../db/results/artifacts.ts';
import { type AttemptRecord, attemptsOf, isAttemptRunning } from '../../db/results/attempts.ts';
import type { Database } from '../../db/database.ts';
import { readLog } from '../../db/results/logs.ts';
import { findPoint, listPoints, toPoint } from '../../db/sweeps/points.ts';
import { type StepName, stepNames } from '../../explore/sweep/flow.ts';
import { quote } from '../../common/input-error.ts';
import { pointStatuses } from '../../explore/point/point.ts';
import { formatQuery, sendCsv, wantsCsv } from '../http/csv.ts';
import { paged, pageQuery } from '../http/paging.ts';
import { found } from '../http/problem.ts';
import { idSchema, loadSweep } from '../resources.ts';
import { defineRoute } from '../http/route.ts';
import { type Attempt, pageOf, pointDetailSchema, pointResource } from '../schemas/resources.ts';

const list = defineRoute({
  method: 'get',
  path: '/v1/sweeps/{id}/points',
  summary: "A sweep's points in order. CSV holds them all, and is not paged",
  params: { id: idSchema },
  query: { status: z.enum(pointStatuses).optional(), ...pageQuery, ...formatQuery },
  reply: pageOf(pointResource),
  streams: ['text/csv'],
  async handle({ db, params, query: { status, limit, cursor, format }, request, response }) {
    const { id } = await loadSweep(db, params.id);
    if (wantsCsv(request, format)) {
      return sendCsv(response, (await listPoints(db, id, { status })).map(toPoint));
    }
    const rows = await listPoints(db, id, { status, from: cursor, limit: limit + 1 });
    const { items, next } = paged(rows, limit, (row) => row.position);
    return { items: items.map(toPoint), next };
  },
});

const show = defineRoute({
  method: 'get',
  path: '/v1/points/{id}',
  summary: 'A point, with every attempt at its steps',
  params: { id: idSchema },
  reply: pointDetailSchema,
  async handle({ db, params: { id } }) {
    const point = found(await findPoint(db, id), `point ${id}`);
    const { design } = await loadSweep(db, point.sweepId);
    const attempts = (await attemptsOf(db, id)).map(attemptResource);
    return { ...toPoint(point), sweep: point.sweepId, design, attempts };
  },
});

function attemptResource(record: AttemptRecord, index: number, all: AttemptRecord[]): Attempt {
  const { step, current, status, cached, key, worker, output, failure } = record;
  return {
    step,
    attempt: all.slice(0, index + 1).filter((other) => other.step === step).length,
    current,
    status,
    cached,
    key,
    worker,
    runtime: output?.runtime ?? {},
    artifacts: Object.keys(output?.artifacts ?? {}),
    ...(failure && {
      failure: {
        kind: failure.kind,
        message: failure.message,
        log_tail: failure.logTail,
        signal: failure.signal,
      },
    }),
    started_at: record.startedAt.toISOString(),
    finished_at: record.finishedAt?.toISOString() ?? null,
  };
}

export const stepParams = { id: idSchema, step: z.enum(stepNames) };
export const attemptQuery = {
  attempt: z.coerce.number().int().min(1).optional().describe('The default is the latest'),
};

export async function loadAttempt(
  db: Database,
  { id, step }: { id: string; step: StepName },
  attempt: number | undefined,
): Promise<AttemptRecord> {
  found(await findPoint(db, id), `point ${id}`);
  const ofStep = (await attemptsOf(db, id)).filter((record) => record.step === step);
  const which = attempt === undefined ? 'attempt' : `attempt ${attempt}`;
  return found(ofStep.at((attempt ?? 0) - 1), `${which} at ${step} of point ${id}`);
}

const FOLLOW_POLL_MS = 500;

const log = defineRoute({
  method: 'get',
  path: '/v1/points/{id}/steps/{step}/log',
  summary: "A step's log, also while it runs",
  params: stepParams,
  query: {
    ...attemptQuery,
    follow: z.stringbool().default(false).describe('Go on sending until the step has ended'),
  },
  streams: ['text/plain'],
  async handle({ db, params, query, response, signal }) {
    const { id, logId } = await loadAttempt(db, params, query.attempt);
    response.type('text/plain').flushHeaders();
    for (let position = 0; !signal.aborted;) {
      // Asked before reading, so that the last read comes after the last write.
      const goesOn = query.follow && (await isAttemptRunning(db, id));
      const chunks = await readLog(db, logId, position);
      position += chunks.length;
      for (const chunk of chunks) response.write(chunk);
      if (!goesOn) break;
      await sleep(FOLLOW_POLL_MS);
    }
    return undefined;
  },
});

const artifact = defineRoute({
  method: 'get',
  path: '/v1/points/{id}/steps/{step}/artifacts/{name}',
  summary: 'A file that a step made',
  params: { ...stepParams, name: z.string() },
  query: attemptQuery,
  streams: ['application/octet-stream'],
  async handle({ db, params, query, response }) {
    const files = new Map(
      Object.entries((await loadAttempt(db, params, query.attempt)).output?.artifacts ?? {}),
    );
    const others = [...files.keys()].join(', ') || 'none';
    const digest = found(
      files.get(params.name),
      `artifact ${quote(params.name)} (it has ${others})`,
    );
    const content = await getArtifact(db, digest);
    // A picture may hold users' names: the policy keeps it a picture when it is opened directly.
    response.set(
      'Content-Security-Policy',
      "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
    );
    response.attachment(params.name).end(content);
    return undefined;
  },
});

export const pointRoutes = [list, show, log, artifact];
