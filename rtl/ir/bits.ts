import { refuse } from '../arguments.ts';
import { RtlError } from '../error.ts';

export type Literal = number | bigint | boolean;

export function toBigInt(value: Literal, what: string): bigint {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw new RtlError(`A value must be a safe integer or a bigint, not ${value}`);
  }
  if (typeof value === 'number' || typeof value === 'boolean' || isNumeral(value)) {
    return BigInt(value);
  }
  return refuse(what, 'a number, a bigint or a boolean', value);
}

/** Text from a data file, which BigInt reads. It would also read blank text, as 0. */
const isNumeral = (value: unknown) =>
  typeof value === 'string' && /^\s*([+-]?\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)\s*$/i.test(value);

/** The `width` bits of a value, in two's complement if it is negative. */
export function bitsOf(literal: Literal, width: number, what: string): bigint {
  const value = toBigInt(literal, what);
  const bits = BigInt.asUintN(width, value);
  if (value !== bits && value !== BigInt.asIntN(width, value)) {
    throw new RtlError(`${what} must fit in ${bitCount(width)}, and ${value} does not`);
  }
  return bits;
}

export function bitCount(width: number): string {
  return width === 1 ? '1 bit' : `${width} bits`;
}
