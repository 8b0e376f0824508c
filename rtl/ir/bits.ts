import { RtlError } from '../error.ts';

export type Literal = number | bigint | boolean;

export function toBigInt(value: Literal): bigint {
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw new RtlError(`A value must be a safe integer or a bigint, not ${value}`);
  }
  return BigInt(value);
}

/** The `width` bits of a value, in two's complement if it is negative. */
export function bitsOf(literal: Literal, width: number, what: string): bigint {
  const value = toBigInt(literal);
  const bits = BigInt.asUintN(width, value);
  if (value !== bits && value !== BigInt.asIntN(width, value)) {
    throw new RtlError(`${what} must fit in ${bitCount(width)}, and ${value} does not`);
  }
  return bits;
}

export function bitCount(width: number): string {
  return width === 1 ? '1 bit' : `${width} bits`;
}
