import type { Backend, DenseLayer, Matrix } from './dense.ts';
import type { Shape } from './shape.ts';

/** One operation on the tensors of many samples, which lie one after the other. */
export interface Operation {
  /** The model's node, for reports. */
  name: string;
  operator: string;
  /** What it asks of the backend: a layer per group of a convolution, or none if it is the host's. */
  layers: DenseLayer[];
  /** The tensors that it reads, as `run` numbers them. */
  sources: number[];
  /** The rows of inputs that one sample gives each of its layers. */
  rows: number;
  /** Values it allocates for each sample. */
  footprint: number;
  /** `tensors` holds the network's input, then the result of each earlier operation. */
  run(tensors: readonly Float64Array[], samples: number, backend: Backend): Float64Array;
}

/** A model compiled for one sample. Every sample takes the same way, whatever runs beside it. */
export interface Network {
  /** One sample, without a batch axis. */
  inputShape: Shape;
  /** The model takes integers, so it scales its bytes itself. */
  takesIntegers: boolean;
  operations: Operation[];
  outputShape: Shape;
  /** Which tensor is the result. */
  output: number;
}

/** A network whose outputs are logits: one per class, or one in all that is positive for the second. */
export interface Classifier extends Network {
  classes: string[];
}

/** Runs the network on each row of `inputs`, and gives a row of outputs for each. */
export function runNetwork(network: Network, inputs: Matrix, backend: Backend): Matrix {
  const tensors = [inputs.values];
  for (const operation of network.operations) {
    tensors.push(operation.run(tensors, inputs.rows, backend));
  }
  const values = tensors[network.output]!;
  return { rows: inputs.rows, columns: values.length / inputs.rows, values };
}

/** The class that a row of logits picks: the first of equals, and none if a logit is NaN. */
export function predictedClass({ values, columns }: Matrix, row: number): number | undefined {
  const logits = values.subarray(row * columns, (row + 1) * columns);
  if (logits.some(Number.isNaN)) return undefined;
  if (columns === 1) return logits[0]! > 0 ? 1 : 0;
  return logits.indexOf(logits.reduce((a, b) => Math.max(a, b)));
}
