import { concat, type Wire } from '../../rtl/index.ts';
import type { Datapath } from './datapath.ts';
import { fieldsOf, normalise, packGradually, packResult, unpack } from './fields.ts';
import type { FloatFormat, Subnormals } from './formats.ts';
import { Pipeline, type Operands, type Unit } from './pipeline.ts';

/** The term 2^-L that stands in for the product of the mantissas, in units of their last place. */
export function correction({ mantissaBits }: FloatFormat): number {
  const place = mantissaBits <= 3 ? mantissaBits : mantissaBits === 4 ? 3 : 4;
  return 2 ** (mantissaBits - place);
}

/** L-Mul multiplies by adding bit patterns: unpack; add; clip. */
export function lmul(format: FloatFormat, subnormals: Subnormals): Unit {
  const { bias, mantissaBits } = format;
  const keep = subnormals === 'keep';
  const sumWidth = format.width + 1;

  function operand(path: Datapath, value: Wire) {
    const unpacked = unpack(path, format, subnormals, value);
    if (!keep) return { ...unpacked, magnitude: fieldsOf(format, value).magnitude };
    const { exponent, mantissa } = normalise(path, unpacked);
    return { ...unpacked, magnitude: concat(exponent, mantissa) };
  }

  return Pipeline.taking<Operands>('lmul')
    .stage((path, operands) => {
      const a = operand(path, operands.a);
      const b = operand(path, operands.b);
      return { sign: a.sign.xor(b.sign), zero: a.zero.or(b.zero), a: a.magnitude, b: b.magnitude };
    })
    .stage((path, { a, b, ...flags }) => {
      // Gradual underflow wants the exponent lowered by one.
      const offset = correction(format) - (keep ? bias + 1 : bias) * 2 ** mantissaBits;
      return { ...flags, sum: path.addWithOffset(a.extend(sumWidth), b, offset) };
    })
    .stage((path, { sum, sign, zero }) => {
      const flags = { sign, zero, overflow: format.largest };
      const exponent = sum.slice(sumWidth - 1, mantissaBits);
      const mantissa = sum.truncate(mantissaBits);
      return {
        result: keep
          ? packGradually(path, format, { ...flags, exponentLessOne: exponent, fraction: mantissa })
          : packResult(path, format, 'flush', { ...flags, exponent, mantissa }),
      };
    });
}
