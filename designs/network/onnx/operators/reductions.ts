import { refuse } from '../../refuse.ts';
import { axisOffsets, indexMap, sequence, type Shape, sizeOf } from '../../shape.ts';
import { tapCoordinates, type WindowAxis, windowMap } from '../../windows.ts';
import type { Value } from '../builder.ts';
import type { NodeReader, Operator } from '../node.ts';
import { combine } from './arithmetic.ts';
import { readWindowAxes } from './sliding.ts';

interface Reduction {
  initial: number;
  step: (result: number, value: number) => number;
  averages?: true;
}

const maximum: Reduction = { initial: -Infinity, step: Math.max };
const product: Reduction = { initial: 1, step: (a, b) => a * b };
const sum: Reduction = { initial: 0, step: (a, b) => a + b };
const mean: Reduction = { ...sum, averages: true };

/** Reduces the elements that `taps` points at, from `start` on. Padding takes no part. */
function reduceTaps(how: Reduction, input: Float64Array, start: number, taps: Int32Array): number {
  let result = how.initial;
  for (const tap of taps) if (tap >= 0) result = how.step(result, input[start + tap]!);
  return result;
}

/** Where each group of elements starts, and where its members lie, if groups run along `axes`. */
function groupsAlong(shape: Shape, axes: Shape): [starts: Int32Array, taps: Int32Array] {
  const offsets = axisOffsets(shape);
  return [
    indexMap(offsets.filter((_, axis) => !axes.includes(axis))),
    indexMap(offsets.filter((_, axis) => axes.includes(axis))),
  ];
}

function reduced(node: NodeReader, how: Reduction, axes: Shape, keepAxes: boolean): Value {
  const value = node.input(0);
  const shape = value.shape.flatMap((length, axis) => {
    if (!axes.includes(axis)) return [length];
    return keepAxes ? [1] : [];
  });
  return node.builder.host([value], shape, () => {
    const [starts, taps] = groupsAlong(value.shape, axes);
    const divisor = how.averages ? taps.length : 1;
    return (output, input) => {
      starts.forEach((start, index) => {
        output[index] = reduceTaps(how, input, start, taps) / divisor;
      });
    };
  });
}

const reduce =
  (how: Reduction): Operator =>
  (node) => {
    const value = node.input(0);
    const asked = node.setting('axes', 1) ?? [];
    const takesNone = node.number('noop_with_empty_axes', 0);
    const axes = asked.length > 0 || takesNone ? asked : sequence(value.shape.length);
    const resolved = axes.map((axis) => node.axis(value, axis));
    return reduced(node, how, resolved, node.number('keepdims', 1) !== 0);
  };

const globalPool =
  (how: Reduction): Operator =>
  (node) =>
    reduced(node, how, sequence(node.input(0).shape.length - 2, 2), true);

/** How many elements each window averages over. */
function windowSizes(axes: WindowAxis[], countPadding: boolean): number[] {
  return axes.reduce(
    (sizes, axis) => {
      const first = countPadding ? -axis.padBefore : 0;
      const end = axis.length + (countPadding ? axis.padAfter : 0);
      const counts = tapCoordinates(axis).map(
        (taps) => taps.filter((tap) => tap >= first && tap < end).length,
      );
      return sizes.flatMap((size) => counts.map((count) => size * count));
    },
    [1],
  );
}

const pool =
  (how: Reduction): Operator =>
  (node) => {
    node.ignore('storage_order');
    const value = node.input(0);
    const kernels = node.numbers('kernel_shape') ?? refuse('attribute kernel_shape is missing');
    const axes = readWindowAxes(node, kernels, node.number('ceil_mode', 0) !== 0);
    const countPadding = node.number('count_include_pad', 0) !== 0;
    const positions = axes.map((axis) => axis.positions);
    const [width, planeSize] = [sizeOf(kernels), sizeOf(value.shape.slice(2))];
    node.builder.reserve(sizeOf(positions) * width);
    return node.builder.host([value], [...value.shape.slice(0, 2), ...positions], () => {
      const map = windowMap(1, axes);
      const windows = windowSizes(axes, countPadding).map((size, position) => ({
        taps: map.subarray(position * width, (position + 1) * width),
        divisor: how.averages ? size : 1,
      }));
      return (output, input) => {
        for (let start = 0, next = 0; start < input.length; start += planeSize) {
          for (const { taps, divisor } of windows) {
            output[next++] = reduceTaps(how, input, start, taps) / divisor;
          }
        }
      };
    });
  };

const softmax =
  (fromLogarithm: (x: number) => number): Operator =>
  (node) => {
    const value = node.input(0);
    // Before opset 13, it runs over all axes from the given one on.
    const isSingleAxis = node.opset >= 13;
    const axis = node.axis(value, node.number('axis', isSingleAxis ? -1 : 1));
    const axes = sequence(isSingleAxis ? 1 : value.shape.length - axis, axis);
    return node.builder.host([value], value.shape, () => {
      const [starts, taps] = groupsAlong(value.shape, axes);
      return (output, input) => {
        for (const start of starts) {
          const peak = reduceTaps(maximum, input, start, taps);
          const total = taps.reduce((all, tap) => all + Math.exp(input[start + tap]! - peak), 0);
          for (const tap of taps) {
            output[start + tap] = fromLogarithm(input[start + tap]! - peak - Math.log(total));
          }
        }
      };
    });
  };

const layerNormalization: Operator = (node) => {
  node.ignore('stash_type');
  const value = node.input(0);
  const epsilon = node.number('epsilon', Math.fround(1e-5));
  const width = sizeOf(value.shape.slice(node.axis(value, node.number('axis', -1))));
  const standard = node.builder.host([value], value.shape, () => (output, input) => {
    for (let start = 0; start < input.length; start += width) {
      const group = input.subarray(start, start + width);
      const centre = group.reduce(sum.step, 0) / width;
      const variance = group.reduce((all, x) => all + (x - centre) ** 2, 0) / width;
      output.set(
        group.map((x) => (x - centre) / Math.sqrt(variance + epsilon)),
        start,
      );
    }
  });
  const scaled = combine(node, 'Mul', standard, node.input(1));
  return node.inputs[2] ? combine(node, 'Add', scaled, node.input(2)) : scaled;
};

export const reductionOperators: Record<string, Operator> = {
  MaxPool: pool(maximum),
  AveragePool: pool(mean),
  GlobalMaxPool: globalPool(maximum),
  GlobalAveragePool: globalPool(mean),
  ReduceMax: reduce(maximum),
  ReduceMean: reduce(mean),
  ReduceProd: reduce(product),
  ReduceSum: reduce(sum),
  LayerNormalization: layerNormalization,
  Softmax: softmax(Math.exp),
  LogSoftmax: softmax((x) => x),
};
