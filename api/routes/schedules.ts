import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Database } from '../../db/database.ts';
import { digestOf } from '../../common/digest.ts';
import { listPoints, toPoint } from '../../db/sweeps/points.ts';
import { beginRegression, listRegressions } from '../../db/schedules/regressions.ts';
import {
  baselineOf,
  createSchedule,
  deleteSchedule,
  findSchedule,
  listSchedules,
  pinBaseline,
  replaceSweep,
  setSchedulePaused,
} from '../../db/schedules/schedules.ts';
import type { ScheduleRow } from '../../db/schema.ts';
import { findSweep } from '../../db/sweeps/sweeps.ts';
import { families } from '../../designs/registry.ts';
import { InputError } from '../../common/input-error.ts';
import { checkCron } from '../../explore/regression/cron.ts';
import { checkTolerances, labelOf } from '../../explore/regression/regression.ts';
import { pointSchema } from '../../explore/point/point.ts';
import { refuseFailures } from '../../explore/regression/verdict.ts';
import { learns } from '../../explore/search/settings.ts';
import { findFamily } from '../../explore/sweep/family.ts';
import { withLaterSettings } from '../../explore/sweep/later-settings.ts';
import { checkLimits } from '../../explore/sweep/limits.ts';
import { familyNamed, type Space } from '../../explore/sweep/space.ts';
import { labelSchema, type SweepFile, sweepSchemaOf } from '../../explore/sweep/sweep.ts';
import { found, HttpError } from '../http/problem.ts';
import { regressionResource } from '../regression-resource.ts';
import {
  allowFailuresSchema,
  regressionSchema,
  type Schedule,
  scheduleNameSchema,
  scheduleSchema,
  tolerancesSchema,
} from '../schemas/regressions.ts';
import { idSchema } from '../resources.ts';
import { type ApiServices, defineRoute } from '../http/route.ts';
import { pageOf } from '../schemas/resources.ts';
import { dropTemporalSchedule, syncTemporalSchedule } from '../background/temporal-schedules.ts';
import { admit } from '../../db/sweeps/admit.ts';

const params = { name: scheduleNameSchema };

export async function loadSchedule(db: Database, name: string): Promise<ScheduleRow> {
  return found(await findSchedule(db, { name }), `schedule ${name}`);
}

export async function scheduleResource(
  { db, orchestrator }: ApiServices,
  name: string,
): Promise<Schedule> {
  const row = await loadSchedule(db, name);
  const { cron, paused, tolerances, baselineSweepId, baselineAcceptedAt } = row;
  const due = await syncTemporalSchedule({ db, orchestrator }, row);
  const [latest] = await listRegressions(db, { scheduleName: name, limit: 1 });
  return {
    name,
    cron,
    time_zone: row.timeZone,
    paused,
    tolerances,
    timeout_s: row.timeoutS,
    sweep: row.file,
    frozen: row.frozen,
    stored_at: (row.updatedAt ?? row.createdAt).toISOString(),
    baseline: baselineAcceptedAt && {
      sweep: baselineSweepId!,
      accepted_at: baselineAcceptedAt.toISOString(),
    },
    next_runs: paused ? [] : due.slice(0, 3).map((time) => time.toISOString()),
    latest: latest?.scheduleId === row.id ? regressionResource(latest) : null,
    created_at: row.createdAt.toISOString(),
  };
}

/** Temporal's server wants a zone in its own letter case, which Intl gives. */
function timeZoneNamed(name: string): string {
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions();
    if (/^[a-z]/i.test(timeZone))
      return timeZone.toLowerCase() === name.toLowerCase() ? timeZone : name;
  } catch {
    // Refused below.
  }
  throw InputError.at('time_zone', `must be an IANA name such as Europe/Oslo (got "${name}")`);
}

