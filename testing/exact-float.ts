import type { FloatFormat, Subnormals } from '../designs/float/formats.ts';

/**
 * IEEE 754 and L-Mul on bit patterns, in exact integer arithmetic. It shares no code with the RTL
 * or with `encode`, and reads only a format's field widths.
 */

/** A finite value is significand × 2^exponent. */
interface Value {
  kind: 'finite' | 'infinite' | 'nan';
  negative: boolean;
  significand: bigint;
  exponent: number;
}

const nan: Value = { kind: 'nan', negative: false, significand: 0n, exponent: 0 };
const bitLength = (value: bigint) => value.toString(2).length;
const isZero = (value: Value) => value.kind === 'finite' && value.significand === 0n;

function limitsOf({ exponentBits, mantissaBits, hasInfinity }: FloatFormat) {
  const unit = 2 ** mantissaBits;
  const signBit = 2 ** exponentBits * unit;
  const largest = hasInfinity ? signBit - unit - 1 : signBit - 2;
  return { unit, signBit, largest, bias: 2 ** (exponentBits - 1) - 1 };
}

function read(format: FloatFormat, bits: number, subnormals: Subnormals): Value {
  const { unit, signBit, largest, bias } = limitsOf(format);
  const negative = bits >= signBit;
  const magnitude = bits % signBit;
  if (magnitude > largest) {
    const infinite = format.hasInfinity && magnitude === largest + 1;
    return infinite ? { ...nan, kind: 'infinite', negative } : nan;
  }
  const field = Math.floor(magnitude / unit);
  const subnormal = subnormals === 'keep' ? magnitude : 0;
  return {
    kind: 'finite',
    negative,
    significand: BigInt(field === 0 ? subnormal : unit + (magnitude % unit)),
    exponent: Math.max(field, 1) - bias - format.mantissaBits,
  };
}

function divideToNearestEven(value: bigint, power: number): bigint {
  if (power <= 0) return value << BigInt(-power);
  const quotient = value >> BigInt(power);
  const excess = 2n * (value - (quotient << BigInt(power))) - (1n << BigInt(power));
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function write(format: FloatFormat, value: Value, subnormals: Subnormals): number {
  const { unit, signBit, largest, bias } = limitsOf(format);
  if (value.kind === 'nan') return format.hasInfinity ? largest + 1 + unit / 2 : largest + 1;
  const sign = value.negative ? signBit : 0;
  const overflow = format.hasInfinity ? largest + 1 : largest;
  if (value.kind === 'infinite') return sign + overflow;
  if (isZero(value)) return sign;
  let field = value.exponent + bitLength(value.significand) - 1 + bias;
  if (subnormals === 'keep') field = Math.max(field, 1);
  const lastPlace = field - bias - format.mantissaBits;
  const rounded = Number(divideToNearestEven(value.significand, lastPlace - value.exponent));
  const magnitude = (field - 1) * unit + rounded;
  if (subnormals === 'flush' && magnitude < unit) return sign;
  return sign + Math.min(magnitude, overflow);
}

function product(a: Value, b: Value): Value {
  const negative = a.negative !== b.negative;
  if (a.kind === 'nan' || b.kind === 'nan') return nan;
  if (a.kind === 'infinite' || b.kind === 'infinite') {
    return isZero(a) || isZero(b) ? nan : { ...nan, kind: 'infinite', negative };
  }
  const significand = a.significand * b.significand;
  return { kind: 'finite', negative, significand, exponent: a.exponent + b.exponent };
}

function sum(a: Value, b: Value): Value {
  if (a.kind === 'nan' || b.kind === 'nan') return nan;
  if (a.kind === 'infinite') return b.kind === 'infinite' && a.negative !== b.negative ? nan : a;
  if (b.kind === 'infinite') return b;
  const exponent = Math.min(a.exponent, b.exponent);
  const signed = (value: Value) =>
    (value.negative ? -value.significand : value.significand) << BigInt(value.exponent - exponent);
  const total = signed(a) + signed(b);
  const negative = total === 0n ? a.negative && b.negative : total < 0n;
  return { kind: 'finite', negative, significand: total < 0n ? -total : total, exponent };
}

type Oracle = (format: FloatFormat, subnormals: Subnormals, a: number, b: number) => number;

const ieee =
  (operation: typeof sum): Oracle =>
  (format, subnormals, a, b) =>
    write(format, operation(read(format, a, subnormals), read(format, b, subnormals)), subnormals);

/** (1 + x + y + 2^-L) × 2^(ex + ey), where each whole unit of the fraction doubles the value. */
const lmul: Oracle = (format, subnormals, a, b) => {
  const { unit, signBit, largest, bias } = limitsOf(format);
  const { mantissaBits } = format;
  const sign = a >= signBit !== b >= signBit ? signBit : 0;
  let field = -bias;
  let fraction = unit / 2 ** (mantissaBits <= 3 ? mantissaBits : mantissaBits === 4 ? 3 : 4);
  for (let magnitude of [a % signBit, b % signBit]) {
    if (magnitude < (subnormals === 'keep' ? 1 : unit)) return sign;
    for (; magnitude < unit; magnitude *= 2) field--;
    field += Math.floor(magnitude / unit);
    fraction += magnitude % unit;
  }
  const significand = BigInt(unit + (fraction % unit));
  const exponent = field + Math.floor(fraction / unit) - bias - mantissaBits;
  const value: Value = { kind: 'finite', negative: false, significand, exponent };
  return sign + Math.min(write(format, value, subnormals), largest);
};

export const oracles = { adder: ieee(sum), multiplier: ieee(product), lmul };

export function exactConversion(
  from: FloatFormat,
  to: FloatFormat,
  subnormals: Subnormals,
  bits: number,
): number {
  return write(to, read(from, bits, subnormals), subnormals);
}
