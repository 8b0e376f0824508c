import { z } from 'zod';
import { pointsLike } from '../../db/sweeps/history.ts';
import { listPoints, toPoint } from '../../db/sweeps/points.ts';
import { listRegressions } from '../../db/schedules/regressions.ts';
import { baselineOf } from '../../db/schedules/schedules.ts';
import type { Point } from '../../explore/point/point.ts';
import { labelOf } from '../../explore/regression/regression.ts';
import { paged, pageQuery } from '../http/paging.ts';
import { regressionResource } from '../regression-resource.ts';
import { historySchema, scheduleNameSchema } from '../schemas/regressions.ts';
import { loadSweep } from '../resources.ts';
import { defineRoute } from '../http/route.ts';
import { loadSchedule } from './schedules.ts';

function figuresOf(point: Point | undefined) {
  if (!point) return null;
  const { id, status, metrics, methods, flags } = point;
  return { id, status, metrics, methods, flags };
}

export const historyRoute = defineRoute({
  method: 'get',
  path: '/v1/schedules/{name}/history',
  summary: "Each point's metrics over a schedule's latest runs",
  params: { name: scheduleNameSchema },
  query: {
    runs: z.coerce.number().int().min(1).max(400).default(30).describe('How many runs back'),
    label: z
      .string()
      .default('')
      .describe('Only points whose label has all these terms: size=8 multiplier=lmul'),
    ...pageQuery,
    limit: z.coerce.number().int().min(1).max(100).default(100),
  },
  reply: historySchema,
  async handle({ db, params: { name }, query }) {
    const schedule = await loadSchedule(db, name);
    // A deleted schedule of the same name may have left verdicts on another sweep file.
    const runs = (await listRegressions(db, { scheduleName: name, limit: query.runs }))
      .filter(({ scheduleId, verdict }) => scheduleId === schedule.id && verdict !== 'running')
      .reverse()
      .map(regressionResource);
    const sweepIds = runs.flatMap(({ sweep }) => sweep ?? []);
    if (sweepIds.length === 0) return { runs, objectives: [], items: [], next: null };

    const { id, swept, objectives } = await loadSweep(db, sweepIds.at(-1)!);
    const terms = query.label.split(' ').filter(Boolean);
    const limit = terms.length > 0 ? undefined : query.limit + 1;
    const matching = (await listPoints(db, id, { from: query.cursor, limit })).filter((row) => {
      const label = labelOf(row, swept).split(' ');
      return terms.every((term) => label.includes(term));
    });
    const { items: rows, next } = paged(matching, query.limit, ({ position }) => position);
    const newest = rows.map(toPoint);

    const byLabel = (points: Point[]) =>
      new Map(points.map((point) => [labelOf(point, swept), point]));
    const baseline = byLabel(await baselineOf(db, schedule.id));
    const alike = await pointsLike(db, sweepIds, swept, newest);
    const ofRuns = runs.map(({ sweep }) =>
      byLabel(alike.filter(({ sweepId }) => sweepId === sweep).map(toPoint)),
    );
    const items = [...byLabel(newest).keys()].map((label) => ({
      label,
      baseline: figuresOf(baseline.get(label)),
      points: ofRuns.map((points) => figuresOf(points.get(label))),
    }));
    return { runs, objectives, items, next };
  },
});
