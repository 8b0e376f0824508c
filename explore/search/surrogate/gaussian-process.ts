import { dot, extend, invert, solveLower, type Triangle, type Vector } from './cholesky.ts';
import { correlation, correlationSlope, type Kernel, type Site } from './kernel.ts';

interface Sample {
  site: Site;
  value: number;
}

export interface Prediction {
  mean: number;
  deviation: number;
}

/** Log-normal priors: the logarithm's mean and standard deviation. */
const WEIGHT_SPREAD = 1.5;
const NOISE_PRIOR = { centre: Math.log(1e-3), spread: 2 };
/** Keeps the correlation matrix well conditioned. */
const LEAST_NOISE = 1e-6;

const FIT_STEPS = 20;

/**
 * Gaussian-process regression with a constant mean. The variance is estimated in closed form, and
 * the kernel's weights and the noise by their posterior mode.
 */
export class GaussianProcess {
  private readonly sites: Site[] = [];
  private readonly factor: Triangle = [];
  private readonly weights: Vector;
  private readonly noise: number;
  private readonly trend: Trend;

  /** The weights are fitted to the first `fitCount` samples, since that is the costly part. */
  constructor(
    private readonly kernel: Kernel,
    samples: Sample[],
    fitCount: number,
  ) {
    const fitted = fit(kernel, samples.slice(0, fitCount));
    this.weights = fitted.slice(0, -1);
    this.noise = fitted.at(-1)! + LEAST_NOISE;
    for (const { site } of samples) this.expect(site);
    this.trend = trendOf(this.factor, samples);
  }

  predict(site: Site): Prediction {
    const { level, variance, residuals } = this.trend;
    const whitened = solveLower(this.factor, this.correlations(site));
    const unexplained = Math.max(0, 1 - dot(whitened, whitened)) + this.noise;
    return { mean: level + dot(residuals, whitened), deviation: Math.sqrt(variance * unexplained) };
  }

  /** Takes a site as measured at its predicted mean: no mean changes, but doubt near it shrinks. */
  expect(site: Site): void {
    extend(this.factor, this.correlations(site), 1 + this.noise);
    this.sites.push(site);
  }

  private correlations(site: Site): number[] {
    const { kernel, weights } = this;
    const row: number[] = [];
    for (const other of this.sites)
      row.push(correlation(kernel.squaredDistance(site, other, weights)));
    return row;
  }
}

interface Trend {
  level: number;
  variance: number;
  /** The values less the level, whitened by the Cholesky factor. */
  residuals: Vector;
}

/** The generalised least-squares mean, and the likeliest variance about it. */
function trendOf(factor: Triangle, samples: Sample[]): Trend {
  const ones = solveLower(
    factor,
    samples.map(() => 1),
  );
  const values = solveLower(
    factor,
    samples.map(({ value }) => value),
  );
  const level = dot(ones, values) / dot(ones, ones);
  const residuals = values.map((value, at) => value - level * ones[at]!);
  // Values come with a spread of about 1, which stands in where all are equal so far.
  const variance = (dot(residuals, residuals) + 1) / samples.length;
  return { level, variance, residuals };
}

/** The kernel's weights and then the noise, by resilient propagation on their logarithms. */
function fit(kernel: Kernel, samples: Sample[]): Vector {
  const priors = [
    ...kernel.usualWeights.map((weight) => ({ centre: Math.log(weight), spread: WEIGHT_SPREAD })),
    NOISE_PRIOR,
  ];
  const gaps = samples.map(({ site }, row) =>
    samples.slice(0, row).map((other) => kernel.gaps(site, other.site)),
  );
  const logarithms = priors.map(({ centre }) => centre);
  const strides = priors.map(() => 0.5);
  const directions = priors.map(() => 0);
  for (let step = 0; step < FIT_STEPS; step++) {
    const slopes = likelihoodSlopes(logarithms.map(Math.exp), gaps, samples);
    priors.forEach(({ centre, spread }, at) => {
      const direction = Math.sign(slopes[at]! - (logarithms[at]! - centre) / spread ** 2);
      const agreement = direction * directions[at]!;
      if (agreement !== 0) strides[at] = Math.min(1, strides[at]! * (agreement > 0 ? 1.2 : 0.5));
      logarithms[at]! += direction * strides[at]!;
      directions[at] = direction;
    });
    if (strides.every((stride) => stride < 0.2)) break;
  }
  return logarithms.map(Math.exp);
}

/** The log likelihood's derivatives by the logarithm of each parameter: ½ tr((ααᵀ/σ² − K⁻¹) ∂K). */
function likelihoodSlopes(parameters: Vector, gaps: Vector[][], samples: Sample[]): Vector {
  const noiseAt = parameters.length - 1;
  const diagonal = 1 + parameters[noiseAt]! + LEAST_NOISE;
  const distances = gaps.map((row) => row.map((pair) => dot(pair, parameters)));
  const factor: Triangle = [];
  for (const row of distances) {
    const entries: number[] = [];
    for (const distance of row) entries.push(correlation(distance));
    extend(factor, entries, diagonal);
  }
  const { variance, residuals } = trendOf(factor, samples);
  const { inverse, solution: alpha } = invert(factor, residuals);

  const slopes = parameters.map(() => 0);
  for (let row = 0; row < samples.length; row++) {
    slopes[noiseAt]! += (alpha[row]! ** 2 / variance - inverse[row]![row]!) / 2;
    for (let column = 0; column < row; column++) {
      const surprise = (alpha[row]! * alpha[column]!) / variance - inverse[row]![column]!;
      const pull = surprise * correlationSlope(distances[row]![column]!);
      const pair = gaps[row]![column]!;
      for (let at = 0; at < noiseAt; at++) slopes[at]! += pull * pair[at]!;
    }
  }
  return slopes.map((slope, at) => slope * parameters[at]!);
}
