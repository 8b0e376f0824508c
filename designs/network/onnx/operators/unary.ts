import type { Activation } from '../../dense.ts';
import { activationFunctions } from '../../reference.ts';
import type { Value } from '../builder.ts';
import type { NodeReader, Operator } from '../node.ts';

function mapped(node: NodeReader, apply: (x: number) => number): Value {
  const value = node.input(0);
  return node.builder.host([value], value.shape, () => (output, input) => {
    for (let index = 0; index < output.length; index++) output[index] = apply(input[index]!);
  });
}

function activated(node: NodeReader, activation: Activation): Value {
  const { foldable, ...value } = node.input(0);
  if (!foldable) return mapped(node, activationFunctions[activation]);
  for (const layer of foldable.layers) layer.activation = activation;
  return value;
}

/** By the series whose terms all have one sign, so that none cancel. Past ±6, it is ±1 in float64. */
function erf(x: number): number {
  if (Math.abs(x) > 6) return Math.sign(x);
  let sum = x;
  for (let term = x, odd = 3; Math.abs(term) > Number.EPSILON * Math.abs(sum); odd += 2) {
    term *= (2 * x * x) / odd;
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

const clampToUnit = (x: number) => Math.min(Math.max(x, 0), 1);

/** Functions of each element alone. */
export const unaryOperators: Record<string, Operator> = {
  Relu: (node) => activated(node, 'relu'),
  Sigmoid: (node) => activated(node, 'sigmoid'),
  Tanh: (node) => mapped(node, Math.tanh),
  Sqrt: (node) => mapped(node, Math.sqrt),
  Abs: (node) => mapped(node, Math.abs),
  Exp: (node) => mapped(node, Math.exp),
  Erf: (node) => mapped(node, erf),
  Softplus: (node) => mapped(node, (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)))),
  HardSwish: (node) => mapped(node, (x) => x * clampToUnit(x / 6 + 0.5)),
  Neg: (node) => mapped(node, (x) => -x),
  Reciprocal: (node) => mapped(node, (x) => 1 / x),

  LeakyRelu(node) {
    const slope = node.number('alpha', Math.fround(0.01));
    return mapped(node, (x) => (x < 0 ? slope * x : x));
  },

  Clip(node) {
    const lowest = node.setting('min', 1)?.[0] ?? -Infinity;
    const highest = node.setting('max', 2)?.[0] ?? Infinity;
    return mapped(node, (x) => Math.min(Math.max(x, lowest), highest));
  },

  Elu(node) {
    const depth = node.number('alpha', 1);
    return mapped(node, (x) => (x < 0 ? depth * Math.expm1(x) : x));
  },

  HardSigmoid(node) {
    const [slope, offset] = [node.number('alpha', Math.fround(0.2)), node.number('beta', 0.5)];
    return mapped(node, (x) => clampToUnit(slope * x + offset));
  },

  Gelu(node) {
    const step =
      node.choice('approximate', ['none', 'tanh']) === 'none'
        ? (x: number) => erf(x / Math.SQRT2)
        : (x: number) => Math.tanh(Math.sqrt(2 / Math.PI) * (x + 0.044715 * x ** 3));
    return mapped(node, (x) => (x * (1 + step(x))) / 2);
  },
};
