import type { Costs } from '../pareto/costs.ts';
import { dominanceRanks } from '../pareto/dominance.ts';
import { hasFailed, isFeasible, isViolated, type Observation } from './problem.ts';

/** No population is larger, so later fronts are spared the sort by crowding. */
const MOST_CROWDED = 200;

/**
 * The observations from best to worst, by Deb's constrained domination: the feasible ones by
 * dominance rank and then by crowding, the others by how much they violate, and failures last.
 */
export function bestFirst(observations: readonly Observation[]): Observation[] {
  const infeasible = observations.filter(({ margins }) => margins.some(isViolated));
  return [
    ...byRankAndCrowding(observations.filter(isFeasible)),
    ...byViolation(infeasible),
    ...observations.filter(hasFailed),
  ];
}

function byRankAndCrowding(feasible: Observation[]): Observation[] {
  const fronts: Observation[][] = [];
  dominanceRanks(feasible.map(({ costs }) => costs as Costs)).forEach((rank, index) => {
    (fronts[rank - 1] ??= []).push(feasible[index]!);
  });
  let placed = 0;
  return fronts.flatMap((front) => {
    if (placed >= MOST_CROWDED) return front;
    placed += front.length;
    const distances = crowdingDistances(front.map(({ costs }) => costs as Costs));
    return ascendingBy(front, (index) => -distances[index]!);
  });
}

/** For each row, the sides of the box between its neighbours. The extremes have the most room. */
function crowdingDistances(rows: Costs[]): number[] {
  const distances = rows.map(() => 0);
  const width = rows[0]!.length;
  for (let objective = 0; objective < width; objective++) {
    const cost = (index: number) => rows[index]![objective]!;
    const order = ascendingBy([...rows.keys()], cost);
    const range = cost(order.at(-1)!) - cost(order[0]!);
    if (range === 0) continue;
    order.forEach((index, place) => {
      const [before, after] = [order[place - 1], order[place + 1]];
      const isExtreme = before === undefined || after === undefined;
      distances[index]! += isExtreme ? width : (cost(after) - cost(before)) / range;
    });
  }
  return distances;
}

/** Constraints have different units, so each violation counts as a share of its kind's largest. */
function byViolation(infeasible: Observation[]): Observation[] {
  const violations = infeasible.map(({ margins }) =>
    margins.map((margin) => (isViolated(margin) ? Math.min(-margin!, Number.MAX_VALUE) : 0)),
  );
  const largest: number[] = [];
  for (const row of violations) {
    row.forEach((violation, at) => (largest[at] = Math.max(largest[at] ?? 0, violation)));
  }
  const totals = violations.map((row) =>
    row.reduce((sum, violation, at) => sum + (violation && violation / largest[at]!), 0),
  );
  return ascendingBy(infeasible, (index) => totals[index]!);
}

function ascendingBy<Item>(items: Item[], keyAt: (index: number) => number): Item[] {
  return [...items.keys()].sort((a, b) => keyAt(a) - keyAt(b)).map((index) => items[index]!);
}
