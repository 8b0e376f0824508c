import { concat, type Wire } from '../../rtl/index.ts';
import type { Datapath } from './datapath.ts';
import { fieldsOf, normalise, packGradually, packResult, roundFraction } from './fields.ts';
import { unpack, withoutTop } from './fields.ts';
import { holds, type FloatFormat, type Subnormals } from './formats.ts';

/** Rounds to nearest even into another format. With `flush`, `value` must not be subnormal. */
export function convert(
  path: Datapath,
  from: FloatFormat,
  to: FloatFormat,
  subnormals: Subnormals,
  value: Wire,
): Wire {
  const keep = subnormals === 'keep';
  const growth = to.exponentBits - from.exponentBits;
  if (holds(to, from) && growth === 0) return path.padRight(value, to.width);
  if (holds(to, from) && from.hasInfinity && !keep) return widenNormal(path, from, to, value);

  const width = Math.max(from.exponentBits, to.exponentBits) + 2;
  const rebias = to.bias - from.bias;
  // A subnormal needs normalising in a wider range, stays one in an equal range, or rounds to zero.
  const source = unpack(path, from, keep && growth >= 0 ? 'keep' : 'flush', value);
  let { exponent, mantissa: fraction } = fieldsOf(from, value);
  if (keep && growth > 0) {
    ({ exponent, mantissa: fraction } = normalise(path, source));
    exponent = exponent.asSigned();
  }
  exponent = exponent.extend(width).asUnsigned();

  if (keep && growth < 0) {
    const exponentLessOne = path.add(exponent, rebias - 1);
    return packGradually(path, to, { ...source, exponentLessOne, fraction });
  }
  const { mantissa, carry } = roundFraction(path, to, fraction);
  return packResult(path, to, subnormals, {
    ...source,
    exponent: path.add(exponent, rebias, carry),
    mantissa,
  });
}

/** Between biases of 2^n − 1, a wider exponent only repeats a bit below its top one. */
function widenNormal(path: Datapath, from: FloatFormat, to: FloatFormat, value: Wire): Wire {
  const { sign, exponent, mantissa } = fieldsOf(from, value);
  const low = withoutTop(exponent);
  const fill = exponent.all().or(exponent.msb.not().and(low.any()));
  const filling = fill.repeat(to.exponentBits - from.exponentBits);
  return concat(sign, exponent.msb, filling, low, path.padRight(mantissa, to.mantissaBits));
}
