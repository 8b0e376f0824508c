import { refuse } from '../../refuse.ts';
import { describeShape, indexMap, sequence, type Shape, sizeOf, stridesOf } from '../../shape.ts';
import { isConstant, type Value } from '../builder.ts';
import type { NodeReader, Operator } from '../node.ts';
import { reshaped } from './layout.ts';

const binaryFunctions = {
  Add: (a: number, b: number) => a + b,
  Sub: (a: number, b: number) => a - b,
  Mul: (a: number, b: number) => a * b,
  Div: (a: number, b: number) => a / b,
  Pow: (a: number, b: number) => a ** b,
  Max: Math.max,
  Min: Math.min,
  PRelu: (x: number, slope: number) => (x < 0 ? slope * x : x),
};
type BinaryOperator = keyof typeof binaryFunctions;
const affineOperators = new Set<BinaryOperator>(['Add', 'Sub', 'Mul', 'Div']);

const withRank = (shape: Shape, rank: number) => [...sequence(rank - shape.length, 1, 0), ...shape];

function broadcastShape(a: Shape, b: Shape): Shape {
  const rank = Math.max(a.length, b.length);
  const others = withRank(b, rank);
  return withRank(a, rank).map((length, axis) => {
    const other = others[axis]!;
    if (length === 1) return other;
    if (other === 1 || other === length) return length;
    return refuse(`${describeShape(a)} and ${describeShape(b)} do not broadcast`);
  });
}

function broadcastMap(from: Shape, to: Shape): Int32Array {
  const source = withRank(from, to.length);
  return indexMap(
    stridesOf(source).map((stride, axis) =>
      sequence(to[axis]!, 0, source[axis] === 1 ? 0 : stride),
    ),
  );
}

/** `a` and `b` combined element by element: folded into the layer that made one, or on the host. */
export function combine(node: NodeReader, operator: BinaryOperator, a: Value, b: Value): Value {
  const shape = broadcastShape(a.shape, b.shape);
  for (const operand of [a, b]) {
    if (operand.shape.length !== shape.length || operand.shape[0] !== shape[0]) {
      node.touchBatchAxis(operand);
    }
  }
  const commutes = operator === 'Add' || operator === 'Mul';
  if (fold(operator, a, b, shape)) return reshaped(a, shape);
  if (commutes && fold(operator, b, a, shape)) return reshaped(b, shape);

  const exact = binaryFunctions[operator];
  const apply = a.integer && b.integer ? (x: number, y: number) => Math.trunc(exact(x, y)) : exact;
  return node.builder.host([a, b], shape, () => {
    const [leftMap, rightMap] = [broadcastMap(a.shape, shape), broadcastMap(b.shape, shape)];
    return (output, left, right) => {
      for (let index = 0; index < output.length; index++) {
        output[index] = apply(left[leftMap[index]!]!, right[rightMap[index]!]!);
      }
    };
  });
}

/** Folds a constant with one value per output, or one in all, into the layers that made `result`. */
function fold(operator: BinaryOperator, result: Value, operand: Value, shape: Shape): boolean {
  const { foldable } = result;
  if (!foldable || !isConstant(operand) || !affineOperators.has(operator)) return false;
  const outputAxis = (foldable.axis ?? NaN) + shape.length - result.shape.length;
  const isPerOutput = withRank(operand.shape, shape.length).every(
    (length, axis) => length === 1 || axis === outputAxis,
  );
  if (!isPerOutput || sizeOf(shape) !== sizeOf(result.shape)) return false;

  const apply = binaryFunctions[operator];
  foldable.layers.forEach((layer, group) => {
    const { columns, values } = layer.weights;
    const update = (value: number, index: number) =>
      apply(value, operand.data[(group * columns + (index % columns)) % operand.data.length]!);
    if (operator === 'Add' || operator === 'Sub') layer.bias ??= new Float64Array(columns);
    else layer.weights = { ...layer.weights, values: values.map(update) };
    layer.bias &&= layer.bias.map(update);
  });
  return true;
}

/** A constant that broadcasts along axis 1 of a tensor of the given rank. */
export function perChannel(node: NodeReader, values: Float64Array, rank: number): Value {
  const shape = [values.length, ...sequence(rank - 2, 1, 0)];
  return node.builder.constant(shape, false, () => values);
}

const binary =
  (operator: BinaryOperator): Operator =>
  (node) =>
    combine(node, operator, node.input(0), node.input(1));

const variadic =
  (operator: BinaryOperator): Operator =>
  (node) =>
    node.allInputs().reduce((result, operand) => combine(node, operator, result, operand));

export const arithmeticOperators: Record<string, Operator> = {
  Add: binary('Add'),
  Sub: binary('Sub'),
  Mul: binary('Mul'),
  Div: binary('Div'),
  Pow: binary('Pow'),
  PRelu: binary('PRelu'),
  Sum: variadic('Add'),
  Max: variadic('Max'),
  Min: variadic('Min'),

  Expand(node) {
    const shape = Array.from(node.constant(1));
    const ones = node.builder.constant(shape, true, () => new Float64Array(sizeOf(shape)).fill(1));
    return combine(node, 'Mul', node.input(0), ones);
  },

  BatchNormalization(node) {
    node.ignore('momentum');
    if (node.number('training_mode', 0)) refuse('it is in training mode');
    if (!node.number('spatial', 1)) refuse('only per-channel statistics are supported');
    const value = node.input(0);
    const epsilon = node.number('epsilon', Math.fround(1e-5));
    const [gain, bias, mean, variance] = [1, 2, 3, 4].map((index) => {
      const values = node.constant(index);
      if (values.length !== value.shape[1]) refuse('it needs one statistic for each channel');
      return values;
    }) as [Float64Array, Float64Array, Float64Array, Float64Array];
    const scale = gain.map((each, channel) => each / Math.sqrt(variance[channel]! + epsilon));
    const shift = bias.map((each, channel) => each - mean[channel]! * scale[channel]!);
    const scaled = combine(node, 'Mul', value, perChannel(node, scale, value.shape.length));
    return combine(node, 'Add', scaled, perChannel(node, shift, value.shape.length));
  },

  'ai.onnx.ml.Scaler'(node) {
    const perFeature = (name: string, fallback: number) =>
      perChannel(node, Float64Array.from(node.numbers(name) ?? [fallback]), 2);
    const centred = combine(node, 'Sub', node.input(0), perFeature('offset', 0));
    return combine(node, 'Mul', centred, perFeature('scale', 1));
  },
};
