import { concat, mux, pack, type Wire } from '../../rtl/index.ts';
import { bitsToCount, onlyIf } from './datapath.ts';
import { packResult, roundFraction, specialsOf, unpack, withoutTop } from './fields.ts';
import type { FloatFormat, Subnormals } from './formats.ts';
import { Pipeline, type Operands, type Unit } from './pipeline.ts';

/** The IEEE adder: unpack; order by magnitude; align; add; normalise and round. */
export function adder(format: FloatFormat, subnormals: Subnormals): Unit {
  const { exponentBits, mantissaBits } = format;
  const keep = subnormals === 'keep';
  /** The significand with its guard, round and sticky bits. */
  const alignedWidth = mantissaBits + 4;
  /** An operand too far down for a shift of this many bits is under a quarter of the last place. */
  const distanceBits = bitsToCount(mantissaBits + 3);

  return Pipeline.taking<Operands>('adder')
    .stage((path, operands) => {
      const a = unpack(path, format, subnormals, operands.a);
      const b = unpack(path, format, subnormals, operands.b);
      return {
        signA: a.sign,
        subtract: a.sign.xor(b.sign),
        // Kept subnormals and zeros have no leading one, so they need no flags.
        anyFlushed: keep ? path.zeros(1) : a.zero.or(b.zero),
        allFlushed: keep ? path.zeros(1) : a.zero.and(b.zero),
        exponentA: a.exponent,
        exponentB: b.exponent,
        significandA: a.significand,
        significandB: b.significand,
      };
    })
    .stage((path, { signA, subtract, anyFlushed, allFlushed, ...operands }) => {
      const { exponentA, exponentB, significandA, significandB } = operands;
      const difference = path.subtract(exponentA.extend(exponentBits + 1), exponentB);
      const { distance, far } = distanceOf(difference, distanceBits);
      const level = exponentA.eq(exponentB);
      const swap = difference.msb.or(level.and(path.less(significandA, significandB)));
      const exponent = mux(difference.msb, exponentB, exponentA);
      const larger = mux(swap, significandB, significandA);
      // NaN and infinity have the greatest magnitudes, so only the larger operand can be one.
      const { infinite, nan } = specialsOf(path, format, exponent, withoutTop(larger));
      return {
        sign: signA.xor(swap.and(subtract)),
        subtract,
        allFlushed,
        infinite,
        nan: nan.or(infinite.and(level, subtract)),
        exponent,
        larger,
        smaller: onlyIf(far.or(anyFlushed).not(), mux(swap, significandA, significandB)),
        distance,
      };
    })
    .stage((path, { smaller, distance, ...rest }) => ({
      ...rest,
      aligned: path.shiftRightSticky(path.padRight(smaller, alignedWidth), distance),
    }))
    .stage((path, { larger, aligned, subtract, sign, allFlushed, ...rest }) => {
      const width = alignedWidth + 1;
      const addend = aligned.extend(width).xor(subtract.repeat(width));
      const sum = path.add(path.padRight(larger, alignedWidth).extend(width), addend, subtract);
      // Cancellation needs close exponents, which leave nothing below the guard bit.
      const head = sum.slice(width - 1, 2);
      const zero = allFlushed.or(head.any().not());
      return {
        ...rest,
        sign: sign.and(zero.and(subtract).not()),
        zero,
        sum,
        zeros: path.leadingZeros(head),
      };
    })
    .stage((path, { exponent, sum, zeros, ...flags }) => {
      const wide = exponent.extend(exponentBits + 2);
      // A subnormal sum stops at the lowest exponent. It is exact, so it never rounds up.
      const subnormal = keep ? path.less(exponent, zeros) : path.zeros(1);
      const shift = mux(subnormal, exponent.truncate(zeros.width), zeros);
      const { mantissa, carry } = roundFraction(path, format, withoutTop(sum.shl(shift)));
      // exponent + 1 − zeros + carry, with the constant added while the sum is still on its way.
      const adjusted = path.add(path.add(wide, 2), zeros.extend(wide.width).not(), carry);
      return {
        result: packResult(path, format, subnormals, {
          ...flags,
          exponent: onlyIf(subnormal.not(), adjusted),
          mantissa,
        }),
      };
    });
}

/** The low `width` bits of a two's complement's magnitude, and whether that has more. */
function distanceOf(difference: Wire, width: number) {
  const negative = difference.msb;
  const low = difference.truncate(width);
  const high = difference.slice(difference.width - 2, width);
  // Negation inverts the bits above the lowest one.
  const bits = low
    .split()
    .map((bit, place) => (place === 0 ? bit : bit.xor(negative.and(low.truncate(place).any()))));
  return {
    distance: pack(bits),
    far: mux(negative, concat(high, low.any()).all().not(), high.any()),
  };
}
