export type Warp = (value: number) => number;

/**
 * A rising map under which these values suit a Gaussian process. Magnitudes become logarithms,
 * since hardware figures are products of their causes. Far outliers on either side (a design that
 * guesses, among good ones) are drawn in. The result is centred, with a spread of about 1.
 */
export function warpFor(values: readonly number[]): Warp {
  const magnitudes = Float64Array.from(values.filter(Boolean), Math.abs).sort();
  const hasBothSigns = values.some((value) => value < 0) && values.some((value) => value > 0);
  // asinh is a logarithm above this unit and linear below, so zero and either sign are at home.
  const unit = (hasBothSigns ? quantile(magnitudes, 0.5) : magnitudes[0]! / 4) || 1;
  const logarithm = (value: number) => Math.asinh(Math.max(-1e300, Math.min(1e300, value / unit)));

  const sorted = Float64Array.from(values, logarithm).sort();
  const [lower, upper] = [quantile(sorted, 0.25), quantile(sorted, 0.75)];
  const reach = 3 * (upper - lower);
  const tamed = (value: number) => {
    const plain = logarithm(value);
    if (reach < 1e-10) return plain;
    const fenced = Math.max(lower - reach, Math.min(upper + reach, plain));
    return fenced + reach * Math.asinh((plain - fenced) / reach);
  };

  const warped = values.map(tamed);
  const mean = warped.reduce((sum, value) => sum + value, 0) / warped.length;
  const variance = warped.reduce((sum, value) => sum + (value - mean) ** 2, 0) / warped.length;
  // Equal values have a variance of rounding errors.
  const spread = variance > 1e-20 ? Math.sqrt(variance) : 1;
  return (value) => (tamed(value) - mean) / spread;
}

function quantile(sorted: Float64Array, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))]!;
}
