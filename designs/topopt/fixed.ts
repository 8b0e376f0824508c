import { type FixedFormat, wordBits } from './parameters.ts';

/** The word nearest to `numerator / denominator`; ties go up. The denominator is positive. */
export function fixedRatio(numerator: number, denominator: number, format: FixedFormat): bigint {
  const divisor = 2n * BigInt(denominator);
  const dividend = (BigInt(numerator) << BigInt(format.fraction_bits + 1)) + BigInt(denominator);
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** The word nearest to `value`, wrapped. */
export function toFixed(value: number, format: FixedFormat): bigint {
  return BigInt.asIntN(wordBits(format), BigInt(Math.round(value * 2 ** format.fraction_bits)));
}

export function fromFixed(word: bigint, format: FixedFormat): number {
  return Number(word) / 2 ** format.fraction_bits;
}
