import { isIntegerType } from '../../binary.ts';
import { refuse } from '../../refuse.ts';
import {
  axisOffsets,
  describeShape,
  indexMap,
  sameShape,
  sequence,
  type Shape,
  sizeOf,
} from '../../shape.ts';
import type { Value } from '../builder.ts';
import { numberType } from '../graph.ts';
import type { NodeReader, Operator } from '../node.ts';

/** The same elements in another shape, which costs nothing. */
export function reshaped(value: Value, shape: Shape): Value {
  if (sizeOf(shape) !== sizeOf(value.shape) || !shape.every(Number.isInteger)) {
    refuse(`${describeShape(value.shape)} cannot be reshaped to ${describeShape(shape)}`);
  }
  const { foldable } = value;
  if (foldable?.axis === undefined) return { ...value, shape };
  const extent = (of: Shape, axis: number) => [of[axis]!, sizeOf(of.slice(axis + 1))];
  const before = extent(value.shape, foldable.axis);
  const axis = shape.findIndex((_, each) => sameShape(extent(shape, each), before));
  return { ...value, shape, foldable: { ...foldable, axis: axis < 0 ? undefined : axis } };
}

/** Picks elements of `value`, given a function that chooses among the offsets along its axes. */
function rearranged(
  node: NodeReader,
  value: Value,
  shape: Shape,
  choose: (offsets: number[][]) => number[][],
  padding = 0,
): Value {
  return node.builder.host([value], shape, () => {
    const map = indexMap(choose(axisOffsets(value.shape)));
    return (output, input) => {
      for (let index = 0; index < map.length; index++) {
        output[index] = map[index]! < 0 ? padding : input[map[index]!]!;
      }
    };
  });
}

export function transposed(node: NodeReader, value: Value, order: Shape): Value {
  const ascending = (axes: Shape) => axes.toSorted((a, b) => a - b);
  if (!sameShape(ascending(order), sequence(value.shape.length))) {
    refuse(`[${order.join(', ')}] is no order of the axes of ${describeShape(value.shape)}`);
  }
  if (order[0] !== 0) node.touchBatchAxis(value);
  const shape = order.map((axis) => value.shape[axis]!);
  const longAxes = order.filter((axis) => value.shape[axis] !== 1);
  if (sameShape(longAxes, ascending(longAxes))) return reshaped(value, shape);
  const result = rearranged(node, value, shape, (offsets) => order.map((axis) => offsets[axis]!));
  const { foldable } = value;
  if (foldable?.axis === undefined) return { ...result, foldable };
  return { ...result, foldable: { ...foldable, axis: order.indexOf(foldable.axis) } };
}

function cast(node: NodeReader, toInteger: boolean): Value {
  node.ignore('saturate', 'round_mode');
  const value = node.input(0);
  if (value.integer || !toInteger) return { ...value, integer: toInteger };
  const truncated = node.builder.host([value], value.shape, () => (output, input) => {
    output.set(input.map(Math.trunc));
  });
  return { ...truncated, integer: true };
}

function listed(node: NodeReader, numbers: Shape, shape: Shape, integer: boolean): Value {
  return node.builder.constant(shape, integer, () => Float64Array.from(numbers));
}

/** The shape that the model itself would see, with its fixed batch. */
function exportedShape(node: NodeReader, value: Value): number[] {
  return value.shape.map((length, axis) => (axis === 0 ? length * node.batchOf(value) : length));
}

