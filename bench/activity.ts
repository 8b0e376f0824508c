/**
 * How well the samples stand for a bf16 IEEE array's run: `tsx bench/activity.ts SIZE`. It sets the
 * shortened jobs against jobs of full length, and the stated sampling error against the spread over seeds.
 */
import { readFileSync } from 'node:fs';
import { sampleChip } from '../designs/systolic/testbench/sample.ts';
import { workloadFiles, workloadSchema } from '../designs/systolic/workload.ts';
import { cycleEnergy, totalOf } from '../flow/power/power.ts';
import { readModules, storedNetlist } from '../flow/stored-netlist.ts';
import { simulateSwitching } from '../flow/switching/simulate-switching.ts';
import { toVerilog } from '../rtl/index.ts';
import { timedNetlist } from '../testing/power.ts';
import { chipFor } from '../testing/systolic.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { percentOff, withWorkbench } from './workbench.ts';

const SEEDS = 12;
const { top, parameters } = chipFor({ size: Number(process.argv[2] ?? 4) });
const workload = workloadSchema.parse({ normalize: { mean: 0.1307, std: 0.3081 } });
const files = Object.fromEntries(
  Object.entries(workloadFiles(workload)).map(([role, file]) => [role, readFileSync(file)]),
);
const meanOf = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

void withWorkbench(async (bench) => {
  const elaborate = await bench.elaborated(toVerilog(top), top.name);
  const netlist = storedNetlist(await bench.run(synthesize, { elaborate }));
  const [verilog, ...blocks] = await readModules(netlist, bench.artifacts);
  const design = await timedNetlist(verilog!, { blocks, macros: netlist.macros });
  function measure(seed: number, middleCycles?: number) {
    const { activities, samplingError, facts } = simulateSwitching(
      top,
      design,
      (probe) => sampleChip(probe, parameters, workload, files, middleCycles),
      { glitches: true, seed },
    );
    const { internalFj, switchingFj } = totalOf(cycleEnergy(design, activities).byKind);
    return { fj: internalFj + switchingFj, error: samplingError!, cycles: facts.cycles };
  }

  const runs = Array.from({ length: SEEDS }, (_, index) => measure(index + 1));
  const fj = meanOf(runs.map((run) => run.fj));
  const variance = (meanOf(runs.map((run) => (run.fj / fj - 1) ** 2)) * SEEDS) / (SEEDS - 1);
  console.log({
    stated: meanOf(runs.map(({ error }) => error)),
    overSeeds: 1.96 * Math.sqrt(variance),
  });
  const full = [1, 2, 3].map((seed) => measure(seed, Number.MAX_SAFE_INTEGER));
  const shortened = percentOff(fj, meanOf(full.map((run) => run.fj)));
  console.log({ shortened, cycles: runs[0]!.cycles, atFullLength: full[0]!.cycles });
});
