import type { ScreenedCohort } from './cohorts.ts';
import { admits, type Condition } from '../sweep/conditions.ts';
import { type ExclusionReason, type FrontQuery, metricsOf } from './front.ts';
import { MEETS_CLOCK, MISSED_CLOCK } from '../point/point.ts';
import { valueAt } from '../sweep/settings.ts';

/** A point that is off a front for the conditions that it misses. */
interface Miss {
  key: string;
  reason: ExclusionReason;
  missed: { condition: string; actual: unknown }[];
}

const MOST_MISSES = 5;

/**
 * The points that came nearest to being candidates: those that miss the fewest conditions, and of
 * those the ones that miss by least. Each gap counts as a share of the widest for its condition.
 */
export function nearestMisses(cohorts: ScreenedCohort[], query: FrontQuery): Miss[] {
  const widest = new Map<Condition, number>();
  const all = cohorts.flatMap((cohort) => missesOf(cohort, query));
  for (const { gaps } of all) {
    for (const { condition, gap } of gaps) {
      widest.set(condition, Math.max(widest.get(condition) ?? Number.MIN_VALUE, gap ?? 0));
    }
  }

  type Scored = (typeof all)[number] & { distance: number };
  const byNearness = (a: Scored, b: Scored) =>
    a.gaps.length - b.gaps.length ||
    a.distance - b.distance ||
    (a.cohort.keyOf(a.member) < b.cohort.keyOf(b.member) ? -1 : 1);
  let nearest: Scored[] = [];
  for (const { cohort, member, gaps } of all) {
    const distance = gaps.reduce(
      (sum, { condition, gap }) => sum + (gap === undefined ? 1 : gap / widest.get(condition)!),
      0,
    );
    const scored = { cohort, member, gaps, distance };
    if (nearest.length === MOST_MISSES && byNearness(scored, nearest.at(-1)!) > 0) continue;
    nearest = [...nearest, scored].sort(byNearness).slice(0, MOST_MISSES);
  }
  return nearest.map(({ cohort, member, gaps }) => ({
    key: cohort.keyOf(member),
    reason: cohort.whyExcluded(member)!,
    missed: gaps.map(({ condition, actual }) => ({ condition: condition.text, actual })),
  }));
}

/** A pruned point is judged by what it did measure. Any other needs every figure of the query. */
function missesOf(cohort: ScreenedCohort, query: FrontQuery) {
  const isPruned = cohort.status === 'pruned';
  if (!isPruned && cohort.status !== 'succeeded') return [];
  const needed = isPruned ? [] : metricsOf(query).map(cohort.columnOf);
  const conditions = [
    ...query.where,
    ...(cohort.flags.includes(MISSED_CLOCK) ? [MEETS_CLOCK] : []),
  ];
  const readers = conditions.map((condition) => {
    const column = condition.metric && cohort.columnOf(condition.metric);
    return { condition, column, shared: valueAt(cohort, condition.path) ?? null };
  });

  const misses = [];
  for (let member = 0; member < cohort.size; member++) {
    if (needed.some((column) => Number.isNaN(column[member]))) continue;
    const gaps = [];
    for (const { condition, column, shared } of readers) {
      const actual = column ? column[member] : shared;
      if (Number.isNaN(actual) || admits(condition, actual)) continue;
      if (isPruned && condition.path.startsWith('methods.') && actual === null) continue;
      gaps.push({ condition, actual, gap: gapOf(condition, actual) });
    }
    if (gaps.length > 0) misses.push({ cohort, member, gaps });
  }
  return misses;
}

/** Nothing where a miss has no size, as for `multiplier = lmul`. */
function gapOf({ operator, value }: Condition, actual: unknown): number | undefined {
  const hasSize = operator !== '!=' && typeof actual === 'number' && typeof value === 'number';
  return hasSize ? Math.abs(actual - value) : undefined;
}
