/** A binary floating-point format: sign, exponent and mantissa, from the top bit down. */
export interface FloatFormat {
  readonly exponentBits: number;
  readonly mantissaBits: number;
  /** Without infinities only the all-ones magnitude is NaN, and overflow saturates. */
  readonly hasInfinity: boolean;
  readonly width: number;
  readonly bias: number;
  /** The bit pattern of the largest finite value. */
  readonly largest: number;
  /** The bit pattern that a positive overflow gives: infinity, or else `largest`. */
  readonly overflow: number;
  /** The one NaN pattern that is ever produced. */
  readonly nan: number;
}

export function floatFormat(
  exponentBits: number,
  mantissaBits: number,
  hasInfinity = true,
): FloatFormat {
  const allOnes = 2 ** (exponentBits + mantissaBits) - 1;
  const infinity = allOnes + 1 - 2 ** mantissaBits;
  return {
    exponentBits,
    mantissaBits,
    hasInfinity,
    width: 1 + exponentBits + mantissaBits,
    bias: 2 ** (exponentBits - 1) - 1,
    largest: hasInfinity ? infinity - 1 : allOnes - 1,
    overflow: hasInfinity ? infinity : allOnes - 1,
    nan: hasInfinity ? infinity + 2 ** (mantissaBits - 1) : allOnes,
  };
}

/** Narrowest first. */
export const formatNames = ['fp8e4m3', 'fp8e5m2', 'bf16', 'fp16', 'fp32'] as const;
export type FormatName = (typeof formatNames)[number];

export const formats: Record<FormatName, FloatFormat> = {
  fp8e4m3: floatFormat(4, 3, false),
  fp8e5m2: floatFormat(5, 2),
  bf16: floatFormat(8, 7),
  fp16: floatFormat(5, 10),
  fp32: floatFormat(8, 23),
};

export const subnormalModes = ['flush', 'keep'] as const;
export type Subnormals = (typeof subnormalModes)[number];

/** Whether every value of `narrow` is a value of `wide`. */
export function holds(wide: FloatFormat, narrow: FloatFormat): boolean {
  return wide.exponentBits >= narrow.exponentBits && wide.mantissaBits >= narrow.mantissaBits;
}

/** The first listed format that holds both operands exactly. */
export function productFormat(a: FloatFormat, b: FloatFormat): FloatFormat {
  return formatNames.map((name) => formats[name]).find((it) => holds(it, a) && holds(it, b))!;
}

const lowestPower = -200;
const powersOfTwo = Float64Array.from({ length: 401 }, (_, index) => 2 ** (index + lowestPower));
const double = new DataView(new ArrayBuffer(8));
/** Adding and subtracting this rounds a smaller, positive double to the nearest even integer. */
const integerRounder = 2 ** 52;

/** The bit pattern nearest to `value`, ties to even, with gradual underflow. */
export function encode(format: FloatFormat, value: number): number {
  if (Number.isNaN(value)) return format.nan;
  const { bias, mantissaBits } = format;
  double.setFloat64(0, value);
  const top = double.getUint16(0);
  const exponent = Math.max(((top >> 4) & 0x7ff) - 1023, 1 - bias);
  let magnitude = format.overflow;
  if (exponent <= bias + 1) {
    const scaled = Math.abs(value) * powersOfTwo[mantissaBits - exponent - lowestPower]!;
    // The significand's leading one, or a carry out of it, lands in the exponent field.
    const significand = scaled + integerRounder - integerRounder;
    magnitude = Math.min(((exponent + bias - 1) << mantissaBits) + significand, magnitude);
  }
  return (((top >> 15) << (format.width - 1)) | magnitude) >>> 0;
}

/** The exact value of a bit pattern. */
export function decode(format: FloatFormat, bits: number): number {
  const { bias, mantissaBits, width } = format;
  const sign = (bits >>> (width - 1)) & 1 ? -1 : 1;
  const magnitude = bits & (-1 >>> (33 - width));
  if (magnitude > format.largest) return magnitude === format.overflow ? sign * Infinity : NaN;
  const exponent = Math.max(magnitude >>> mantissaBits, 1);
  const significand = magnitude - ((exponent - 1) << mantissaBits);
  return sign * significand * powersOfTwo[exponent - bias - mantissaBits - lowestPower]!;
}
