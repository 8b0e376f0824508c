import type { OperandPairs } from '../designs/float-unit/bench.ts';
import { allPairs } from '../designs/float-unit/operands.ts';
import type { FloatFormat } from '../designs/float/formats.ts';
import { seededRandom } from '../common/random.ts';

function patternOf(format: FloatFormat, sign: number, exponent: number, mantissa: number): number {
  return (sign * 2 ** format.exponentBits + exponent) * 2 ** format.mantissaBits + mantissa;
}

/** Zeros, subnormals, infinities, NaNs, and the values around each border and around one. */
export function cornerValues(format: FloatFormat): number[] {
  const { bias, exponentBits, mantissaBits } = format;
  const top = 2 ** exponentBits - 1;
  const unit = 2 ** mantissaBits;
  const exponents = [0, 1, 2, bias - mantissaBits - 2, bias - 1, bias, bias + 1, top - 1, top];
  const mantissas = [0, 1, unit / 2, unit - 2, unit - 1];
  return [0, 1].flatMap((sign) =>
    exponents.flatMap((exponent) => mantissas.map((it) => patternOf(format, sign, exponent, it))),
  );
}

/**
 * Every pair of an 8-bit format. For wider ones, all pairs of corner values, and seeded pairs that
 * lean towards cancellation, ties, and products at the borders of the range.
 */
export function testOperands(format: FloatFormat, randomPairs = 20_000): OperandPairs {
  if (format.width === 8) return allPairs(Array.from({ length: 256 }, (_, bits) => bits));
  const { bias, exponentBits, mantissaBits } = format;
  const random = seededRandom(format.width + exponentBits);
  const below = (limit: number) => Math.floor(random() * limit);
  const exponents = 2 ** exponentBits;
  const unit = 2 ** mantissaBits;
  const mantissa = () => {
    const shift = below(mantissaBits);
    const bits = below(unit);
    return [bits, (bits >> shift) << shift, bits >> shift, unit - 1 - (bits >> shift)][below(4)]!;
  };
  const corners = allPairs(cornerValues(format));
  const [a, b] = [[...corners.a], [...corners.b]];
  for (let pair = 0; pair < randomPairs; pair++) {
    const first = below(4) === 0 ? below(3) : below(exponents);
    const centre = [below(exponents), first, bias - first, 3 * bias - first][below(4)]!;
    const spread = below(2) === 0 ? 1 : mantissaBits + 4;
    const second = Math.min(Math.max(centre + below(2 * spread + 1) - spread, 0), exponents - 1);
    a.push(patternOf(format, below(2), first, mantissa()));
    b.push(patternOf(format, below(2), second, mantissa()));
  }
  return { a: Uint32Array.from(a), b: Uint32Array.from(b) };
}
