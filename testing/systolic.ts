import { readFileSync } from 'node:fs';
import { calibrating } from '../designs/network/calibration.ts';
import type { Activation, DenseLayer, Matrix } from '../designs/network/dense.ts';
import { SimulatedChip } from '../designs/systolic/testbench/backend.ts';
import { buildChip } from '../designs/systolic/hardware/chip.ts';
import { architectureOf } from '../designs/systolic/hardware/architecture.ts';
import { parametersSchema, resolveParameters } from '../designs/systolic/parameters.ts';
import type { SystolicParameters } from '../designs/systolic/parameters.ts';
import { workloadFiles, workloadSchema } from '../designs/systolic/workload.ts';
import { seededRandom } from '../common/random.ts';
import { BitSlicedSimulator, type Module, type Simulator } from '../rtl/index.ts';

/** A chip with the defaults filled in, on the bit-sliced engine unless another is given. */
export function chipFor(
  settings: Partial<SystolicParameters>,
  simulatorFor: (top: Module) => Simulator = (top) => new BitSlicedSimulator(top),
) {
  const parameters = resolveParameters(parametersSchema.parse(settings));
  const architecture = architectureOf(parameters);
  const top = buildChip(architecture);
  return {
    parameters,
    architecture,
    top,
    chip: new SimulatedChip(architecture, simulatorFor(top)),
  };
}

export interface Problem {
  rows: number;
  inputs: number;
  outputs: number;
  bias?: boolean;
  activation?: Activation;
  index?: number;
  seed?: number;
  /** Turns a number from -1 to 1 into a weight or an input. */
  shape?: (uniform: number, random: () => number) => number;
}

/** A calibrated layer and its inputs, of seeded random numbers. */
export function randomLayer(problem: Problem): [DenseLayer, Matrix] {
  const {
    bias = true,
    activation = 'none',
    index = 0,
    shape = (uniform: number) => uniform,
  } = problem;
  const random = seededRandom(problem.seed ?? 1);
  const matrix = (rows: number, columns: number): Matrix => ({
    rows,
    columns,
    values: Float64Array.from({ length: rows * columns }, () => shape(2 * random() - 1, random)),
  });
  const weights = matrix(problem.inputs, problem.outputs);
  const layer: DenseLayer = { name: 'layer', index, weights, activation };
  if (bias) layer.bias = matrix(1, problem.outputs).values;
  const inputs = matrix(problem.rows, problem.inputs);
  calibrating(layer, inputs);
  return [layer, inputs];
}

/** A workload with the defaults filled in, and its built-in files. */
export function workloadFor(settings: object) {
  const workload = workloadSchema.parse(settings);
  const files = Object.entries(workloadFiles(workload)).map(
    ([role, file]) => [role, readFileSync(file)] as const,
  );
  return { workload, files: Object.fromEntries(files) };
}