/** The points of an ended sweep that stand for those of `space`, and for its promoted front. */
async function baselineFrom(db: Database, sweepId: string, space: Space) {
  const sweep = await findSweep(db, sweepId);
  if (!sweep) throw InputError.at('baseline', `there is no sweep ${sweepId}`);
  const family = findFamily(sweep.design, families);
  const rows = new Map(
    (await listPoints(db, sweepId)).flatMap((row) => [
      [row.configurationDigest, row] as const,
      // A sweep of an earlier release lacks the settings that came after it.
      ...(family ? [[digestOf(withLaterSettings(row, family)), row] as const] : []),
    ]),
  );
  const { configurations, promote } = space;
  if (promote && (sweep.promote !== promote || sweep.grows)) {
    throw InputError.at('baseline', `that sweep has not taken its front to depth ${promote}`);
  }
  const promoted = (promote ? configurations : [])
    .map((point) => ({ ...point, flow: { ...point.flow, depth: promote! } }))
    .filter((point) => rows.has(digestOf(point)));
  const points = [...configurations, ...promoted].map((configuration) => {
    const row = rows.get(digestOf(configuration));
    if (row && ['succeeded', 'failed', 'pruned'].includes(row.status)) return toPoint(row);
    const label = labelOf(configuration, space.swept);
    throw InputError.at('baseline', `that sweep has no result for ${label}`);
  });
  return { sweepId, points };
}

type Admission = Pick<ApiServices, 'db' | 'caps'>;

function admitScheduled({ db, caps }: Admission, file: SweepFile): Promise<Space> {
  checkLimits(file.limits, caps, 'sweep.limits');
  if (learns(file.search)) {
    const reason = 'a regression compares the same points every time';
    throw InputError.at('sweep.search.strategy', `must be grid or random: ${reason}`);
  }
  return admit(db, file);
}

const sources = {
  sweep: sweepSchemaOf(families, 'sweep'),
  frozen: z
    .array(z.string().max(10_000))
    .default([])
    .describe("The paths that the sweep's uploads were copied from, to remind people of"),
};

async function update(
  services: Admission,
  schedule: ScheduleRow,
  file: SweepFile,
  frozen: string[],
) {
  const { design } = await admitScheduled(services, file);
  const before = familyNamed(schedule.file.design, families).name;
  if (design !== before) {
    throw InputError.at('sweep.design', `must stay ${before}, which its history is of`);
  }
  await replaceSweep(services.db, schedule.id, { file, frozen });
}

const create = defineRoute({
  method: 'post',
  path: '/v1/schedules',
  summary: 'Schedule a regression',
  body: z.strictObject({
    name: scheduleNameSchema,
    ...sources,
    cron: labelSchema.describe('Minute, hour, day, month and weekday: 0 2 * * *'),
    time_zone: labelSchema.default('UTC'),
    tolerances: tolerancesSchema.default({}),
    timeout_s: z
      .int()
      .min(1)
      .max(7 * 86_400)
      .default(20 * 3600)
      .describe('A longer run is stopped, and fails'),
    baseline: idSchema.optional().describe('A sweep to accept as the first baseline'),
    allow_failures: allowFailuresSchema,
    paused: z.boolean().default(false),
  }),
  status: 201,
  reply: scheduleSchema,
  async handle(call) {
    const { db, orchestrator, body } = call;
    const { name, sweep: file, cron, tolerances, paused, timeout_s: timeoutS } = body;
    const timeZone = timeZoneNamed(body.time_zone);
    checkCron(cron);
    checkTolerances(tolerances);
    const space = await admitScheduled(call, file);
    const baseline = body.baseline && (await baselineFrom(db, body.baseline, space));
    if (baseline && !body.allow_failures) refuseFailures(baseline.points, 'baseline');

    // Only Temporal can judge the cron expression, so the row waits for its word.
    await db.transaction(async (tx) => {
      const row = await createSchedule(tx, {
        name,
        file,
        frozen: body.frozen,
        cron,
        asCrontab: true,
        timeZone,
        tolerances,
        timeoutS,
        paused,
      });
      if (!row) throw new HttpError(409, `There is a schedule ${name} already.`);
      if (baseline) await pinBaseline(tx, row.id, baseline);
      if ((await syncTemporalSchedule({ db: tx, orchestrator }, row)).length > 0) return;
      await dropTemporalSchedule(orchestrator, row);
      throw InputError.at('cron', 'is never due');
    });
    call.response.location(`/v1/schedules/${name}`);
    return scheduleResource(call, name);
  },
});

