import { exponentOf, isNegative, type NumberFormat, powerOfTwo, round } from './numbers.ts';

export type Multiplier = (a: number, b: number) => number;

export function ieeeMultiplier(format: NumberFormat, flush: boolean): Multiplier {
  const least = flush ? format.smallestNormal : 0;
  const operand = (x: number) => (Math.abs(x) < least ? x * 0 : x);
  return (a, b) => round(operand(a) * operand(b), format, flush);
}

/** L-Mul adds its operands' piecewise-linear logarithms, and a constant for the product it omits. */
export function lmulMultiplier(format: NumberFormat, flush: boolean): Multiplier {
  const { mantissaBits, bias, largest, smallestNormal } = format;
  const correction = 2 ** -(mantissaBits === 4 ? 3 : Math.min(mantissaBits, 4));
  const least = flush ? smallestNormal : Number.MIN_VALUE;
  // The patterns of infinity and NaN are read as the numbers they would otherwise be.
  const nanFraction = format.overflow === Infinity ? 1 / 2 : 1 - 2 ** -mantissaBits;
  const logarithm = (magnitude: number) => {
    if (!Number.isFinite(magnitude)) return bias + 1 + (magnitude === Infinity ? 0 : nanFraction);
    const exponent = exponentOf(magnitude);
    return exponent + (magnitude * powerOfTwo(-exponent) - 1);
  };
  const magnitudeOfProduct = (a: number, b: number) => {
    if (a < least || b < least) return 0;
    const sum = logarithm(a) + logarithm(b) + correction;
    const exponent = Math.floor(sum);
    const product = (1 + (sum - exponent)) * powerOfTwo(exponent);
    return product < smallestNormal ? round(product, format, flush) : Math.min(product, largest);
  };
  return (a, b) => {
    const magnitude = magnitudeOfProduct(Math.abs(a), Math.abs(b));
    return isNegative(a) === isNegative(b) ? magnitude : -magnitude;
  };
}
