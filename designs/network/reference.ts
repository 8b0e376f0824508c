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
  const activate = activationFunctions[activation];
  for (let index = 0; index < values.length; index++) {
    values[index] = activate(values[index]! + (bias?.[index % columns] ?? 0));
  }
  return outputs;
};