const list = defineRoute({
  method: 'get',
  path: '/v1/schedules',
  summary: 'List schedules, each with its latest verdict',
  reply: pageOf(scheduleSchema),
  async handle(call) {
    const rows = await listSchedules(call.db);
    return {
      items: await Promise.all(rows.map(({ name }) => scheduleResource(call, name))),
      next: null,
    };
  },
});

const show = defineRoute({
  method: 'get',
  path: '/v1/schedules/{name}',
  summary: 'One schedule',
  params,
  reply: scheduleSchema,
  handle: (call) => scheduleResource(call, call.params.name),
});

const replace = defineRoute({
  method: 'post',
  path: '/v1/schedules/{name}/update',
  summary: "Replace a schedule's sweep, and keep its baseline and history",
  params,
  body: z.strictObject(sources),
  reply: scheduleSchema,
  async handle(call) {
    const { db, params, body } = call;
    await update(call, await loadSchedule(db, params.name), body.sweep, body.frozen);
    return scheduleResource(call, params.name);
  },
});

const baseline = defineRoute({
  method: 'get',
  path: '/v1/schedules/{name}/baseline',
  summary: "The points of a schedule's baseline",
  params,
  reply: pageOf(pointSchema),
  async handle({ db, params: { name } }) {
    return { items: await baselineOf(db, (await loadSchedule(db, name)).id), next: null };
  },
});

const pauseAndResume = (['pause', 'resume'] as const).map((verb) =>
  defineRoute({
    method: 'post',
    path: `/v1/schedules/{name}/${verb}`,
    summary: verb === 'pause' ? 'Start no runs until resumed' : 'Start runs again',
    params,
    reply: scheduleSchema,
    async handle(call) {
      const { id, name } = await loadSchedule(call.db, call.params.name);
      await setSchedulePaused(call.db, id, verb === 'pause');
      return scheduleResource(call, name);
    },
  }),
);

const trigger = defineRoute({
  method: 'post',
  path: '/v1/schedules/{name}/trigger',
  summary:
    'Start a run now, also while paused. If one of the same file and uploads is running, answer with that',
  params,
  body: z.strictObject({
    ...sources,
    sweep: sources.sweep.optional().describe('Update the schedule to this first'),
  }),
  status: 202,
  reply: regressionSchema,
  async handle({ db, caps, orchestrator, params: { name }, body, response }) {
    // In one transaction, so that two triggers at once each run their own sweep.
    const begun = await db.transaction(async (tx) => {
      const row = await loadSchedule(tx, name);
      if (body.sweep) await update({ db: tx, caps }, row, body.sweep, body.frozen);
      return beginRegression(tx, row.id, `regression-${row.id}-${randomUUID()}`);
    });
    const { schedule, regression } = found(begun, `schedule ${name}`);
    // If Temporal cannot be reached, the reconciler starts it later.
    await orchestrator.startRegression(schedule, regression.workflowId).catch(() => undefined);
    response.location(`/v1/regressions/${regression.id}`);
    return regressionResource(regression);
  },
});

const remove = defineRoute({
  method: 'delete',
  path: '/v1/schedules/{name}',
  summary: 'Delete a schedule and stop its run. Past verdicts stay',
  params,
  status: 204,
  async handle({ db, orchestrator, params: { name } }) {
    const schedule = await loadSchedule(db, name);
    // The row goes first and stays locked, so that a sync at this moment cannot undo the drop.
    await db.transaction(async (tx) => {
      await deleteSchedule(tx, schedule.id);
      await dropTemporalSchedule(orchestrator, schedule);
    });
  },
});

export const scheduleRoutes = [
  create,
  list,
  show,
  replace,
  baseline,
  ...pauseAndResume,
  trigger,
  remove,
];
