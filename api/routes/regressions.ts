import { z } from 'zod';
import { listPoints, toPoint } from '../../db/sweeps/points.ts';
import { findRegression, listRegressions } from '../../db/schedules/regressions.ts';
import { pinBaseline } from '../../db/schedules/schedules.ts';
import { failuresIn, verdicts } from '../../explore/regression/verdict.ts';
import { paged, pageQuery } from '../http/paging.ts';
import { found, HttpError } from '../http/problem.ts';
import { junitReport, markdownReport } from '../../explore/regression/reports.ts';
import { regressionResource } from '../regression-resource.ts';
import {
  allowFailuresSchema,
  regressionDetailSchema,
  regressionSchema,
  scheduleNameSchema,
  scheduleSchema,
} from '../schemas/regressions.ts';
import { idSchema } from '../resources.ts';
import { defineRoute } from '../http/route.ts';
import { pageOf } from '../schemas/resources.ts';
import { scheduleResource } from './schedules.ts';

const list = defineRoute({
  method: 'get',
  path: '/v1/regressions',
  summary: 'List the runs of schedules, newest first',
  query: {
    schedule: scheduleNameSchema.optional(),
    verdict: z.enum(verdicts).optional(),
    ...pageQuery,
  },
  reply: pageOf(regressionSchema),
  async handle({ db, query: { schedule, verdict, limit, cursor } }) {
    const filter = { scheduleName: schedule, verdict, from: cursor, limit: limit + 1 };
    const { items, next } = paged(await listRegressions(db, filter), limit, (row) => row.ordinal);
    return { items: items.map(regressionResource), next };
  },
});

const show = defineRoute({
  method: 'get',
  path: '/v1/regressions/{id}',
  summary: "A run's verdict, with the findings for each point",
  params: { id: idSchema },
  query: { format: z.enum(['json', 'markdown', 'junit']).default('json') },
  reply: regressionDetailSchema,
  streams: ['text/markdown', 'application/xml'],
  async handle({ db, params: { id }, query: { format }, response }) {
    const row = found(await findRegression(db, id), `regression ${id}`);
    const detail = { ...regressionResource(row), checks: row.checks };
    if (format === 'json') return detail;
    if (format === 'markdown') response.type('text/markdown').write(markdownReport(detail));
    else response.type('application/xml').write(junitReport(detail));
    return undefined;
  },
});

const accept = defineRoute({
  method: 'post',
  path: '/v1/regressions/{id}/accept',
  summary: "Make this run its schedule's baseline",
  params: { id: idSchema },
  body: z.strictObject({ allow_failures: allowFailuresSchema }),
  reply: scheduleSchema,
  async handle(call) {
    const { db, params, body } = call;
    const { scheduleId, scheduleName, sweepId } = found(
      await findRegression(db, params.id),
      `regression ${params.id}`,
    );
    if (!scheduleId) throw new HttpError(409, `The schedule ${scheduleName} was deleted.`);
    if (!sweepId) throw new HttpError(409, 'This run has no sweep to take figures from.');
    const points = (await listPoints(db, sweepId)).map(toPoint);
    const unfinished = points.filter(({ status }) =>
      ['pending', 'running', 'cancelled'].includes(status),
    );
    if (unfinished.length > 0) {
      throw new HttpError(409, `${unfinished.length} of this run's points have no result.`);
    }
    const failures = !body.allow_failures && failuresIn(points);
    if (failures) throw new HttpError(409, `This run is not accepted: ${failures}.`);
    await pinBaseline(db, scheduleId, { sweepId, points });
    return scheduleResource(call, scheduleName);
  },
});

export const regressionRoutes = [list, show, accept];
