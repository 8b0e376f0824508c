import { type Costs, extentOf } from '../../pareto/costs.ts';
import { nonDominated } from '../../pareto/dominance.ts';
import { type Random, shuffled } from '../../../common/random.ts';
import { GaussianProcess } from './gaussian-process.ts';
import { chanceAbove, OpenRegion } from './improvement.ts';
import type { Kernel, Site } from './kernel.ts';
import { hasFailed, isFeasible, isMeasured, isViolated, type Observation } from '../problem.ts';
import { type Warp, warpFor } from './warp.ts';

/** Samples in each of three models, and those among them that tune it. More models get fewer. */
const MOST_SAMPLES = 128;
const MOST_FITTED = 64;
const MOST_FRONT_POINTS = 200;

type Reader = (observation: Observation) => number | undefined;

interface Model {
  process: GaussianProcess;
  warp: Warp;
  /** What it learned from, before warping. */
  values: number[];
}

/** What the observations say about untried points: one model for each objective and each risk. */
export class Forecast {
  private readonly objectives: Model[];
  /** Of margins: a point counts only if all are at least zero. */
  private readonly risks: { process: GaussianProcess; boundary: number }[];
  /** Absent until a point is feasible. Till then the only aim is to find one. */
  private readonly region?: OpenRegion;

  /** `ranked` has the observations from best to worst. */
  constructor(kernel: Kernel, ranked: Observation[], random: Random) {
    const feasible = ranked.filter(isFeasible);
    const costReaders = (feasible[0]?.costs ?? []).map(
      (_, at): Reader =>
        ({ costs }) =>
          costs[at],
    );
    const marginReaders = risksIn(ranked);
    const thinning = Math.min(1, Math.sqrt(3 / (costReaders.length + marginReaders.length)));

    const modelOf = (read: Reader): Model => {
      const measured = ranked.filter((observation) => isMeasured(read(observation)));
      const chosen = shuffled(bestAndSome(measured, Math.round(MOST_SAMPLES * thinning)), random);
      const values = chosen.map((observation) => read(observation)!);
      const warp = warpFor(values);
      const samples = chosen.map((observation) => ({
        site: kernel.siteOf(observation.genome),
        value: warp(read(observation)!),
      }));
      return {
        warp,
        values,
        process: new GaussianProcess(kernel, samples, MOST_FITTED * thinning),
      };
    };
    this.objectives = costReaders.map(modelOf);
    this.risks = marginReaders
      .map(modelOf)
      .map((model) => ({ process: model.process, boundary: boundaryOf(model) }));

    if (feasible.length === 0) return;
    this.region = regionLeftBy(
      feasible
        .slice(0, MOST_FRONT_POINTS)
        .map(({ costs }) => this.objectives.map(({ warp }, at) => warp(costs[at]!))),
    );
  }

  /** The expected gain in hypervolume, times the chance that the point is feasible. */
  promiseOf(site: Site): number {
    const costs = this.objectives.map(({ process }) => process.predict(site));
    return (this.region?.expectedGain(costs) ?? 1) * this.chanceOfFeasible(site);
  }

  /** Assumes that a point in flight turns out as predicted, so that the next is sought elsewhere. */
  expect(site: Site): void {
    if (this.chanceOfFeasible(site) >= 0.5) {
      this.region?.close(this.objectives.map(({ process }) => process.predict(site).mean));
    }
    for (const { process } of [...this.objectives, ...this.risks]) process.expect(site);
  }

  private chanceOfFeasible(site: Site): number {
    return this.risks.reduce(
      (chance, { process, boundary }) => chance * chanceAbove(boundary, process.predict(site)),
      1,
    );
  }
}

/** The constraints that some point has violated, and failure if some point has failed. */
function risksIn(observations: Observation[]): Reader[] {
  const violated = new Set<number>();
  for (const { margins } of observations) {
    margins.forEach((margin, at) => isViolated(margin) && violated.add(at));
  }
  const readers = [...violated].map(
    (at): Reader =>
      ({ margins }) =>
        margins[at],
  );
  const success: Reader = (observation) => (hasFailed(observation) ? -1 : 1);
  return observations.some(hasFailed) ? [...readers, success] : readers;
}

/** Under `overflows <= 0` all good points lie at zero itself, so the boundary is put a little below. */
function boundaryOf({ warp, values }: Model): number {
  const violations = values.filter(isViolated);
  if (!values.includes(0) || violations.length === 0) return warp(0);
  return (warp(0) + warp(Math.max(...violations))) / 2;
}

/** Half of `most` from the top, and half from all the ranks below, to show the model what to avoid. */
function bestAndSome(ranked: Observation[], most: number): Observation[] {
  if (ranked.length <= most) return ranked;
  const half = Math.floor(most / 2);
  const stride = (ranked.length - half) / half;
  const some = Array.from({ length: half }, (_, at) => ranked[half + Math.floor(at * stride)]!);
  return [...ranked.slice(0, half), ...some];
}

/** How far past the front's worst costs the reference lies, in standard deviations. */
const REFERENCE_MARGIN = 1;

function regionLeftBy(rows: Costs[]): OpenRegion {
  const front = nonDominated(rows).map((index) => rows[index]!);
  const { best, worst } = extentOf(front);
  const region = new OpenRegion(
    worst.map((cost) => cost + REFERENCE_MARGIN),
    best.map((cost) => cost - REFERENCE_MARGIN),
  );
  for (const point of front.sort((a, b) => a[0]! - b[0]!)) region.close(point);
  return region;
}
