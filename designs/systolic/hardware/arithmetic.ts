import { mux, type Wire } from '../../../rtl/index.ts';
import { convert } from '../../float/convert.ts';
import { bitsToCount, onlyIf, type Datapath } from '../../float/datapath.ts';
import { floatFormat, formats, productFormat } from '../../float/formats.ts';
import type { FloatFormat, FormatName } from '../../float/formats.ts';
import type { Operands } from '../../float/pipeline.ts';
import { units } from '../../float/units.ts';
import { floatActivation, integerActivation, type ActivationLogic } from './activation.ts';
import type { SystolicParameters } from '../parameters.ts';

/** Weights or inputs: as they cross the port, and as they travel through the array. */
interface Operand {
  portWidth: number;
  width: number;
  /** What the port counts as in cycles that have no data. */
  idle: number;
  enter(path: Datapath, value: Wire): Wire;
}

/** What differs between float and integer chips. A latency counts the register after a unit. */
export interface Arithmetic {
  weight: Operand;
  input: Operand;
  /** The width of sums in the array, and in the accumulator banks. */
  partialWidth: number;
  sumWidth: number;
  /** The sum that changes nothing when added. */
  identity: number;
  productLatency: number;
  adderLatency: number;
  multiply(path: Datapath, weight: Wire, input: Wire, useLmul: Wire): Wire;
  /** As wide as `sum`. */
  add(path: Datapath, sum: Wire, addend: Wire): Wire;
  activation: ActivationLogic;
}

export function arithmeticOf(parameters: SystolicParameters): Arithmetic {
  return parameters.multiplier === 'int8' ? integers(parameters) : floats(parameters);
}

/** The formats of a chip whose multiplier is not `int8`. */
export function floatFormatsOf({ weight, activation, accumulator }: SystolicParameters) {
  return {
    weight: formats[weight as FormatName],
    activation: formats[activation as FormatName],
    accumulator: formats[(accumulator ?? activation) as FormatName],
  };
}

function integers({ size, dataflow, pipeline }: SystolicParameters): Arithmetic {
  const byte: Operand = { portWidth: 8, width: 8, idle: 0, enter: (_, value) => value };
  const partialWidth = dataflow === 'os' ? 32 : 16 + bitsToCount(size);
  const signExtended = (value: Wire, width: number) => value.asSigned().extend(width).asUnsigned();
  return {
    weight: byte,
    input: byte,
    partialWidth,
    sumWidth: 32,
    identity: 0,
    productLatency: pipeline === 'none' ? 0 : 1,
    adderLatency: 1,
    multiply: (path, weight, input) =>
      signExtended(path.multiply(weight.asSigned(), input.asSigned()), partialWidth),
    add: (path, sum, addend) => path.add(sum, signExtended(addend, sum.width)),
    activation: integerActivation,
  };
}

function floats(parameters: SystolicParameters): Arithmetic {
  const { dataflow, multiplier, pipeline, subnormals } = parameters;
  const { weight, activation, accumulator } = floatFormatsOf(parameters);
  const product = productFormat(weight, activation);
  const pipelined = pipeline === 'full';
  const ieee = units.multiplier(product, subnormals);
  const lmul = units.lmul(product, subnormals);
  const adder = units.adder(accumulator, subnormals, parameters.fast);
  const converts = product !== accumulator;
  const productStages = (multiplier === 'lmul' ? lmul : ieee).stages.length + Number(converts);

  /**
   * A narrow operand is normalised once, at the array's edge. One more exponent bit holds all its
   * subnormals, so the PEs store that, and widen it the rest of the way with a few gates.
   */
  const carrier = (format: FloatFormat) =>
    format.exponentBits < product.exponentBits
      ? floatFormat(format.exponentBits + 1, format.mantissaBits)
      : format;
  const operand = (format: FloatFormat, idle: number): Operand => ({
    portWidth: format.width,
    width: carrier(format).width,
    idle,
    enter: (path, value) => convert(path, format, carrier(format), 'keep', value),
  });
  const widen = (path: Datapath, format: FloatFormat, value: Wire) =>
    convert(path, carrier(format), product, 'flush', value);

  /** Whatever moves is held at zero for the idle multiplier, so that it does not switch. */
  function either(path: Datapath, { a, b }: Operands, useLmul: Wire): Wire {
    const isolated = (active: Wire) => ({
      a: dataflow === 'os' ? onlyIf(active, a) : a,
      b: onlyIf(active, b),
    });
    const exact = ieee.build(path, isolated(useLmul.not()), pipelined).result;
    const approximate = lmul.build(path, isolated(useLmul), pipelined).result;
    const lead = pipelined ? ieee.stages.length - lmul.stages.length : 0;
    return mux(useLmul, path.delayed('lmul_result', approximate, lead), exact);
  }

  return {
    // The idle product is −0, the one value that leaves every sum as it is.
    weight: operand(weight, negativeZero(weight)),
    input: operand(activation, 0),
    partialWidth: accumulator.width,
    sumWidth: accumulator.width,
    identity: negativeZero(accumulator),
    productLatency: { none: 0, pe: 1, full: productStages }[pipeline],
    adderLatency: pipelined ? adder.stages.length : 1,
    multiply(path, weightValue, inputValue, useLmul) {
      const wideWeight = widen(path, weight, weightValue);
      const wideInput = widen(path, activation, inputValue);
      // The stationary operand comes first, so that `ws` and `is` of equal formats have the same PE.
      const [a, b] = dataflow === 'is' ? [wideInput, wideWeight] : [wideWeight, wideInput];
      const result =
        multiplier === 'both'
          ? either(path, { a, b }, useLmul)
          : (multiplier === 'lmul' ? lmul : ieee).build(path, { a, b }, pipelined).result;
      const held = path.delayed('unconverted', result, Number(pipelined && converts));
      return convert(path, product, accumulator, subnormals, held);
    },
    add: (path, a, b) => adder.build(path, { a, b }, pipelined).result,
    activation: floatActivation(accumulator, activation, subnormals),
  };
}

function negativeZero(format: FloatFormat): number {
  return 2 ** (format.width - 1);
}
