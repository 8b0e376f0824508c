import type { Vector } from './cholesky.ts';
import type { Genome } from '../problem.ts';
import type { Scale } from '../scale.ts';

/** A genome as the kernel sees it: positions on ordered dimensions, then categories. */
export type Site = Vector;

/**
 * A Matérn 5/2 kernel for mixed spaces. The squared distance of two sites is a weighted sum of gaps.
 * A categorical dimension has one: whether they differ. An ordered one has two: the squared
 * difference for smooth trends, and the absolute difference for steps, as at a power of two.
 */
export class Kernel {
  /** The weight of each gap before any is fitted. */
  readonly usualWeights: number[];
  private readonly ordered: number[];
  private readonly categorical: number[];

  constructor(private readonly scales: Scale[]) {
    const varying = [...scales.keys()].filter((at) => scales[at]!.size > 1);
    this.ordered = varying.filter((at) => scales[at]!.order);
    this.categorical = varying.filter((at) => !scales[at]!.order);
    // Each of many dimensions is expected to matter less, or no two sites would be alike.
    const share = 1 / varying.length;
    this.usualWeights = [
      ...this.ordered.flatMap(() => [2 * share, 0.05 * share]),
      ...this.categorical.map(() => 0.5 * share),
    ];
  }

  siteOf(genome: Genome): Site {
    const site: number[] = [];
    for (const at of this.ordered) site.push(this.scales[at]!.order!.position(genome[at]!));
    for (const at of this.categorical) site.push(genome[at]!);
    return site;
  }

  squaredDistance(a: Site, b: Site, weights: Vector): number {
    const orderedCount = this.ordered.length;
    let sum = 0;
    for (let at = 0; at < orderedCount; at++) {
      const difference = Math.abs(a[at]! - b[at]!);
      sum += (weights[2 * at]! * difference + weights[2 * at + 1]!) * difference;
    }
    for (let at = orderedCount; at < a.length; at++) {
      sum += weights[orderedCount + at]! * Math.min(1, Math.abs(a[at]! - b[at]!));
    }
    return sum;
  }

  /** The derivatives of `squaredDistance` by the weights. */
  gaps(a: Site, b: Site): Vector {
    const gaps: number[] = [];
    a.forEach((value, at) => {
      const difference = Math.abs(value - b[at]!);
      if (at < this.ordered.length) gaps.push(difference ** 2, difference);
      else gaps.push(Math.min(1, difference));
    });
    return gaps;
  }
}

export function correlation(squaredDistance: number): number {
  const reach = Math.sqrt(5 * squaredDistance);
  return (1 + reach + (reach * reach) / 3) * Math.exp(-reach);
}

/** The derivative of `correlation`. */
export function correlationSlope(squaredDistance: number): number {
  const reach = Math.sqrt(5 * squaredDistance);
  return (-5 / 6) * (1 + reach) * Math.exp(-reach);
}
