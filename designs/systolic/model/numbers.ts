/**
 * The formats as sets of JavaScript numbers. A double holds any product of two of their values
 * exactly, and has over twice their precision, so a sum rounded through it is rounded correctly.
 * Nothing here is shared with the hardware, which this model exists to check.
 */
export interface NumberFormat {
  exponentBits: number;
  mantissaBits: number;
  bias: number;
  smallestNormal: number;
  largest: number;
  /** What a larger magnitude becomes. */
  overflow: number;
  splitter: number;
}

function numberFormat(
  exponentBits: number,
  mantissaBits: number,
  saturatesAt?: number,
): NumberFormat {
  const bias = 2 ** (exponentBits - 1) - 1;
  return {
    exponentBits,
    mantissaBits,
    bias,
    smallestNormal: 2 ** (1 - bias),
    largest: saturatesAt ?? (2 - 2 ** -mantissaBits) * 2 ** bias,
    overflow: saturatesAt ?? Infinity,
    splitter: 2 ** (52 - mantissaBits) + 1,
  };
}

const numberFormats = new Map([
  ['fp8e4m3', numberFormat(4, 3, 448)],
  ['fp8e5m2', numberFormat(5, 2)],
  ['bf16', numberFormat(8, 7)],
  ['fp16', numberFormat(5, 10)],
  ['fp32', numberFormat(8, 23)],
]);

export function formatNamed(name: string): NumberFormat {
  const format = numberFormats.get(name);
  if (!format) throw new RangeError(`${name} is not a floating-point format`);
  return format;
}

export function narrowestHolding(...operands: NumberFormat[]): NumberFormat {
  return [...numberFormats.values()].find((format) =>
    operands.every(
      ({ exponentBits, mantissaBits }) =>
        exponentBits <= format.exponentBits && mantissaBits <= format.mantissaBits,
    ),
  )!;
}

const double = new DataView(new ArrayBuffer(8));
const powersOfTwo = Float64Array.from({ length: 2048 }, (_, index) => 2 ** (index - 1023));

export function powerOfTwo(exponent: number): number {
  return powersOfTwo[exponent + 1023]!;
}

/** floor(log2(magnitude)). */
export function exponentOf(magnitude: number): number {
  double.setFloat64(0, magnitude);
  return (double.getUint16(0) >> 4) - 1023;
}

export function isNegative(x: number): boolean {
  return x < 0 || Object.is(x, -0);
}

/** Veltkamp's splitting: rounds to nearest even at the format's precision, at any exponent. */
function atFullPrecision(x: number, { splitter }: NumberFormat): number {
  const scaled = x * splitter;
  return scaled - (scaled - x);
}

/** Rounds to nearest even. With `flush`, at full precision, and then to zero if not normal. */
export function round(x: number, format: NumberFormat, flush: boolean): number {
  const magnitude = Math.abs(x);
  if (magnitude >= format.smallestNormal && magnitude <= format.largest) {
    return atFullPrecision(x, format);
  }
  return magnitude > 0 ? Math.sign(x) * roundExtreme(magnitude, format, flush) : x;
}

function roundExtreme(magnitude: number, format: NumberFormat, flush: boolean): number {
  const { largest, smallestNormal } = format;
  const rounded = atFullPrecision(magnitude, format);
  if (magnitude > largest) return rounded <= largest ? largest : format.overflow;
  if (flush) return rounded < smallestNormal ? 0 : rounded;
  // Beside this number, a double has no bits below the smallest subnormal: adding it rounds.
  const rounder = smallestNormal * powerOfTwo(52 - format.mantissaBits);
  return magnitude + rounder - rounder;
}
