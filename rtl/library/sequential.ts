import { checkOptions } from '../arguments.ts';
import { defineModule } from '../build/builder.ts';
import { checkInteger, resolveShape, type Shape } from '../build/checks.ts';
import { mux } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { addressWidth, type Module } from '../ir/module.ts';

/**
 * A shift-and-add multiplier. An edge with `start` takes the operands. After one more edge for each
 * `bitsPerCycle` bits of `b`, `done` is 1 and `product` holds until the next start.
 */
export function sequentialMultiplier(
  shapeA: Shape,
  shapeB: Shape,
  options: { bitsPerCycle?: number } = {},
): Module<'a' | 'b' | 'start', 'product' | 'done'> {
  checkOptions(options, ['bitsPerCycle'], 'sequentialMultiplier');
  const { bitsPerCycle = 1 } = options;
  const [left, right] = [resolveShape(shapeA, 'a'), resolveShape(shapeB, 'b')];
  if (left.signed !== right.signed) {
    throw new RtlError('The operands of sequentialMultiplier must be both signed or both unsigned');
  }
  checkInteger(bitsPerCycle, 'The bits per cycle', 1, right.width);
  const steps = Math.ceil(right.width / bitsPerCycle);
  const width = left.width + right.width;

  return defineModule(
    'sequential_multiplier',
    { a: left, b: right, start: 1 },
    (m, { a, b, start }) => {
      const multiplicand = m.register('multiplicand', width);
      const multiplier = m.register('multiplier', right.width);
      const sum = m.register('sum', width);
      const remaining = m.register('remaining', addressWidth(steps + 1), { reset: 0 });
      const finished = m.register('finished', 1, { reset: 0 });
      // Negating both operands keeps the product, and leaves the multiplier without a sign.
      const negative = b.signed ? b.msb : m.constant(0, 1);
      m.when(start, () => {
        multiplicand.assign(mux(negative, a.extend(width).negate(), a.extend(width)));
        multiplier.assign(mux(negative, b.negate(), b));
        sum.assign(0);
        remaining.assign(steps);
        finished.assign(0);
      }).elseWhen(remaining.any(), () => {
        sum.assign(
          sum.addWrap(multiplicand.mul(multiplier.truncate(bitsPerCycle)).truncate(width)),
        );
        multiplicand.assign(multiplicand.shl(bitsPerCycle));
        multiplier.assign(multiplier.shr(bitsPerCycle));
        remaining.assign(remaining.subWrap(1));
        finished.assign(remaining.eq(1));
      });
      return { product: a.signed ? sum.asSigned() : sum, done: finished };
    },
  );
}
