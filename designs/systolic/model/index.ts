import { int8Scales } from '../../network/calibration.ts';
import {
  type Backend,
  type DenseLayer,
  type Matrix,
  transpose,
  zeroMatrix,
} from '../../network/dense.ts';
import type { SystolicParameters } from '../parameters.ts';
import { ieeeMultiplier, lmulMultiplier } from './multipliers.ts';
import { formatNamed, isNegative, narrowestHolding, round } from './numbers.ts';

/** What the chip must compute, to the bit, as "Arithmetic" in docs/systolic.md lays it down. */
export function softwareModel(parameters: SystolicParameters): Backend {
  if (parameters.multiplier === 'int8') return integerLayer;
  return (layer, inputs) => floatLayer(parameters, layer, inputs);
}

function floatLayer(parameters: SystolicParameters, layer: DenseLayer, inputs: Matrix): Matrix {
  const { size, dataflow, multiplier } = parameters;
  const flush = parameters.subnormals === 'flush';
  const weight = formatNamed(parameters.weight);
  const activation = formatNamed(parameters.activation);
  const accumulator = formatNamed(parameters.accumulator ?? parameters.activation);
  const usesLmul =
    multiplier === 'lmul' ||
    (multiplier === 'both' && parameters.lmul_layers?.includes(layer.index));
  const multiply = (usesLmul ? lmulMultiplier : ieeeMultiplier)(
    narrowestHolding(weight, activation),
    flush,
  );

  const terms = inputs.columns + (layer.bias ? 1 : 0);
  const paddedTerms = dataflow === 'os' ? terms : Math.ceil(terms / size) * size;
  const extend = (values: Iterable<number>, biasTerm: number | undefined) => {
    const extended = new Float64Array(paddedTerms);
    extended.set(biasTerm === undefined ? [...values] : [...values, biasTerm]);
    return extended;
  };
  const xs = rowsOf(inputs).map((row) =>
    extend(row, layer.bias && 1).map((x) => round(x, activation, false)),
  );
  const ws = columnsOf(layer.weights).map((column, output) =>
    extend(column, layer.bias?.[output]).map((w) => round(w, weight, false)),
  );

  const add = (a: number, b: number) => round(a + b, accumulator, flush);
  const product = (x: Float64Array, w: Float64Array, k: number) =>
    round(multiply(x[k]!, w[k]!), accumulator, flush);
  const sumInOrder = (x: Float64Array, w: Float64Array) =>
    x.reduce((sum, _, k) => add(sum, product(x, w, k)), 0);
  const sumByTiles = (x: Float64Array, w: Float64Array, output: number) => {
    const rotation = dataflow === 'dip' ? output % size : 0;
    let total = 0;
    for (let tile = 0; tile < paddedTerms; tile += size) {
      let sum = product(x, w, tile + rotation);
      for (let row = 1; row < size; row++) {
        sum = add(sum, product(x, w, tile + ((row + rotation) % size)));
      }
      total = tile === 0 ? sum : add(total, sum);
    }
    return total;
  };
  const sum = dataflow === 'os' ? sumInOrder : sumByTiles;

  return eachPair(xs, ws, (x, w, output) => {
    const value = round(sum(x, w, output), activation, flush);
    if (layer.activation === 'none' || Number.isNaN(value)) return value;
    if (layer.activation === 'relu') return isNegative(value) ? 0 : value;
    return round(sigmoidIn256ths(value) / 256, activation, flush);
  });
}

function integerLayer(layer: DenseLayer, inputs: Matrix): Matrix {
  const { inputScale, weightScale, shift } = int8Scales(layer);
  const sumScale = inputScale * weightScale;
  const xs = rowsOf(inputs).map((row) => row.map((x) => quantise(x / inputScale, 127)));
  const ws = columnsOf(layer.weights).map((all) => all.map((w) => quantise(w / weightScale, 127)));
  return eachPair(xs, ws, (x, w, output) => {
    let sum = quantise((layer.bias?.[output] ?? 0) / sumScale, 2 ** 31 - 1);
    for (let k = 0; k < x.length; k++) sum = (sum + x[k]! * w[k]!) | 0;
    const rescaled = clamp(Math.floor(sum / 2 ** shift + 1 / 2), -128, 127);
    if (layer.activation === 'sigmoid') {
      return Math.min(Math.floor(sigmoidIn256ths(rescaled / 16) / 2), 127) / 128;
    }
    return (
      (layer.activation === 'relu' ? Math.max(rescaled, 0) : rescaled) * (sumScale * 2 ** shift)
    );
  });
}

function sigmoidIn256ths(value: number): number {
  const step = Math.min(Math.floor(32 * Math.abs(value)), 255);
  const tail = Math.round(256 / (1 + Math.exp((step + 0.5) / 32)));
  return isNegative(value) ? tail : 256 - tail;
}

function quantise(x: number, limit: number): number {
  const up = Math.round(x);
  const nearestEven = up - x === 0.5 && up % 2 !== 0 ? up - 1 : up;
  return clamp(nearestEven, -limit, limit) || 0;
}

function clamp(x: number, lowest: number, highest: number): number {
  return Math.min(Math.max(x, lowest), highest);
}

function rowsOf({ rows, columns, values }: Matrix): Float64Array[] {
  return Array.from({ length: rows }, (_, row) =>
    values.subarray(row * columns, (row + 1) * columns),
  );
}

function columnsOf(matrix: Matrix): Float64Array[] {
  return rowsOf(transpose(matrix));
}

function eachPair(
  xs: Float64Array[],
  ws: Float64Array[],
  compute: (x: Float64Array, w: Float64Array, output: number) => number,
): Matrix {
  const outputs = zeroMatrix(xs.length, ws.length);
  for (const [row, x] of xs.entries()) {
    for (const [output, w] of ws.entries()) {
      outputs.values[row * ws.length + output] = compute(x, w, output);
    }
  }
  return outputs;
}
