import type { Generator } from '../family.ts';
import { architectureOf } from './hardware/architecture.ts';
import { buildBufferedChip } from './hardware/buffered/chip.ts';
import { buildChip } from './hardware/chip.ts';
import type { SystolicParameters } from './parameters.ts';
import { chipOnEngine } from './testbench/backend.ts';
import { BufferedRun } from './testbench/buffered/run.ts';
import { sampleBufferedChip } from './testbench/buffered/sample.ts';
import { evaluate } from './testbench/evaluate.ts';
import { sampleChip } from './testbench/sample.ts';
import type { Workload } from './workload.ts';

const isBuffered = (parameters: SystolicParameters) => parameters.buffer_kib > 0;

export const generator: Generator<SystolicParameters, Workload> = {
  elaborate: (parameters) =>
    (isBuffered(parameters) ? buildBufferedChip : buildChip)(architectureOf(parameters)),

  simulate(top, parameters, workload, files) {
    const architecture = architectureOf(parameters);
    const core = chipOnEngine(architecture, isBuffered(parameters) ? buildChip(architecture) : top);
    let buffered: BufferedRun | undefined;
    const measurement = evaluate(core.run, parameters, workload, files, (network, samples) => {
      if (isBuffered(parameters)) buffered = new BufferedRun(architecture, top, network, samples);
      return buffered;
    });
    const program = (buffered ?? core).listing();
    return { ...measurement, artifacts: { ...measurement.artifacts, 'program.txt': program } };
  },

  sample: (probe, parameters, workload, files) =>
    (isBuffered(parameters) ? sampleBufferedChip : sampleChip)(probe, parameters, workload, files),
};
