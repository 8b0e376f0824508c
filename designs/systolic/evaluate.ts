import type { DenseLayer, Matrix } from '../network/dense.ts';

/** One layer run on the simulated chip: `outputs` is what a `Backend` returns. */
export interface ChipRun {
  outputs: Matrix;
  cycles: number;
  ioBytes: number;
}

/** A long workload comes in parts that are whole batches, and the parts' costs are added up. */
export type Chip = (layer: DenseLayer, inputs: Matrix) => ChipRun;
