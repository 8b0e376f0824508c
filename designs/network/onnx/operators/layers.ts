import { type Matrix, transpose } from '../../dense.ts';
import { refuse } from '../../refuse.ts';
import { describeShape, sequence, sizeOf } from '../../shape.ts';
import { gatherSamples, windowMap } from '../../windows.ts';
import { isConstant, type Value } from '../builder.ts';
import type { NodeReader, Operator } from '../node.ts';
import { combine, perChannel } from './arithmetic.ts';
import { reshaped, transposed } from './layout.ts';
import { readWindowAxes } from './sliding.ts';

function swapLastAxes(node: NodeReader, value: Value): Value {
  const rank = value.shape.length;
  if (rank < 2) return value;
  return transposed(node, value, [...sequence(rank - 2), rank - 1, rank - 2]);
}

function multiply(node: NodeReader, a: Value, b: Value): Value {
  if (isConstant(a) && !isConstant(b)) {
    const product = multiply(node, swapLastAxes(node, b), swapLastAxes(node, a));
    return Math.min(a.shape.length, b.shape.length) > 1 ? swapLastAxes(node, product) : product;
  }
  if (!isConstant(b)) refuse('it multiplies two activations, but one operand must be weights');
  const [depth, outputs] = b.shape;
  if (depth === undefined || b.shape.length > 2 || a.shape.at(-1) !== depth) {
    refuse(
      `${describeShape(a.shape)} cannot be multiplied by weights of ${describeShape(b.shape)}`,
    );
  }
  const axis = node.axis(a, -1);
  const weights: Matrix = { rows: depth, columns: outputs ?? 1, values: b.data };
  const product = node.builder.accelerated(
    a,
    [weights],
    { shape: a.shape.with(axis, weights.columns), axis, scratch: 0 },
    ([layer], values, _samples, backend) =>
      backend(layer!, { rows: values.length / depth, columns: depth, values }).values,
  );
  return outputs === undefined ? reshaped(product, a.shape.slice(0, -1)) : product;
}

export const layerOperators: Record<string, Operator> = {
  MatMul: (node) => multiply(node, node.input(0), node.input(1)),

  Gemm(node) {
    const operand = (index: number, flag: string) =>
      node.number(flag, 0) ? swapLastAxes(node, node.input(index)) : node.input(index);
    const scaled = (value: Value, factor: number) =>
      factor === 1
        ? value
        : combine(node, 'Mul', value, perChannel(node, Float64Array.of(factor), 2));
    const [alpha, beta] = [node.number('alpha', 1), node.number('beta', 1)];
    const product = scaled(multiply(node, operand(0, 'transA'), operand(1, 'transB')), alpha);
    const addend = node.inputs[2];
    return addend && beta !== 0 ? combine(node, 'Add', product, scaled(addend, beta)) : product;
  },

  /** By im2col: each window is a row of inputs, and each group a layer. */
  Conv(node) {
    node.ignore('kernel_shape');
    const input = node.input(0);
    const filters = node.constant(1);
    const { shape: filterShape } = node.input(1);
    const [outputChannels = 0, channels = 0, ...kernels] = filterShape;
    const axes = readWindowAxes(node, kernels);
    const groups = node.number('group', 1);
    if (groups < 1 || input.shape[1] !== channels * groups || outputChannels % groups !== 0) {
      refuse(
        `filters of ${describeShape(filterShape)} in ${groups} groups ` +
          `do not suit an input of ${describeShape(input.shape)}`,
      );
    }
    const depth = channels * sizeOf(kernels);
    const outputs = outputChannels / groups;
    const weights = sequence(groups, 0, outputs * depth).map((start) =>
      transpose({ rows: outputs, columns: depth, values: filters.subarray(start) }),
    );
    const shape = [input.shape[0]!, outputChannels, ...axes.map((axis) => axis.positions)];
    const positions = sizeOf(shape.slice(2));
    const groupSize = channels * sizeOf(input.shape.slice(2));

    let map: Int32Array | undefined;
    const result = node.builder.accelerated(
      input,
      weights,
      {
        shape,
        axis: 1,
        scratch: input.shape[0]! * positions * (depth + outputs),
        windows: { channels, axes },
      },
      (layers, values, samples, backend) => {
        map ??= windowMap(channels, axes);
        const images = samples * input.shape[0]!;
        const output = new Float64Array(samples * sizeOf(shape));
        for (const [group, layer] of layers.entries()) {
          const windows = gatherSamples(values, images, map, group * groupSize);
          const sums = backend(layer, {
            rows: images * positions,
            columns: depth,
            values: windows,
          });
          for (let row = 0; row < sums.rows; row++) {
            const firstChannel = Math.floor(row / positions) * outputChannels + group * outputs;
            const start = firstChannel * positions + (row % positions);
            for (let channel = 0; channel < outputs; channel++) {
              output[start + channel * positions] = sums.values[row * outputs + channel]!;
            }
          }
        }
        return output;
      },
    );
    if (!node.inputs[2]) return result;
    return combine(node, 'Add', result, perChannel(node, node.constant(2), shape.length));
  },
};
