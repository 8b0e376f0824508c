import { concat, mux, pack, type Wire } from '../../rtl/index.ts';
import { bitsToCount, onlyIf, type Datapath } from './datapath.ts';
import { packResult, roundFraction, specialsOf, unpack, withoutTop } from './fields.ts';
import type { FloatFormat, Subnormals } from './formats.ts';
import { Pipeline, type Operands, type Unit } from './pipeline.ts';

type Flags = Record<'sign' | 'zero' | 'infinite' | 'nan', Wire>;
type Sum = Flags & Record<'exponent' | 'sum' | 'zeros', Wire>;

/** The IEEE adder: unpack; order by magnitude; align; add; normalise and round. */
export function adder(format: FloatFormat, subnormals: Subnormals, fast: boolean): Unit {
  /** The significand with its guard, round and sticky bits. */
  const alignedWidth = format.mantissaBits + 4;
  /** An operand too far down for a shift of this many bits is under a quarter of the last place. */
  const distanceBits = bitsToCount(format.mantissaBits + 3);
  const align = (path: Datapath, significand: Wire, distance: Wire) =>
    path.shiftRightSticky(path.padRight(significand, alignedWidth), distance);

  const unpacked = Pipeline.taking<Operands>('adder').stage((path, operands) =>
    unpackBoth(path, format, subnormals, operands),
  );

  const compactlyAligned = unpacked
    .stage((path, operands) => {
      const { significandA, significandB } = operands;
      const { difference, swap, negligible, ordered } = order(path, format, distanceBits, operands);
      return {
        ...ordered,
        smaller: onlyIf(negligible.not(), mux(swap, significandA, significandB)),
        distance: negatedIf(difference.msb, difference.truncate(distanceBits)),
      };
    })
    .stage((path, { smaller, distance, ...rest }) => ({
      ...rest,
      aligned: align(path, smaller, distance),
    }));

  // Each operand is shifted as if it were the smaller, without waiting for the comparison.
  const quicklyAligned = unpacked
    .stage((path, operands) => {
      const { significandA, significandB } = operands;
      const { difference, swap, negligible, ordered } = order(path, format, distanceBits, operands);
      const distanceB = difference.truncate(distanceBits);
      const distanceA = negatedIf(path.m.constant(1, 1), distanceB);
      return { ...ordered, swap, negligible, significandA, significandB, distanceA, distanceB };
    })
    .stage((path, inputs) => {
      const { swap, negligible, significandA, significandB, distanceA, distanceB, ...rest } =
        inputs;
      const [a, b] = [align(path, significandA, distanceA), align(path, significandB, distanceB)];
      return { ...rest, aligned: onlyIf(negligible.not(), mux(swap, a, b)) };
    });

  return (fast ? quicklyAligned : compactlyAligned)
    .stage((path, { larger, aligned, subtract, sign, allFlushed, ...rest }): Sum => {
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
    .stage((path, sum) => ({ result: normaliseAndRound(path, format, subnormals, sum) }));
}

function unpackBoth(path: Datapath, format: FloatFormat, subnormals: Subnormals, pair: Operands) {
  const a = unpack(path, format, subnormals, pair.a);
  const b = unpack(path, format, subnormals, pair.b);
  // Kept subnormals and zeros have no leading one, so they need no flags.
  const keep = subnormals === 'keep';
  return {
    signA: a.sign,
    subtract: a.sign.xor(b.sign),
    anyFlushed: keep ? path.zeros(1) : a.zero.or(b.zero),
    allFlushed: keep ? path.zeros(1) : a.zero.and(b.zero),
    exponentA: a.exponent,
    exponentB: b.exponent,
    significandA: a.significand,
    significandB: b.significand,
  };
}

/** Finds the larger operand, and whether the smaller one can change the sum at all. */
function order(
  path: Datapath,
  format: FloatFormat,
  distanceBits: number,
  operands: ReturnType<typeof unpackBoth>,
) {
  const { subtract, exponentA, exponentB, significandA, significandB } = operands;
  const difference = path.subtract(exponentA.extend(format.exponentBits + 1), exponentB);
  const low = difference.truncate(distanceBits);
  const high = difference.slice(format.exponentBits - 1, distanceBits);
  const far = mux(difference.msb, concat(high, low.any()).all().not(), high.any());
  const level = exponentA.eq(exponentB);
  const swap = difference.msb.or(level.and(path.less(significandA, significandB)));
  const exponent = mux(difference.msb, exponentB, exponentA);
  const larger = mux(swap, significandB, significandA);
  // NaN and infinity have the greatest magnitudes, so only the larger operand can be one.
  const { infinite, nan } = specialsOf(path, format, exponent, withoutTop(larger));
  return {
    difference,
    swap,
    negligible: far.or(operands.anyFlushed),
    ordered: {
      sign: operands.signA.xor(swap.and(subtract)),
      subtract,
      allFlushed: operands.allFlushed,
      infinite,
      nan: nan.or(infinite.and(level, subtract)),
      exponent,
      larger,
    },
  };
}

/** Negation inverts the bits above the lowest one. */
function negatedIf(condition: Wire, value: Wire): Wire {
  const flipped = (place: number) => condition.and(value.truncate(place).any());
  return pack(value.split().map((bit, place) => (place === 0 ? bit : bit.xor(flipped(place)))));
}

function normaliseAndRound(
  path: Datapath,
  format: FloatFormat,
  subnormals: Subnormals,
  { exponent, sum, zeros, ...flags }: Sum,
): Wire {
  const wide = exponent.extend(format.exponentBits + 2);
  // A subnormal sum stops at the lowest exponent. It is exact, so it never rounds up.
  const subnormal = subnormals === 'keep' ? path.less(exponent, zeros) : path.zeros(1);
  const fraction = withoutTop(sum.shl(mux(subnormal, exponent.truncate(zeros.width), zeros)));
  const finish = (adjusted: Wire, mantissa: Wire) =>
    packResult(path, format, subnormals, { ...flags, exponent: adjusted, mantissa });
  // exponent + 1 − zeros + carry, with the constant added while the sum is still on its way.
  const normalised = (mantissa: Wire, carry?: Wire) => {
    const adjusted = path.add(path.add(wide, 2), zeros.extend(wide.width).not(), carry);
    return finish(onlyIf(subnormal.not(), adjusted), mantissa);
  };
  if (!path.fast) {
    const { mantissa, carry } = roundFraction(path, format, fraction);
    return normalised(mantissa, carry);
  }

  // Two paths side by side: a sum that must shift far is exact, and one that rounds moves its
  // exponent by at most one.
  const exact = normalised(
    fraction.slice(fraction.width - 1, fraction.width - format.mantissaBits),
  );
  const [over, inPlace, under] = sum.split().reverse() as [Wire, Wire, Wire];
  const nudged = withoutTop(mux(over, sum, mux(inPlace, sum.shl(1), sum.shl(2))));
  const { mantissa, carry } = roundFraction(path, format, nudged);
  const moved = (by: number) => finish(path.add(wide, by), mantissa);
  const notRaised = mux(inPlace.or(carry), moved(0), moved(-1));
  const rounded = mux(over.or(inPlace.and(carry)), moved(1), notRaised);
  return mux(over.or(inPlace, under).and(subnormal.not()), rounded, exact);
}
