import type { Methods } from '../../explore/metrics.ts';
import { fromYosysJson, type Imported, WordSimulator } from '../../rtl/index.ts';
import { type Generator, IMPORTED_NETLIST, type WorkloadFiles } from '../family.ts';
import { sampleRun } from '../sample-run.ts';
import { applyReset, assess, runVectors } from './bench.ts';
import { readingPlan, SIGNED_ATTRIBUTE } from './plan.ts';
import type { VerilogHardware, VerilogWorkload } from './schema.ts';
import { stimulusOf } from './stimulus.ts';
import { readVectors } from './vectors.ts';

interface YosysModule {
  ports: Record<string, { signed?: number }>;
  netnames: Record<string, { attributes: object } | undefined>;
  cells: Record<string, { type: string }>;
}

export const generator: Generator<VerilogHardware, VerilogWorkload> = {
  readingPlan,
  elaborate: (hardware, files) => importNetlist(hardware, files!).module,

  simulate(top, hardware, workload, files) {
    const { methods, ...imported } = importNetlist(hardware, files);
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

function importNetlist(
  { top, clock }: VerilogHardware,
  files: WorkloadFiles,
): Imported & { methods: Methods } {
  const text = new TextDecoder().decode(files[IMPORTED_NETLIST]);
  const design = JSON.parse(text) as { modules: Record<string, YosysModule | undefined> };
  const { ports = {}, netnames = {}, cells = {} } = design.modules[top] ?? {};
  for (const [name, port] of Object.entries(ports)) {
    if (SIGNED_ATTRIBUTE in (netnames[name]?.attributes ?? {})) port.signed = 1;
  }
  const isAsynchronous = Object.values(cells).some(({ type }) => /^\$(al?dff|dffsr)/.test(type));
  return {
    ...fromYosysJson(design, { top, clock }),
    methods: isAsynchronous ? { asynchronous_reset: 'built from gates' } : {},
  };
}
