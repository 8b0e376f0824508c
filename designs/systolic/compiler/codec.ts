import { decode, encode } from '../../float/formats.ts';
import { int8Scales } from '../../network/calibration.ts';
import type { DenseLayer, Matrix } from '../../network/dense.ts';
import { floatFormatsOf } from '../hardware/arithmetic.ts';
import type { Settings } from '../hardware/instruction.ts';
import type { SystolicParameters } from '../parameters.ts';

/** The host's side of a layer: its numbers as the bits that cross the chip's ports. */
export interface Codec {
  settings: Settings;
  /** The products in each output: one per input, and one more for a bias column. */
  terms: number;
  /** A row per term and a column per output. */
  weights: Uint32Array;
  /** Only for int8, which has no bias column. */
  biases?: Uint32Array;
  inputWidth: number;
  encodeInput: (value: number) => number;
  decodeResult(bits: number): number;
}

export function codecOf(parameters: SystolicParameters, layer: DenseLayer): Codec {
  return parameters.multiplier === 'int8' ? integerCodec(layer) : floatCodec(parameters, layer);
}

/** A layer's inputs as bits, with a column for each term: a bias column holds 1. */
export interface EncodedInputs {
  rows: number;
  terms: number;
  bits: Uint16Array | Uint32Array;
}

export function encodeInputs(codec: Codec, { rows, columns, values }: Matrix): EncodedInputs {
  const { terms, inputWidth, encodeInput } = codec;
  const bits = new (inputWidth > 16 ? Uint32Array : Uint16Array)(rows * terms);
  if (terms > columns) bits.fill(encodeInput(1));
  for (let row = 0; row < rows; row++) {
    encodeRow(encodeInput, values, row * columns, columns, bits, row * terms);
  }
  return { rows, terms, bits };
}

/** Backgrounds and rectified sums come in runs of one value, which is then encoded once. */
function encodeRow(
  encodeInput: Codec['encodeInput'],
  values: Float64Array,
  from: number,
  count: number,
  bits: EncodedInputs['bits'],
  to: number,
): void {
  let previous = NaN;
  let encoded = 0;
  for (let column = 0; column < count; column++) {
    const value = values[from + column]!;
    const repeats = value === previous && (value !== 0 || 1 / value === 1 / previous);
    if (!repeats) encoded = encodeInput(value);
    previous = value;
    bits[to + column] = encoded;
  }
}

/** A term's input in one row, and 0 in padding. */
export function inputBits({ rows, terms, bits }: EncodedInputs, row: number, term: number): number {
  return term < terms && row < rows ? bits[row * terms + term]! : 0;
}

/** A term's weight in one of `columns` outputs, and 0 in padding. */
export function weightBits(codec: Codec, columns: number, term: number, column: number): number {
  return term < codec.terms && column < columns ? codec.weights[term * columns + column]! : 0;
}

function floatCodec(parameters: SystolicParameters, layer: DenseLayer): Codec {
  const formats = floatFormatsOf(parameters);
  const { weights, bias, activation, index } = layer;
  const terms = weights.rows + (bias ? 1 : 0);
  const values = new Float64Array(terms * weights.columns);
  values.set(weights.values);
  if (bias) values.set(bias, weights.values.length);
  return {
    settings: { activation, lmul: parameters.lmul_layers?.includes(index) ?? false, shift: 0 },
    terms,
    weights: new Uint32Array(values.map((value) => encode(formats.weight, value))),
    inputWidth: formats.activation.width,
    encodeInput: (value) => encode(formats.activation, value),
    decodeResult: (bits) => decode(formats.activation, bits),
  };
}

function integerCodec(layer: DenseLayer): Codec {
  const { weights, bias, activation } = layer;
  const { inputScale, weightScale, shift } = int8Scales(layer);
  const sumScale = inputScale * weightScale;
  const outputScale = activation === 'sigmoid' ? 1 / 128 : sumScale * 2 ** shift;
  return {
    settings: { activation, lmul: false, shift },
    terms: weights.rows,
    weights: Uint32Array.from(weights.values, (value) => quantise(value / weightScale, 127)),
    biases: Uint32Array.from(bias ?? [], (value) => quantise(value / sumScale, 2 ** 31 - 1)),
    inputWidth: 8,
    encodeInput: (value) => quantise(value / inputScale, 127),
    decodeResult: (bits) => ((bits << 24) >> 24) * outputScale,
  };
}

/** Adding and subtracting this rounds a double of up to 51 bits to the nearest even integer. */
const integerRounder = 1.5 * 2 ** 52;

function quantise(value: number, limit: number): number {
  return (Math.min(Math.max(value, -limit), limit) + integerRounder - integerRounder) | 0;
}
