import { exponentOf, isNegative, type NumberFormat, powerOfTwo, round } from './numbers.ts';

export interface Multiplier {
  /** An operand in the form that `multiply` takes. It is prepared once and used many times. */
  prepare: (x: number) => number;
  /** Element by element. */
  multiply: (products: Float64Array, a: Float64Array, b: Float64Array) => void;
}

export function ieeeMultiplier(format: NumberFormat, flush: boolean): Multiplier {
  return {
    prepare: (x) => (flush && Math.abs(x) < format.smallestNormal ? x * 0 : x),
    multiply(products, a, b) {
      for (let k = 0; k < products.length; k++) products[k] = round(a[k]! * b[k]!, format, flush);
    },
  };
}

/** Lifts every logarithm above zero, so that it can carry its operand's sign. */
const lift = 256;

/** L-Mul adds its operands' piecewise-linear logarithms, and a constant for the product it omits. */
export function lmulMultiplier(format: NumberFormat, flush: boolean): Multiplier {
  const { mantissaBits, bias, largest, smallestNormal } = format;
  const correction = 2 ** -(mantissaBits === 4 ? 3 : Math.min(mantissaBits, 4));
  // The patterns of infinity and NaN are read as the numbers they would otherwise be.
  const nanFraction = format.overflow === Infinity ? 1 / 2 : 1 - 2 ** -mantissaBits;
  const logarithm = (magnitude: number) => {
    if (!Number.isFinite(magnitude)) return bias + 1 + (magnitude === Infinity ? 0 : nanFraction);
    const exponent = exponentOf(magnitude);
    return exponent + (magnitude * powerOfTwo(-exponent) - 1);
  };
  return {
    prepare(x) {
      if (x === 0 || (flush && Math.abs(x) < smallestNormal)) return x * 0;
      return (isNegative(x) ? -1 : 1) * (logarithm(Math.abs(x)) + lift);
    },
    multiply(products, a, b) {
      for (let k = 0; k < products.length; k++) {
        const sign = Math.sign(a[k]! * b[k]!);
        if (sign === 0) {
          products[k] = sign;
          continue;
        }
        const sum = Math.abs(a[k]!) + Math.abs(b[k]!) - 2 * lift + correction;
        const exponent = Math.floor(sum);
        const magnitude = Math.min((1 + (sum - exponent)) * powerOfTwo(exponent), largest);
        products[k] =
          sign * (magnitude < smallestNormal ? round(magnitude, format, flush) : magnitude);
      }
    },
  };
}
