import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { reopenSweep, stopSweep } from '../../db/sweeps/lifecycle.ts';
import { createSweep, deleteEndedSweep, listSweeps, runOf } from '../../db/sweeps/sweeps.ts';
import { timingsOf } from '../../db/sweeps/timings.ts';
import { families } from '../../designs/registry.ts';
import { estimateRemaining } from '../../explore/sweep/estimate.ts';
import { stepNames } from '../../explore/sweep/flow.ts';
import { checkLimits, limitsSchema } from '../../explore/sweep/limits.ts';
import { parseInput } from '../../common/input-error.ts';
import { labelSchema, sweepSchemaOf, sweepStatuses } from '../../explore/sweep/sweep.ts';
import { paged, pageQuery } from '../http/paging.ts';
import { HttpError } from '../http/problem.ts';
import { idSchema, loadSweep, sweepResource, sweepResources } from '../resources.ts';
import { defineRoute } from '../http/route.ts';
import {
  dryRunSchema,
  estimateSchema,
  pageOf,
  rerunReplySchema,
  sweepSchema,
} from '../schemas/resources.ts';
import { dryRun, launch } from '../submission.ts';
import { admit } from '../../db/sweeps/admit.ts';

const params = { id: idSchema };
const flag = (description: string) => z.stringbool().default(false).describe(description);
const idempotencyKey = labelSchema
  .optional()
  .describe('A repeated request with the same key gets the same sweep');

const submit = defineRoute({
  method: 'post',
  path: '/v1/sweeps',
  summary: 'Submit a sweep',
  query: {
    dry_run: flag('Only check it, and count its points and cached steps (answers 200)'),
    resume: flag('If a sweep of an equal file is running, answer with that (200)'),
  },
  headers: { 'Idempotency-Key': idempotencyKey },
  body: sweepSchemaOf(families),
  status: 202,
  reply: z.union([sweepSchema, dryRunSchema]),
  async handle(call) {
    const { db, body: file, query, request, response } = call;
    const key = parseInput(idempotencyKey, request.get('Idempotency-Key'), 'Idempotency-Key');
    checkLimits(file.limits, call.caps);
    const space = await admit(db, file);
    if (query.dry_run) {
      response.status(200);
      return dryRun(call, file, space);
    }
    const sweep = await createSweep(db, { file, space, idempotencyKey: key, resume: query.resume });
    await launch(call, sweep);
    if (query.resume && !sweep.isNew) response.status(200);
    response.location(`/v1/sweeps/${sweep.id}`);
    return sweepResource(call, sweep);
  },
});

const list = defineRoute({
  method: 'get',
  path: '/v1/sweeps',
  summary: 'List sweeps, newest first',
  query: { status: z.enum(sweepStatuses).optional(), ...pageQuery },
  reply: pageOf(sweepSchema),
  async handle(call) {
    const { db } = call;
    const { status, limit, cursor } = call.query;
    const rows = await listSweeps(db, { status, from: cursor, limit: limit + 1 });
    const { items, next } = paged(rows, limit, (row) => row.ordinal);
    return { items: await sweepResources(call, items), next };
  },
});

const show = defineRoute({
  method: 'get',
  path: '/v1/sweeps/{id}',
  summary: "A sweep's status and counts",
  params,
  reply: sweepSchema,
  handle: async (call) => sweepResource(call, await loadSweep(call.db, call.params.id)),
});

const estimate = defineRoute({
  method: 'get',
  path: '/v1/sweeps/{id}/estimate',
  summary: 'How long a sweep will take yet, judged by its own steps so far',
  params,
  reply: estimateSchema,
  async handle({ db, params: { id } }) {
    const sweep = await loadSweep(db, id);
    if (sweep.status !== 'running') return { remaining_s: 0, at_least: false };
    return estimateRemaining({
      ...(await timingsOf(db, sweep)),
      budget: sweep.grows ? sweep.search?.budget : undefined,
      awaitsPromotion: sweep.grows && sweep.promote !== null,
    });
  },
});

const SHORTEST_POLL_MS = 250;
const KEEP_ALIVE_MS = 15_000;

const events = defineRoute({
  method: 'get',
  path: '/v1/sweeps/{id}/events',
  summary: 'Server-sent events `sweep`: the sweep whenever it changes, until it has ended',
  params,
  streams: ['text/event-stream'],
  async handle(call) {
    const { db, response, signal } = call;
    const { id } = call.params;
    let sent = { data: '', at: 0 };
    while (!signal.aborted) {
      const began = performance.now();
      const sweep = await sweepResource(call, await loadSweep(db, id));
      const data = JSON.stringify(sweep);
      if (!response.headersSent) response.type('text/event-stream').set('X-Accel-Buffering', 'no');
      if (data !== sent.data || began - sent.at > KEEP_ALIVE_MS) {
        response.write(data === sent.data ? ':\n\n' : `event: sweep\ndata: ${data}\n\n`);
        sent = { data, at: began };
      }
      if (sweep.status !== 'running') break;
      // Counting a large sweep takes a while, and watching should not slow it.
      await sleep(SHORTEST_POLL_MS + 10 * Math.min(performance.now() - began, 300));
    }
    return undefined;
  },
});

const cancel = defineRoute({
  method: 'post',
  path: '/v1/sweeps/{id}/cancel',
  summary: 'Stop a sweep, and keep its finished results',
  params,
  status: 202,
  reply: sweepSchema,
  async handle(call) {
    const { db, orchestrator } = call;
    const { id } = call.params;
    const sweep = await loadSweep(db, id);
    if (sweep.status === 'running') {
      await stopSweep(db, runOf(sweep), { status: 'cancelled' });
      // Only to empty the queues sooner: workers learn of the end from the database.
      await orchestrator.cancel(runOf(sweep)).catch(() => undefined);
    }
    return sweepResource(call, await loadSweep(db, id));
  },
});

const rerun = defineRoute({
  method: 'post',
  path: '/v1/sweeps/{id}/rerun',
  summary: 'Repeat failed steps and what follows them, and finish cancelled points',
  params,
  body: z.strictObject({
    step: z.enum(stepNames).optional().describe('Only where this step failed'),
    points: z.array(idSchema).min(1).optional().describe('Only these points'),
    limits: limitsSchema
      .optional()
      .describe('For that step of the reopened points, or else for all their steps'),
  }),
  status: 202,
  reply: rerunReplySchema,
  async handle(call) {
    const { db, params, body } = call;
    checkLimits(body.limits, call.caps);
    const { sweep, reopened } = await reopenSweep(db, (await loadSweep(db, params.id)).id, body);
    await launch(call, sweep);
    return { ...(await sweepResource(call, sweep)), reopened };
  },
});

const remove = defineRoute({
  method: 'delete',
  path: '/v1/sweeps/{id}',
  summary: 'Delete an ended sweep and its points. Cached results stay until they are collected',
  params,
  status: 204,
  async handle({ db, params }) {
    const { id } = await loadSweep(db, params.id);
    if (!(await deleteEndedSweep(db, id))) {
      throw new HttpError(409, 'The sweep is running, or awaits a verdict. Cancel it first.');
    }
  },
});

export const sweepRoutes = [submit, list, show, estimate, events, cancel, rerun, remove];
