import type { Activation, Backend } from './dense.ts';
import { multiply } from './multiply.ts';

export const activationFunctions: Record<Activation, (x: number) => number> = {
  none: (x) => x,
  relu: (x) => Math.max(x, 0),
  sigmoid: (x) => 1 / (1 + Math.exp(-x)),
};

/** A layer in float64. */
export const floatReference: Backend = ({ weights, bias, activation }, inputs) => {
  const outputs = multiply(inputs, weights);
  const { values, columns } = outputs;
  for (let start = 0; bias && start < values.length; start += columns) {
    for (let column = 0; column < columns; column++) values[start + column]! += bias[column]!;
  }
  const activate = activationFunctions[activation];
  for (let index = 0; index < values.length; index++) values[index] = activate(values[index]!);
  return outputs;
};
