import { mux, type Wire } from '../../rtl/index.ts';
import { packGradually, packResult, roundFraction, unpack, withoutTop } from './fields.ts';
import type { FloatFormat, Subnormals } from './formats.ts';
import { Pipeline, type Operands, type Unit } from './pipeline.ts';

/** The IEEE multiplier: unpack; multiply; find the leading one; normalise and round. */
export function multiplier(format: FloatFormat, subnormals: Subnormals): Unit {
  const multiplied = Pipeline.taking<Operands>('multiplier')
    .stage((path, operands) => {
      const a = unpack(path, format, subnormals, operands.a);
      const b = unpack(path, format, subnormals, operands.b);
      const zero = a.zero.or(b.zero);
      const infinite = a.infinite.or(b.infinite);
      return {
        sign: a.sign.xor(b.sign),
        zero,
        infinite,
        nan: a.nan.or(b.nan, infinite.and(zero)),
        exponentA: a.exponent,
        exponentB: b.exponent,
        significandA: a.significand,
        significandB: b.significand,
      };
    })
    .stage((path, { exponentA, exponentB, significandA, significandB, ...flags }) => {
      // Said again here, so that a stage built alone knows that its leading ones are constant.
      const leading = subnormals === 'flush' ? 2 ** format.mantissaBits : 0;
      return {
        ...flags,
        // The bias is a power of two less one: with that one carried in, the rest is nearly free.
        sumPlusOne: path.add(
          exponentA.extend(format.exponentBits + 1),
          exponentB,
          path.m.constant(1, 1),
        ),
        product: path.multiply(significandA.or(leading), significandB.or(leading)),
      };
    });
  const exponentWidth = format.exponentBits + 2;

  if (subnormals === 'flush') {
    // A product of normal significands has its leading one in one of two places.
    return multiplied
      .stage((path, { sumPlusOne, product, ...flags }) => ({
        ...flags,
        exponent: path.add(sumPlusOne.extend(exponentWidth), -(format.bias + 1)),
        product: path.withSticky(product, format.mantissaBits + 4),
      }))
      .stage((path, { exponent, product, ...flags }) => {
        const doubled = product.msb;
        const round = (value: Wire) => roundFraction(path, format, withoutTop(value));
        const pack = (raise: Wire | number, mantissa: Wire) =>
          packResult(path, format, 'flush', {
            ...flags,
            exponent: path.add(exponent, raise),
            mantissa,
          });
        // No product rounds up to 4, so doubling and rounding never both raise the exponent.
        if (!path.fast) {
          const { mantissa, carry } = round(mux(doubled, product, product.shl(1)));
          return { result: pack(doubled.or(carry), mantissa) };
        }
        // Both places are rounded and both exponents checked, and the choice comes last.
        const [high, low] = [round(product), round(product.shl(1))];
        const mantissa = mux(doubled, high.mantissa, low.mantissa);
        return { result: mux(doubled.or(low.carry), pack(1, mantissa), pack(0, mantissa)) };
      });
  }

  return multiplied
    .stage((path, { sumPlusOne, product, zero, ...flags }) => {
      // Only two subnormals leave the leading one further down, and their product rounds to zero.
      const head = product.slice(product.width - 1, format.mantissaBits);
      return {
        ...flags,
        zero: zero.or(head.any().not()),
        exponent: path.add(sumPlusOne.extend(exponentWidth), -(format.bias + 1)),
        product,
        shift: path.leadingZeros(head),
      };
    })
    .stage((path, { exponent, product, shift, ...flags }) => ({
      result: packGradually(path, format, {
        ...flags,
        exponentLessOne: path.subtract(exponent, shift),
        fraction: withoutTop(product.shl(shift)),
      }),
    }));
}
