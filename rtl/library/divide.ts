import { checkCount } from '../arguments.ts';
import { checkWires, concat, constantIn, mux, pack, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';

/**
 * Restoring division that rounds towards zero. The quotient is as wide as the dividend, and the
 * remainder as the divisor. Division by zero gives a quotient whose magnitude is all ones.
 */
export function divide(dividend: Wire, divisor: Wire): { quotient: Wire; remainder: Wire } {
  checkCount(arguments.length, 2, 'divide');
  checkWires([dividend, divisor], 'divide');
  if (dividend.signed !== divisor.signed) {
    throw new RtlError('The operands of divide must be both signed or both unsigned');
  }
  if (dividend.signed) {
    const negateIf = (negative: Wire, value: Wire) => mux(negative, value.negate(), value);
    const magnitude = (value: Wire) => negateIf(value.msb, value).asUnsigned();
    const { quotient, remainder } = divide(magnitude(dividend), magnitude(divisor));
    return {
      quotient: negateIf(dividend.msb.xor(divisor.msb), quotient).asSigned(),
      remainder: negateIf(dividend.msb, remainder).asSigned(),
    };
  }
  let remainder = constantIn(divisor.graph, 0n, divisor.width);
  const digits = dividend
    .split()
    .reverse()
    .map((bit) => {
      const partial = concat(remainder, bit);
      const difference = partial.sub(divisor);
      remainder = mux(
        difference.msb,
        partial.truncate(divisor.width),
        difference.truncate(divisor.width),
      );
      return difference.msb.not();
    });
  return { quotient: pack(digits.reverse()), remainder };
}
