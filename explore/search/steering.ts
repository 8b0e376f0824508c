import { type Condition, holds } from '../sweep/conditions.ts';
import { dominanceRanks } from '../pareto/dominance.ts';
import type { Objective } from '../sweep/goals.ts';
import type { Metrics } from '../point/metrics.ts';
import { MEETS_CLOCK } from '../point/point.ts';
import { type Genome, isFeasible, type Observation, type SearchState } from './problem.ts';
import { propose } from './propose.ts';
import type { Search } from './settings.ts';

/** A point of a search's space that has ended. It has no metrics if it failed. */
export interface Trial {
  genome: Genome;
  identity: string;
  metrics: Metrics;
}

export interface SearchHistory extends Pick<SearchState, 'dimensions' | 'identify' | 'pending'> {
  search: Search;
  objectives: readonly Objective[];
  constraints: readonly Condition[];
  /** The sweep's own points that have ended. */
  trials: readonly Trial[];
  /** What earlier sweeps had measured in this space when the search began. */
  priors: readonly Trial[];
}

export interface Load {
  /** The points that the search has chosen so far. */
  chosen: number;
  /** Those that have not ended. */
  open: number;
  /** Open points none of whose steps has found a worker. */
  queued: number;
}

/**
 * How many points to choose now. Each one in flight is chosen without the others' results, so there
 * are only enough to keep a short queue: as workers take from it, the number finds its own level.
 */
export function pointsWanted({ budget, parallel }: Search, { chosen, open, queued }: Load): number {
  const mostOpen = parallel ?? Math.min(200, Math.max(4, Math.ceil(budget / 4)));
  const shortfall = parallel ? Infinity : Math.max(2, Math.ceil((open - queued) / 2)) - queued;
  return Math.max(0, Math.min(budget - chosen, mostOpen - open, shortfall));
}

/**
 * The best of the priors, with which a search opens so that its front has them. They are computed
 * already, and take at most half of the budget, spread along the first objective.
 */
export function openingPoints(history: SearchHistory): { genomes: Genome[]; leftOut: number } {
  const front = ranked(observe(history, history.priors))
    .filter(({ rank }) => rank === 1)
    .sort((a, b) => a.costs[0]! - b.costs[0]!);
  const count = Math.min(front.length, Math.floor(history.search.budget / 2));
  const stride = (front.length - 1) / Math.max(1, count - 1);
  return {
    genomes: Array.from({ length: count }, (_, index) => front[Math.round(index * stride)]!.genome),
    leftOut: front.length - count,
  };
}

/** The next points. There are fewer than `count` only once the sweep has the whole space. */
export function nextPoints(history: SearchHistory, count: number): Genome[] {
  const { search, dimensions, identify, pending, trials, priors } = history;
  const own = new Set([...trials.map(({ identity }) => identity), ...pending.map(identify)]);
  const others = observe(
    history,
    priors.filter(({ identity }) => !own.has(identity)),
  );
  const observations = [...others, ...observe(history, trials)];
  const untried = propose({ ...search, dimensions, identify, observations, pending, count });
  if (untried.length === count) return untried;

  const bestFirst = [
    ...ranked(others).sort((a, b) => a.rank - b.rank),
    ...others.filter((observation) => !isFeasible(observation)),
  ];
  return [...untried, ...bestFirst.slice(0, count - untried.length).map(({ genome }) => genome)];
}

function ranked(observations: Observation[]): (Observation & { rank: number })[] {
  const feasible = observations.filter(isFeasible);
  const ranks = dominanceRanks(feasible.map(({ costs }) => costs as number[]));
  return feasible.map((observation, index) => ({ ...observation, rank: ranks[index]! }));
}

function observe(history: SearchHistory, trials: readonly Trial[]): Observation[] {
  const { objectives, constraints } = history;
  const onMetrics = constraints.filter(({ metric }) => metric);
  // A point that misses its clock is left off fronts, so a search avoids it like any violation.
  const hasSlack = ({ metrics }: Trial) => metrics.slack_ns !== undefined;
  if (history.trials.some(hasSlack) || history.priors.some(hasSlack)) onMetrics.push(MEETS_CLOCK);
  return trials.map(({ genome, identity, metrics }): Observation => ({
    genome,
    identity,
    costs: objectives.map(({ metric, direction }) => {
      const value = metrics[metric];
      return value !== undefined && direction === 'max' ? -value : value;
    }),
    margins: onMetrics.map((condition) => marginOf(condition, metrics)),
  }));
}

/** The distance from the bound, negative on its wrong side, which may begin at the bound itself. */
function marginOf(condition: Condition, metrics: Metrics): number | undefined {
  const value = metrics[condition.metric!];
  if (value === undefined) return undefined;
  const distance = Math.abs(value - (condition.value as number));
  return holds(condition, { metrics }) ? distance : -Math.max(distance, Number.EPSILON);
}
