import { WordSimulator } from '../../rtl/index.ts';
import type { Generator } from '../family.ts';
import { sampleRun } from '../sample-run.ts';
import { applyReset, assess, runVectors } from './bench.ts';
import { importNetlist, verilogOf } from './imported.ts';
import { readingPlan } from './plan.ts';
import type { VerilogHardware, VerilogWorkload } from './schema.ts';
import { stimulusOf } from './stimulus.ts';
import { readVectors } from './vectors.ts';

export const generator: Generator<VerilogHardware, VerilogWorkload> = {
  readingPlan,
  elaborate: (hardware, files) => importNetlist(hardware, files!).module,
  verilogOf,

  simulate(top, hardware, workload, files) {
    const imported = importNetlist(hardware, files);
    const methods = imported.hasInitialValues ? { initial_values: 'built from gates' } : undefined;
    if (!files.vectors) return { metrics: {}, methods };
    const stimulus = stimulusOf(imported, readVectors(files.vectors), workload, hardware);
    const chip = new WordSimulator(top);
    applyReset(chip, stimulus);
    return { ...assess(runVectors(chip, stimulus)), methods };
  },

  hasSample: ({ vectors }) => vectors !== undefined,
  sample(probe, hardware, workload, files) {
    const vectors = readVectors(files.vectors!);
    const stimulus = stimulusOf(importNetlist(hardware, files), vectors, workload, hardware);
    applyReset(probe.simulator, stimulus);
    return sampleRun(probe, () => runVectors(probe.simulator, stimulus));
  },
};
