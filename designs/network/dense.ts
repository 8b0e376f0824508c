import type { Windows } from './windows.ts';

/** A row-major matrix. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

export type Activation = 'none' | 'relu' | 'sigmoid';

/** `activation(inputs × weights + bias)`: the one operation that a network asks of an accelerator. */
export interface DenseLayer {
  /** The node's name in the model, for messages and reports. */
  name: string;
  /** Its place among the network's layers, from 0. The groups of a convolution share one. */
  index: number;
  /** One row per input and one column per output, as the model holds them: not yet rounded. */
  weights: Matrix;
  bias?: Float64Array;
  activation: Activation;
  /** For a convolution: what its rows of inputs are windows of, image after image. */
  windows?: Windows;
  /** The largest magnitudes that the float model met on the calibration samples, for int8 scales. */
  range?: { input: number; output: number };
}

/**
 * Computes a layer for each row of `inputs`, independently of the other rows. A backend rounds the
 * weights and inputs to its own formats, and returns the exact values of its results. A layer is
 * the same object on every call, so what is derived from it can be kept in a `WeakMap`.
 */
export type Backend = (layer: DenseLayer, inputs: Matrix) => Matrix;

export function zeroMatrix(rows: number, columns: number): Matrix {
  return { rows, columns, values: new Float64Array(rows * columns) };
}

export function transpose({ rows, columns, values }: Matrix): Matrix {
  const result = zeroMatrix(columns, rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      result.values[column * rows + row] = values[row * columns + column]!;
    }
  }
  return result;
}
