import type { Costs } from '../../pareto/costs.ts';
import type { Prediction } from './gaussian-process.ts';

/**
 * Predictions are read as logistic distributions, which this factor fits to the normal one. Their
 * heavier tails forgive a model that is too sure, and their integrals are elementary.
 */
const LOGISTIC_SCALE = 1 / 1.702;

/** With many objectives the boxes multiply. Beyond this number the smallest are dropped. */
const MOST_BOXES = 600;

export function chanceAbove(threshold: number, { mean, deviation }: Prediction): number {
  return 1 / (1 + Math.exp((threshold - mean) / (LOGISTIC_SCALE * deviation)));
}

/** The expected amount by which a value falls short of `bound`, counting an excess as none. */
function expectedShortfall(bound: number, { mean, deviation }: Prediction): number {
  const scale = LOGISTIC_SCALE * deviation;
  const lead = (bound - mean) / scale;
  return scale * (Math.max(lead, 0) + Math.log1p(Math.exp(-Math.abs(lead))));
}

/** For each objective, the indices of its two sides among that objective's edges. */
interface Box {
  lower: number[];
  upper: number[];
}

/** The costs below a reference that no known point dominates, as disjoint boxes. */
export class OpenRegion {
  private readonly edges: number[][];
  private boxes: Box[];

  /** `floor` stands for the open lower sides, only to judge which boxes are small. */
  constructor(
    reference: Costs,
    private readonly floor: Costs,
  ) {
    this.edges = reference.map((cost) => [-Infinity, cost]);
    this.boxes = [{ lower: reference.map(() => 0), upper: reference.map(() => 1) }];
  }

  /** Removes what the point dominates. Fewest boxes result if points come sorted by first cost. */
  close(point: Costs): void {
    const { edges } = this;
    const isCut = ({ upper }: Box) => point.every((cost, at) => cost < edges[at]![upper[at]!]!);
    const cut = this.boxes.filter(isCut);
    if (cut.length === 0) return;

    this.boxes = this.boxes.filter((box) => !isCut(box));
    const corner = point.map((cost, at) => edges[at]!.push(cost) - 1);
    for (const { lower, upper } of cut) {
      let rest = lower;
      point.forEach((cost, at) => {
        if (cost <= edges[at]![lower[at]!]!) return;
        this.boxes.push({ lower: rest, upper: upper.with(at, corner[at]!) });
        rest = rest.with(at, corner[at]!);
      });
    }
    if (this.boxes.length > MOST_BOXES) {
      this.boxes = this.boxes
        .map((box) => ({ box, volume: this.volumeOf(box) }))
        .sort((a, b) => b.volume - a.volume)
        .slice(0, MOST_BOXES)
        .map(({ box }) => box);
    }
  }

  /** The hypervolume that a point with these independent costs is expected to add. */
  expectedGain(costs: Prediction[]): number {
    const shortfalls = this.edges.map((edges, at) =>
      edges.map((edge) => expectedShortfall(edge, costs[at]!)),
    );
    let gain = 0;
    for (const { lower, upper } of this.boxes) {
      let volume = 1;
      for (let at = 0; at < shortfalls.length; at++) {
        volume *= shortfalls[at]![upper[at]!]! - shortfalls[at]![lower[at]!]!;
      }
      gain += volume;
    }
    return gain;
  }

  private volumeOf({ lower, upper }: Box): number {
    return this.edges.reduce((volume, edges, at) => {
      const side = edges[upper[at]!]! - Math.max(edges[lower[at]!]!, this.floor[at]!);
      return volume * Math.max(0, side);
    }, 1);
  }
}
