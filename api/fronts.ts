import { pointsWithKeys } from '../db/sweeps/cohorts.ts';
import type { Database } from '../db/database.ts';
import type { PointKeys } from '../db/sweeps/point-keys.ts';
import { toPoint } from '../db/sweeps/points.ts';
import type { Field } from '../explore/pareto/cohorts.ts';
import { lexicographic } from '../explore/pareto/costs.ts';
import { kneeOf, measureFront } from '../explore/pareto/front-measures.ts';
import { costsOf, type FrontQuery, metricsOf } from '../explore/pareto/front.ts';
import { dramWarnings, powerWarnings, shareWarnings } from '../explore/sweep/goals.ts';
import type { Metrics } from '../explore/point/metrics.ts';
import { nearestMisses } from '../explore/pareto/misses.ts';
import type { FrontResource } from './schemas/fronts.ts';
import { HttpError } from './http/problem.ts';

export interface FrontRequest extends FrontQuery {
  /** What was given of the hypervolume's reference point. */
  reference: Metrics;
  /** Those that hold whatever the answer is. */
  warnings: string[];
  keys: PointKeys;
}

const MOST_ITEMS = 100_000;

/** The reply for each field. Only the points that the replies show are read whole. */
export async function answerFronts(
  tx: Database,
  fields: Field[],
  request: FrontRequest,
  deepestRank = 1,
): Promise<FrontResource[]> {
  const choices = fields.map((field) => ({
    field,
    shown: field.ranked.filter(({ rank }) => rank <= deepestRank),
    misses: field.ranked.length === 0 ? nearestMisses(field.cohorts, request) : [],
  }));
  if (choices.some(({ shown }) => shown.length > MOST_ITEMS)) {
    throw new HttpError(
      422,
      `The answer would have more than ${MOST_ITEMS} points. ` +
        'Ask for fewer ranks or objectives, or narrow it with where.',
    );
  }
  const wanted = choices.flatMap(({ shown, misses }) =>
    [...shown, ...misses].map(({ key }) => key),
  );
  const rows = await pointsWithKeys(tx, request.keys, wanted);

  const { objectives, reference } = request;
  return choices.map(({ field, shown, misses }) => {
    const sorted = shown
      .map(({ key, rank }) => {
        const row = rows.get(key)!;
        return { row, rank, costs: costsOf(row.metrics, objectives) };
      })
      .sort(
        (a, b) =>
          a.rank - b.rank ||
          lexicographic(a.costs, b.costs) ||
          a.row.position - b.row.position ||
          (a.row.id < b.row.id ? -1 : 1),
      );
    const front = sorted.filter(({ rank }) => rank === 1);
    const figures = front.map(({ row }) => row.metrics);
    const measured = front.length > 0 ? measureFront(figures, objectives, reference) : undefined;
    return {
      items: sorted.map(({ row, rank }) => ({ ...toPoint(row), rank })),
      objectives,
      dominated: field.dominated,
      excluded: field.excluded,
      knee: measured ? front[kneeOf(front.map(({ costs }) => costs))]!.row.id : null,
      hypervolume: measured?.hypervolume ?? null,
      nearest_misses: misses.map(({ key, ...miss }) => ({ ...toPoint(rows.get(key)!), ...miss })),
      warnings: [
        ...new Set([...request.warnings, ...shareWarnings(request.where)]),
        ...clockWarnings(field, request),
        ...dramWarnings(
          objectives.map(({ metric }) => metric),
          figures,
        ),
        ...(measured?.warnings ?? absenceWarnings(field, request)),
      ],
    };
  });
}

function clockWarnings({ cohorts }: Field, { objectives }: FrontQuery): string[] {
  const metrics = objectives.map(({ metric }) => metric);
  if (!metrics.includes('power_mw')) return [];
  const periods = cohorts.flatMap(({ candidates, columnOf }) => {
    const column = columnOf('period_ns');
    return candidates.map((member) => column[member]!);
  });
  return powerWarnings(metrics, periods);
}

/** For an empty front: a point that lacks a metric is no near miss, so this names the metric. */
function absenceWarnings({ cohorts, excluded }: Field, query: FrontQuery): string[] {
  if (excluded.missing_metric === 0) return [];
  const lacking = cohorts.filter((cohort) => cohort.excluded.missing_metric > 0);
  const absent = metricsOf(query).filter((metric) =>
    lacking.some(({ columnOf }) => columnOf(metric).some(Number.isNaN)),
  );
  return [`Finished points lack ${absent.join(' or ')}.`];
}
