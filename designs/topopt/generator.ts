import type { Generator } from '../family.ts';
import { assess } from './assess.ts';
import { runChecked, runLimits } from './checked-run.ts';
import { processor } from './hardware/processor.ts';
import { sampleProcessor } from './hardware/sample.ts';
import { hexOf } from './isa/disassemble.ts';
import { jobFor } from './jobs.ts';
import type { Machine } from './parameters.ts';
import type { TopoptWorkload } from './workload.ts';

export const generator: Generator<Machine, TopoptWorkload> = {
  elaborate: processor,

  simulate(top, machine, workload, files) {
    const job = jobFor(machine, workload, files);
    const run = runChecked(top, machine, job);
    const { metrics, methods, artifacts } = assess(machine, workload, job, run);
    const { cycles, timer, overflows } = run;
    return {
      metrics: { ...metrics, overflows, cycles, ...(timer > 0 && { timed_cycles: timer }) },
      methods: { ...methods, ...run.methods },
      artifacts: {
        'program.asm': job.source,
        'program.hex': job.words.map((word) => `${hexOf(word)}\n`).join(''),
        ...artifacts,
      },
    };
  },

  sample: (probe, machine, workload, files) =>
    sampleProcessor(probe, machine, jobFor(machine, workload, files), runLimits),
};