export const layoutOperators: Record<string, Operator> = {
  Identity: (node) => node.input(0),
  Cast: (node) => cast(node, isIntegerType(numberType(node.number('to')))),
  CastLike: (node) => cast(node, node.input(1).integer),

  Dropout(node) {
    node.ignore('ratio', 'seed');
    if (node.inputs[2] && node.constant(2)[0]) refuse('it is in training mode');
    return node.input(0);
  },

  Constant(node) {
    for (const name of ['value_int', 'value_ints', 'value_float', 'value_floats']) {
      const numbers = node.numbers(name);
      if (!numbers) continue;
      return listed(
        node,
        numbers,
        name.endsWith('s') ? [numbers.length] : [],
        name.includes('int'),
      );
    }
    return node.tensor('value') ?? refuse('only dense numeric constants are supported');
  },

  ConstantOfShape(node) {
    const filler = node.tensor('value') ?? listed(node, [0], [1], false);
    const shape = Array.from(node.constant(0));
    return node.builder.host(
      [filler],
      shape,
      () =>
        (output, [value]) =>
          output.fill(value!),
    );
  },

  Shape(node) {
    const shape = exportedShape(node, node.input(0));
    const part = shape.slice(node.number('start', 0), node.number('end', shape.length));
    return listed(node, part, [part.length], true);
  },

  Size: (node) => listed(node, [sizeOf(exportedShape(node, node.input(0)))], [], true),

  Reshape(node) {
    const value = node.input(0);
    const before = exportedShape(node, value);
    const keepsZeros = node.number('allowzero', 0);
    const asked = Array.from(node.constant(1), (length, axis) =>
      length === 0 && !keepsZeros ? (before[axis] ?? 0) : length,
    );
    const rest = sizeOf(before) / sizeOf(asked.filter((length) => length !== -1));
    const shape = asked.map((length) => (length === -1 ? rest : length));
    const batch = node.batchOf(value);
    if ((shape[0] ?? 1) % batch !== 0) node.touchBatchAxis(value);
    return reshaped(
      value,
      shape.map((length, axis) => (axis === 0 ? length / batch : length)),
    );
  },

  Flatten(node) {
    const value = node.input(0);
    const asked = node.number('axis', 1);
    const axis = asked === value.shape.length ? asked : node.axis(value, asked);
    return reshaped(value, [sizeOf(value.shape.slice(0, axis)), sizeOf(value.shape.slice(axis))]);
  },

  Squeeze(node) {
    const value = node.input(0);
    const axes = node.setting('axes', 1)?.map((axis) => node.axis(value, axis));
    const exported = exportedShape(node, value);
    return reshaped(
      value,
      value.shape.filter((_, axis) => (axes ? !axes.includes(axis) : exported[axis] !== 1)),
    );
  },

  Unsqueeze(node) {
    const value = node.input(0);
    const asked = node.setting('axes', 1) ?? refuse('it has no axes');
    const axes = asked.map((axis) => node.axis(value, axis, value.shape.length + asked.length));
    const shape = [...value.shape];
    for (const axis of axes.toSorted((a, b) => a - b)) shape.splice(axis, 0, 1);
    return reshaped(value, shape);
  },

  Transpose(node) {
    const value = node.input(0);
    return transposed(node, value, node.numbers('perm') ?? sequence(value.shape.length).reverse());
  },

  Gather(node) {
    const value = node.input(0);
    const axis = node.axis(value, node.number('axis', 0));
    const indices = Array.from(node.constant(1));
    const length = value.shape[axis]!;
    const stray = indices.find((index) => index < -length || index >= length);
    if (stray !== undefined) refuse(`index ${stray} is outside an axis of ${length}`);
    const shape = value.shape.toSpliced(axis, 1, ...node.input(1).shape);
    return rearranged(node, value, shape, (offsets) =>
      offsets.with(
        axis,
        indices.map((index) => offsets[axis]!.at(index)!),
      ),
    );
  },

  Slice(node) {
    const value = node.input(0);
    const starts = node.setting('starts', 1) ?? refuse('it has no starts');
    const ends = node.setting('ends', 2) ?? refuse('it has no ends');
    const steps = node.setting('steps', 4);
    const kept = value.shape.map((length) => ({ length, first: 0, step: 1 }));
    (node.setting('axes', 3) ?? sequence(starts.length)).forEach((asked, index) => {
      const axis = node.axis(value, asked);
      const length = value.shape[axis]!;
      const step = steps?.[index] ?? 1;
      const clamp = (at: number, lowest: number) =>
        Math.min(Math.max(at < 0 ? at + length : at, lowest), step > 0 ? length : length - 1);
      const first = clamp(starts[index]!, 0);
      const end = clamp(ends[index]!, step > 0 ? 0 : -1);
      kept[axis] = { length: Math.max(Math.ceil((end - first) / step), 0), first, step };
    });
    const shape = kept.map(({ length }) => length);
    return rearranged(node, value, shape, (offsets) =>
      kept.map(({ length, first, step }, axis) =>
        sequence(length, first, step).map((index) => offsets[axis]![index]!),
      ),
    );
  },

  Pad(node) {
    node.choice('mode', ['constant']);
    const value = node.input(0);
    const pads = node.setting('pads', 1) ?? refuse('it has no pads');
    const axes = node.setting('axes', 3) ?? sequence(value.shape.length);
    if (pads.length !== 2 * axes.length) refuse('it needs two pads for each axis');
    const shape = [...value.shape];
    const firsts = shape.map(() => 0);
    axes.forEach((asked, index) => {
      const [before, after] = [pads[index]!, pads[index + axes.length]!];
      if (before === 0 && after === 0) return;
      const axis = node.axis(value, asked);
      shape[axis]! += before + after;
      firsts[axis] = -before;
    });
    const padded = (offsets: number[][]) =>
      offsets.map((along, axis) =>
        sequence(shape[axis]!, firsts[axis]).map((index) => along[index] ?? -Infinity),
      );
    return rearranged(node, value, shape, padded, node.setting('value', 2)?.[0]);
  },

  Concat(node) {
    const parts = node.allInputs();
    const first = node.input(0);
    const [axis] = parts.map((part) => node.axis(part, node.number('axis'))) as [number];
    if (parts.some(({ shape }) => !sameShape(shape.with(axis, 0), first.shape.with(axis, 0)))) {
      refuse(`${parts.map(({ shape }) => describeShape(shape)).join(' and ')} cannot be joined`);
    }
    const joined = parts.reduce((sum, { shape }) => sum + shape[axis]!, 0);
    const rounds = sizeOf(first.shape.slice(0, axis));
    return node.builder.host(parts, first.shape.with(axis, joined), () => (output, ...inputs) => {
      for (let round = 0, next = 0; round < rounds; round++) {
        for (const input of inputs) {
          const length = input.length / rounds;
          output.set(input.subarray(round * length, (round + 1) * length), next);
          next += length;
        }
      }
    });
  },
};
