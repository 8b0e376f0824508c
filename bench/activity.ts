/**
 * What simulating a bf16 IEEE array's netlist costs, and with `whole` how far the shortened jobs
 * are from jobs of full length: `tsx bench/activity.ts SIZE [whole]`.
 */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sampleChip } from '../designs/systolic/testbench/sample.ts';
import { workloadFiles, workloadSchema } from '../designs/systolic/workload.ts';
import { toVerilog } from '../rtl/index.ts';
import { Workbench } from '../testing/physical.ts';
import { chipFor } from '../testing/systolic.ts';
import { simulateSwitching } from '../flow/switching/simulate-switching.ts';
import { cycleEnergy, totalOf } from '../flow/power/power.ts';
import { timedNetlist } from '../testing/power.ts';
import { readModules, storedNetlist } from '../flow/stored-netlist.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { cpuSeconds } from './cpu.ts';

const [size = '8', whole] = process.argv.slice(2);
const { top, parameters } = chipFor({ size: Number(size) });
const workload = workloadSchema.parse({ normalize: { mean: 0.1307, std: 0.3081 } });
const files = Object.fromEntries(
  Object.entries(workloadFiles(workload)).map(([role, file]) => [role, readFileSync(file)]),
);

const folder = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
const bench = new Workbench(folder);
const elaborate = await bench.elaborated(toVerilog(top), top.name);
const mapped = await bench
  .run(synthesize, { elaborate })
  .finally(() => rmSync(folder, { recursive: true }));
const netlist = storedNetlist(mapped);
const [verilog, ...blocks] = await readModules(netlist, bench.artifacts);
const design = await timedNetlist(verilog!, { blocks, macros: netlist.macros });

for (const middleCycles of whole ? [undefined, Number.MAX_SAFE_INTEGER] : [undefined]) {
  const seconds = cpuSeconds(() => {
    const { activities, samplingError, facts } = simulateSwitching(
      top,
      design,
      (probe) => sampleChip(probe, parameters, workload, files, middleCycles),
      { glitches: true },
    );
    const { internalFj, switchingFj } = totalOf(cycleEnergy(design, activities).byKind);
    console.log({ ...facts, fjPerCycle: internalFj + switchingFj, samplingError });
  });
  console.log(`${seconds.toFixed(1)} s of CPU, ${process.resourceUsage().maxRSS >> 10} MB`);
}
