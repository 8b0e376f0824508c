import type { Metrics } from '../../explore/point/metrics.ts';
import { decode, formats } from '../float/formats.ts';
import type { OperandPairs } from './bench.ts';
import type { UnitParameters } from './schema.ts';

/** What a unit gave, beside what float64 gives for the same operands. */
export interface Comparison {
  actual: Float64Array;
  exact: Float64Array;
}

export function compare(
  { operation, format }: UnitParameters,
  { a, b }: OperandPairs,
  results: Uint32Array,
): Comparison {
  const value = (bits: number) => decode(formats[format], bits);
  const actual = new Float64Array(results.length);
  const exact = new Float64Array(results.length);
  results.forEach((bits, pair) => {
    const [x, y] = [value(a[pair]!), value(b[pair]!)];
    actual[pair] = value(bits);
    exact[pair] = operation === 'adder' ? x + y : x * y;
  });
  return { actual, exact };
}

export function relativeError(actual: number, exact: number): number {
  return actual === exact ? 0 : Math.abs((actual - exact) / exact);
}

/** Errors are over the finite results, and a relative one needs an exact result that is not zero. */
export function errorMetrics({ actual, exact }: Comparison): Metrics {
  let [nonFinite, squaredError, squaredExact, counted, total, worst] = [0, 0, 0, 0, 0, 0];
  actual.forEach((result, pair) => {
    if (!Number.isFinite(result)) {
      nonFinite++;
      return;
    }
    const expected = exact[pair]!;
    squaredError += (result - expected) ** 2;
    squaredExact += expected ** 2;
    if (expected === 0) return;
    const error = relativeError(result, expected);
    counted++;
    total += error;
    worst = Math.max(worst, error);
  });
  return {
    non_finite: nonFinite,
    ...(counted > 0 && {
      error: Math.sqrt(squaredError / squaredExact),
      mean_relative_error: total / counted,
      worst_relative_error: worst,
    }),
  };
}
