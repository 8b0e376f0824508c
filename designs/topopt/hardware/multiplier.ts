import { concat, defineModule, mux, signed, type Builder, type Wire } from '../../../rtl/index.ts';
import { wordBits, type FixedFormat } from '../parameters.ts';

/**
 * `addend` + a ⊗ b, in the addend's width. Either factor may be signed. Their bits are multiplied as
 * unsigned and the sum is corrected, which spares synthesis the rows of a sign extension.
 */
export function multiplyAdd(m: Builder, a: Wire, b: Wire, addend: Wire, fraction: number): Wire {
  const width = addend.width + fraction;
  let sum = a.asUnsigned().mul(b.asUnsigned()).resize(width);
  for (const [factor, other] of [
    [a, b],
    [b, a],
  ] as const) {
    if (!factor.signed) continue;
    const excess = mux(factor.msb, other.asUnsigned(), 0);
    sum = sum.subWrap(concat(excess, m.constant(0, factor.width)).resize(width));
  }
  const half = m.constant(1n << BigInt(fraction - 1), fraction);
  return sum.addWrap(concat(addend, half)).slice(width - 1, fraction);
}

/** A PE's operand registers and their product. */
export function multiplier(format: FixedFormat) {
  const width = wordBits(format);
  return defineModule(
    'multiplier',
    { load: 1, nextA: signed(width), nextB: signed(width) },
    (m, { load, nextA, nextB }) => {
      const a = m.delay('operand_a', nextA, { enable: load });
      const b = m.delay('operand_b', nextB, { enable: load });
      return { a, b, product: multiplyAdd(m, a, b, m.constant(0, width), format.fraction_bits) };
    },
    { keep: true },
  );
}
