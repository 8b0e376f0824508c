import { dominanceRanks, nonDominatedOf } from './dominance.ts';
import {
  exclusionTest,
  type ExclusionReason,
  exclusionReasons,
  type FrontQuery,
  signOf,
  tolerancesOf,
  type Traits,
} from './front.ts';
import type { Objective } from '../sweep/goals.ts';
import type { MetricName } from '../point/metrics.ts';

export type Figure = MetricName | 'period_ns';

/**
 * Points that a query can tell apart by their figures alone. A hundred thousand points usually make
 * a few cohorts, so each point costs a few numbers and no object. The traits are those of one
 * member: the others may differ in parameters that the query does not name.
 */
export interface Cohort extends Traits {
  size: number;
  /** Names a member, in whichever way the points were read. */
  keyOf: (member: number) => string;
  /** A figure of each member, NaN where it has none. Only what the query needs is there. */
  columnOf: (figure: Figure) => Float64Array;
}

export interface ScreenedCohort extends Cohort {
  whyExcluded: (member: number) => ExclusionReason | undefined;
  /** The members that are not excluded. */
  candidates: number[];
  excluded: Record<ExclusionReason, number>;
}

/** Points that are compared with one another, and how they came out. */
export interface Field {
  cohorts: ScreenedCohort[];
  /** The candidates of the ranks that were asked for. */
  ranked: { key: string; rank: number }[];
  dominated: number;
  excluded: Record<ExclusionReason, number>;
}

const countsBy = (countOf: (reason: ExclusionReason) => number) =>
  Object.fromEntries(exclusionReasons.map((reason) => [reason, countOf(reason)])) as Record<
    ExclusionReason,
    number
  >;

export function screen(cohort: Cohort, query: FrontQuery): ScreenedCohort {
  const whyExcluded = exclusionTest(cohort, query, cohort.columnOf);
  const candidates: number[] = [];
  const excluded = countsBy(() => 0);
  for (let member = 0; member < cohort.size; member++) {
    const reason = whyExcluded(member);
    if (reason) excluded[reason]++;
    else candidates.push(member);
  }
  return { ...cohort, whyExcluded, candidates, excluded };
}

export function fieldOf(cohorts: ScreenedCohort[], query: FrontQuery, deepestRank: number): Field {
  const count = cohorts.reduce((sum, { candidates }) => sum + candidates.length, 0);
  const costs = query.objectives.map((objective) => costColumn(cohorts, objective, count));
  const ranks = ranksOf(costs, tolerancesOf(query), deepestRank);

  const ranked: Field['ranked'] = [];
  let row = 0;
  for (const { candidates, keyOf } of cohorts) {
    for (let at = 0; at < candidates.length; at++) {
      const rank = ranks[row++]!;
      if (rank <= deepestRank) ranked.push({ key: keyOf(candidates[at]!), rank });
    }
  }
  return {
    cohorts,
    ranked,
    dominated: count - ranked.filter(({ rank }) => rank === 1).length,
    excluded: countsBy((reason) => cohorts.reduce((sum, one) => sum + one.excluded[reason], 0)),
  };
}

function costColumn(cohorts: ScreenedCohort[], objective: Objective, count: number): Float64Array {
  const costs = new Float64Array(count);
  const sign = signOf(objective);
  let row = 0;
  for (const { candidates, columnOf } of cohorts) {
    const figures = columnOf(objective.metric);
    for (let at = 0; at < candidates.length; at++) costs[row++] = sign * figures[candidates[at]!]!;
  }
  return costs;
}

/** Right down to `deepestRank`. The front alone is much quicker to find than all ranks. */
function ranksOf(
  columns: Float64Array[],
  tolerances: number[],
  deepestRank: number,
): ArrayLike<number> {
  const { length } = columns[0]!;
  const row = columns.map(() => NaN);
  const rowAt = (index: number) => {
    for (let at = 0; at < columns.length; at++) row[at] = columns[at]![index]!;
    return row;
  };
  if (deepestRank > 1) {
    const rows = Array.from({ length }, (_, index) => rowAt(index).slice());
    return dominanceRanks(rows, tolerances);
  }
  const ranks = new Uint8Array(length).fill(2);
  for (const index of nonDominatedOf(length, rowAt, tolerances)) ranks[index] = 1;
  return ranks;
}
