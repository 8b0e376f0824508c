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
import { formatNamed, isNegative, narrowestHolding, type NumberFormat, round } from './numbers.ts';

/** What the chip must compute, to the bit, as docs/reference/arithmetic.md lays it down. */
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
  const { prepare, multiply } = (usesLmul ? lmulMultiplier : ieeeMultiplier)(
    narrowestHolding(weight, activation),
    flush,
  );

  const terms = inputs.columns + (layer.bias ? 1 : 0);
  const paddedTerms = dataflow === 'os' ? terms : Math.ceil(terms / size) * size;
  const operands = (values: Float64Array, biasTerm: number | undefined, format: NumberFormat) => {
    const extended = new Float64Array(paddedTerms);
    extended.set(values);
    if (biasTerm !== undefined) extended[values.length] = biasTerm;
    for (let k = 0; k < terms; k++) extended[k] = prepare(round(extended[k]!, format, false));
    return extended;
  };
  const xs = rowsOf(inputs).map((row) => operands(row, layer.bias && 1, activation));
  const ws = columnsOf(layer.weights).map((column, j) => operands(column, layer.bias?.[j], weight));

  const products = new Float64Array(paddedTerms);
  return eachPair(xs, ws, (x, w, output) => {
    multiply(products, x, w);
    for (let k = 0; k < paddedTerms; k++) products[k] = round(products[k]!, accumulator, flush);
    const rotation = dataflow === 'dip' ? output % size : 0;
    const sum =
      dataflow === 'os'
        ? products.reduce((total, product) => round(total + product, accumulator, flush), 0)
        : sumByTiles(products, size, rotation, accumulator, flush);
    const value = round(sum, activation, flush);
    if (layer.activation === 'none' || Number.isNaN(value)) return value;
    if (layer.activation === 'relu') return isNegative(value) ? 0 : value;
    return round(sigmoidIn256ths(value) / 256, activation, flush);
  });
}

/** Each tile is summed from its term `rotation` on, and around; then the tiles' sums in order. */
function sumByTiles(
  terms: Float64Array,
  size: number,
  rotation: number,
  format: NumberFormat,
  flush: boolean,
): number {
  let total = 0;
  for (let tile = 0; tile < terms.length; tile += size) {
    let sum = terms[tile + rotation]!;
    for (let row = 1; row < size; row++) {
      const term = row + rotation < size ? row + rotation : row + rotation - size;
      sum = round(sum + terms[tile + term]!, format, flush);
    }
    total = tile === 0 ? sum : round(total + sum, format, flush);
  }
  return total;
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
