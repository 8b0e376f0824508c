import { type Costs, extentOf } from './costs.ts';
import { costsOf, signOf } from './front.ts';
import type { Objective } from '../sweep/goals.ts';
import { hypervolumeWithin } from './hypervolume.ts';
import type { Metrics } from '../point/metrics.ts';

/**
 * The index of a front's knee. With each objective scaled from 0 at the front's best to 1 at its
 * worst, that is the row with the least sum: for two objectives, the one farthest below the line
 * between the front's ends. Of equal sums the most even wins, and then the first.
 */
export function kneeOf(front: readonly Costs[]): number {
  const { best, worst } = extentOf(front);
  let knee = { index: 0, sum: Infinity, largest: Infinity };
  front.forEach((row, index) => {
    const scaled = row.map((cost, at) => (cost - best[at]!) / (worst[at]! - best[at]! || 1));
    const sum = scaled.reduce((total, share) => total + share);
    const largest = Math.max(...scaled);
    const isTie = Math.abs(sum - knee.sum) < 1e-12;
    if (isTie ? largest < knee.largest : sum < knee.sum) knee = { index, sum, largest };
  });
  return knee.index;
}

interface Hypervolume {
  value: number;
  normalized: number;
  reference: Record<string, number>;
  ideal: Record<string, number>;
}

/** Of the front's range. Without it, the ends of a front would add nothing to its hypervolume. */
const MARGIN = 0.1;

/** A query holds up its server for this many, some tenths of a second, at most. */
const MOST_COMPARISONS = 10_000_000;

/** The hypervolume of a front of one point or more. `given` may fix parts of the reference. */
export function measureFront(
  front: readonly Metrics[],
  objectives: Objective[],
  given: Metrics,
): { hypervolume: Hypervolume | null; warnings: string[] } {
  const rows = front.map((metrics) => costsOf(metrics, objectives));
  const { best, worst } = extentOf(rows);
  const reference = objectives.map((objective, at) => {
    const fixed = given[objective.metric];
    if (fixed !== undefined) return signOf(objective) * fixed;
    return worst[at]! + MARGIN * (worst[at]! - best[at]! || Math.abs(worst[at]!) || 1);
  });

  const none = (why: string) => ({ hypervolume: null, warnings: [`No hypervolume: ${why}.`] });
  const value = hypervolumeWithin(MOST_COMPARISONS, rows, reference);
  if (value === undefined) {
    const size = `${rows.length} points in ${objectives.length} objectives`;
    return none(`an exact one would take too long for a front of ${size}`);
  }
  const isReached = rows.some((row) => row.every((cost, at) => cost < reference[at]!));
  const box = reference.reduce((volume, cost, at) => volume * (cost - best[at]!), 1);
  if (isReached && !(value > 0 && Number.isFinite(value) && Number.isFinite(box))) {
    return none('it is beyond the range of floating-point numbers');
  }

  const asFigures = (costs: Costs) =>
    Object.fromEntries(objectives.map((one, at) => [one.metric, signOf(one) * costs[at]!]));
  return {
    hypervolume: {
      value,
      normalized: isReached ? Math.min(value / box, 1) : 0,
      reference: asFigures(reference),
      ideal: asFigures(best),
    },
    warnings: isReached
      ? []
      : ['The hypervolume is 0: no point is better than the reference in every objective.'],
  };
}
