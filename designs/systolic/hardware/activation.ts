import { concat, mux, type Wire } from '../../../rtl/index.ts';
import { convert } from '../../float/convert.ts';
import { onlyIf, type Datapath } from '../../float/datapath.ts';
import { fieldsOf, specialsOf, withoutTop } from '../../float/fields.ts';
import { floatFormat, type FloatFormat, type Subnormals } from '../../float/formats.ts';
import { Pipeline, type Result } from '../../float/pipeline.ts';

/** These hold still for a whole layer, so they bypass the stages' registers. */
type ActivationControls = Record<'relu' | 'sigmoid' | 'shift', Wire>;

/** Turns a finished sum into an output. Only int8 has a bias to add. */
export interface ActivationLogic {
  stages: number;
  pipeline(controls: ActivationControls): Pipeline<Finished, Result>;
}
type Finished = Record<'sum' | 'bias', Wire>;

const stepsPerUnit = 32;
/** sigmoid(−x) in 256ths, at the middle of each step from 0 to 8. */
const sigmoidTail = Array.from({ length: 256 }, (_, step) =>
  Math.round(256 / (1 + Math.exp((step + 0.5) / stepsPerUnit))),
);

/** The sigmoid in 256ths, from 0 to 256. */
function lookUpSigmoid(path: Datapath, negative: Wire, step: Wire): Wire {
  const tail = path.m.rom('sigmoid_tail', 7, sigmoidTail).read(step).extend(9);
  return mux(negative, tail, path.subtract(path.m.constant(256, 9), tail));
}

export function floatActivation(
  accumulator: FloatFormat,
  format: FloatFormat,
  subnormals: Subnormals,
): ActivationLogic {
  /** Holds every multiple of 1/256 up to 1 as a normal number. */
  const exact = floatFormat(Math.max(format.exponentBits, 5), 7);
  const pipeline = ({ relu, sigmoid }: ActivationControls) =>
    Pipeline.taking<Finished>('activation')
      .stage((path, { sum }) => ({ value: convert(path, accumulator, format, subnormals, sum) }))
      .stage((path, { value }) => {
        const { exponent, mantissa } = fieldsOf(format, value);
        const padded = path.padRight(mantissa, Math.max(mantissa.width, 7));
        const significand = concat(
          path.m.constant(1, 1),
          padded.slice(padded.width - 1, padded.width - 7),
        );
        // Unshifted, those eight bits count the steps of a value from 4 to 8.
        const distance = path.subtract(
          path.m.constant(format.bias + 2, exponent.width + 1),
          exponent,
        );
        const step = significand.shr(withoutTop(distance)).or(distance.msb.repeat(8));
        return { value, step };
      })
      .stage((path, { value, step }) => ({ value, level: lookUpSigmoid(path, value.msb, step) }))
      .stage((path, { value, level }) => {
        const shift = path.leadingZeros(level);
        const scale = path.subtract(path.m.constant(exact.bias, exact.exponentBits), shift);
        const asFloat = concat(
          path.zeros(1),
          onlyIf(level.any(), scale),
          level.shl(shift).slice(7, 1),
        );
        const { exponent, mantissa } = fieldsOf(format, value);
        const { nan } = specialsOf(path, format, exponent, mantissa);
        const squashed = convert(path, exact, format, subnormals, asFloat);
        const rectified = onlyIf(relu.and(value.msb).not(), value);
        return { result: mux(sigmoid.and(nan.not()), squashed, rectified) };
      });
  return { stages: 4, pipeline };
}

const requantise = ({ relu, sigmoid, shift }: ActivationControls) =>
  Pipeline.taking<Finished>('activation')
    .stage((path, { sum, bias }) => ({ total: path.add(sum, bias) }))
    .stage((path, { total }) => {
      const halves = path.padRight(total, 33).asSigned().shr(shift).asUnsigned();
      const negative = halves.msb;
      const rounded = path.add(halves.slice(9, 1), halves.bit(0));
      const outOfRange = halves
        .slice(31, 8)
        .xor(negative.repeat(24))
        .any()
        .or(rounded.bit(8).xor(rounded.bit(7)));
      const limit = concat(negative, negative.not().repeat(7));
      return { value: mux(outOfRange, limit, rounded.truncate(8)) };
    })
    .stage((path, { value }) => {
      // The value counts sixteenths, and the table steps by halves of those.
      const magnitude = mux(value.msb, value.negate(), value);
      const step = magnitude.shl(1).or(magnitude.msb.repeat(8));
      const level = lookUpSigmoid(path, value.msb, step);
      const squashed = level.slice(7, 1).or(level.msb.repeat(7)).extend(8);
      return { result: mux(sigmoid, squashed, onlyIf(relu.and(value.msb).not(), value)) };
    });

export const integerActivation: ActivationLogic = { stages: 3, pipeline: requantise };
