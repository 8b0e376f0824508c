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
import { parseNetlist } from '../flow/formats/netlist.ts';
import { loadPdk, pdkReference } from '../workers/toolchain/pdks.ts';
import { storedNetlist } from '../flow/stored-netlist.ts';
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
const library = [...(await loadPdk(await pdkReference('nangate45'))).library.cells.values()];

for (const middleCycles of whole ? [undefined, Number.MAX_SAFE_INTEGER] : [undefined]) {
  const seconds = cpuSeconds(() => {
    const netlist = parseNetlist(bench.text(mapped, 'netlist.v'));
    const design = { netlist, library, macros: storedNetlist(mapped).macros };
    const { facts } = simulateSwitching(top, design, (probe) =>
      sampleChip(probe, parameters, workload, files, middleCycles),
    );
    console.log(facts);
  });
  console.log(`${seconds.toFixed(1)} s of CPU, ${process.resourceUsage().maxRSS >> 10} MB`);
}
