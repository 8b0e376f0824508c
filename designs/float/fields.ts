/** Taking floats apart and putting results together: what all units share. */
import { concat, mux, type Wire } from '../../rtl/index.ts';
import { bitsToCount, onlyIf, type Datapath } from './datapath.ts';
import type { FloatFormat, Subnormals } from './formats.ts';

export function fieldsOf(format: FloatFormat, value: Wire) {
  const magnitude = value.truncate(format.width - 1);
  return {
    sign: value.msb,
    magnitude,
    exponent: magnitude.slice(format.width - 2, format.mantissaBits),
    mantissa: magnitude.truncate(format.mantissaBits),
  };
}

export function specialsOf(path: Datapath, format: FloatFormat, exponent: Wire, mantissa: Wire) {
  const top = exponent.all();
  if (!format.hasInfinity) return { infinite: path.zeros(1), nan: top.and(mantissa.all()) };
  return { infinite: top.and(mantissa.any().not()), nan: top.and(mantissa.any()) };
}

/**
 * A value as significand × 2^exponent. A flushed operand keeps a leading one, which costs no gates:
 * its `zero` flag overrides whatever comes of it.
 */
export function unpack(path: Datapath, format: FloatFormat, subnormals: Subnormals, value: Wire) {
  const { sign, magnitude, exponent, mantissa } = fieldsOf(format, value);
  const normal = exponent.any();
  const keep = subnormals === 'keep';
  return {
    sign,
    zero: (keep ? magnitude.any() : normal).not(),
    exponent: keep ? exponent.or(normal.not().extend(exponent.width)) : exponent,
    significand: concat(keep ? normal : path.m.constant(1, 1), mantissa),
    ...specialsOf(path, format, exponent, mantissa),
  };
}

/** A subnormal's leading one is shifted to the top, and its exponent (two bits wider) goes below 1. */
export function normalise(path: Datapath, value: Record<'exponent' | 'significand', Wire>) {
  const shift = path.leadingZeros(value.significand);
  return {
    exponent: path.subtract(value.exponent.extend(value.exponent.width + 2), shift),
    mantissa: withoutTop(value.significand.shl(shift)),
  };
}

export function withoutTop(value: Wire): Wire {
  return value.truncate(value.width - 1);
}

/** Rounds the bits after the binary point to nearest even. With `carry`, they went round to zero. */
export function roundFraction(path: Datapath, { mantissaBits }: FloatFormat, fraction: Wire) {
  if (fraction.width <= mantissaBits) {
    return { mantissa: path.padRight(fraction, mantissaBits), carry: path.zeros(1) };
  }
  const bits = path.withSticky(fraction, mantissaBits + 2);
  const up = bits.bit(1).and(bits.bit(2).or(bits.bit(0)));
  const rounded = path.add(bits.slice(mantissaBits + 1, 2).extend(mantissaBits + 1), up);
  return { mantissa: withoutTop(rounded), carry: rounded.msb };
}

/** What overrides a computed magnitude: `nan` before `infinite`, and that before `zero`. */
interface Flags {
  sign: Wire;
  zero: Wire;
  infinite?: Wire;
  nan?: Wire;
  /** The magnitude that an overflow gives, if not the format's own. */
  overflow?: number;
}

/** Joins a rounded result, whose biased exponent is a two's complement that may be out of range. */
export function packResult(
  path: Datapath,
  format: FloatFormat,
  subnormals: Subnormals,
  result: Flags & { exponent: Wire; mantissa: Wire },
): Wire {
  const no = path.zeros(1);
  const { sign, exponent, mantissa, infinite = no, nan = no, overflow = format.overflow } = result;
  const field = exponent.truncate(format.exponentBits);
  const vanishes = result.zero.or(exponent.msb);
  const pastField = exponent.slice(exponent.width - 2, format.exponentBits).any();
  const atTop = (format.hasInfinity ? field : concat(field, mantissa)).all();
  const beyond = infinite.or(nan, pastField.and(vanishes.not()));
  const tooLarge = beyond.or(atTop.and(vanishes.not()));
  const tooSmall = subnormals === 'flush' ? vanishes.or(field.any().not()) : vanishes;

  // A field of all zeros or all ones already is what those cases need, so it does not wait for them.
  const unit = 2 ** format.mantissaBits;
  const ceiling = path.m.constant(Math.floor(overflow / unit), field.width);
  const clipped = onlyIf(vanishes.not(), field)
    .or(beyond.repeat(field.width))
    .and(ceiling.or(tooLarge.not().repeat(field.width)));
  const constant = (bits: number) => path.m.constant(bits % unit, mantissa.width);
  const special = mux(nan, constant(format.nan), onlyIf(tooLarge, constant(overflow)));
  const kept = onlyIf(tooSmall.or(tooLarge).not(), mantissa);
  return concat(sign.and(nan.not()), clipped, kept.or(special));
}

/**
 * Rounds and joins a normalised result with gradual underflow. Its exponent comes lowered by one, so
 * that the sign alone tells a subnormal, and the other bits, inverted, how far to shift it.
 */
export function packGradually(
  path: Datapath,
  format: FloatFormat,
  result: Flags & { exponentLessOne: Wire; fraction: Wire },
): Wire {
  const { exponentLessOne, fraction } = result;
  const subnormal = exponentLessOne.msb;
  const distance = withoutTop(exponentLessOne).not();
  const near = bitsToCount(format.mantissaBits + 1);
  const far = distance.slice(distance.width - 1, near).any();

  const width = format.mantissaBits + 2;
  const halved = path.withSticky(concat(path.m.constant(1, 1), fraction), width);
  const shifted = path.shiftRightSticky(halved, distance.truncate(near));
  const chosen = mux(subnormal, shifted, path.withSticky(fraction, width));
  const { mantissa, carry } = roundFraction(path, format, chosen);
  const normal = subnormal.not();
  return packResult(path, format, 'keep', {
    ...result,
    zero: result.zero.or(subnormal.and(far)),
    exponent: path.add(onlyIf(normal, exponentLessOne), normal, carry),
    mantissa,
  });
}
