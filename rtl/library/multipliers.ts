import { checkWires, constantIn, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { addWith, carrySaveSum, koggeStoneAdd, type Adder } from './adders.ts';

/** `a.mul(b)` as a tree of whole rows of carry-save adders. */
export function wallaceMultiply(a: Wire, b: Wire, finalAdd: Adder = koggeStoneAdd): Wire {
  checkWires([a, b], 'wallaceMultiply');
  if (a.signed !== b.signed) {
    throw new RtlError('The operands of wallaceMultiply must be both signed or both unsigned');
  }
  const width = a.width + b.width;
  const power = (exponent: number) => 1n << BigInt(exponent);
  const rows = b.split().map((bit, place) => {
    // Baugh-Wooley: terms of negative weight are inverted, and a constant makes up for them.
    const negative = power(a.width - 1) - (place === b.width - 1 ? 1n : 0n);
    const row = a.asUnsigned().and(bit.repeat(a.width));
    return (a.signed ? row.xor(negative) : row).extend(width).shl(place);
  });
  if (!a.signed) return carrySaveSum(rows, finalAdd);
  const correction = (power(width - 1) + power(a.width - 1) + power(b.width - 1)) % power(width);
  const wrapping: Adder = (left, right) => addWith(finalAdd, left, right, true);
  return carrySaveSum([...rows, constantIn(a.graph, correction, width)], wrapping).asSigned();
}
