import type { Generator } from '../family.ts';
import { chipOnEngine } from './testbench/backend.ts';
import { buildChip } from './hardware/chip.ts';
import { evaluate } from './testbench/evaluate.ts';
import { architectureOf } from './hardware/architecture.ts';
import type { SystolicParameters } from './parameters.ts';
import { sampleChip } from './testbench/sample.ts';
import type { Workload } from './workload.ts';

export const generator: Generator<SystolicParameters, Workload> = {
  elaborate: (parameters) => buildChip(architectureOf(parameters)),

  simulate(top, parameters, workload, files) {
    const chip = chipOnEngine(architectureOf(parameters), top);
    const measurement = evaluate(chip.run, parameters, workload, files);
    return {
      ...measurement,
      artifacts: { ...measurement.artifacts, 'program.txt': chip.listing() },
    };
  },

  sample: sampleChip,
};
