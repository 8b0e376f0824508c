/** The energy of buffered chips' gates, by their power sample and by every cycle of the run. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generator } from '../designs/systolic/generator.ts';
import { parametersSchema, resolveParameters } from '../designs/systolic/parameters.ts';
import { cycleEnergy, totalOf } from '../flow/power/power.ts';
import { readModules, storedNetlist } from '../flow/stored-netlist.ts';
import { simulateSwitching } from '../flow/switching/simulate-switching.ts';
import { toVerilog } from '../rtl/index.ts';
import { measureWholeRun, smallWorkload } from '../testing/buffered-chip.ts';
import { Workbench } from '../testing/physical.ts';
import { timedNetlist } from '../testing/power.ts';
import { synthesize } from '../workers/steps/synthesize.ts';

const chips = [
  { dataflow: 'dip', multiplier: 'lmul', buffer_kib: 4 },
  { dataflow: 'ws', multiplier: 'int8', buffer_kib: 1, overlap: true, bandwidth: 1 },
  { dataflow: 'is', multiplier: 'int8', buffer_kib: 2, columns: 2, bandwidth: 2 },
  { dataflow: 'os', multiplier: 'lmul', buffer_kib: 2, bandwidth: 4 },
];
const { workload, files } = smallWorkload(24);
const folder = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
try {
  const bench = new Workbench(folder);
  for (const chip of chips) {
    const parameters = resolveParameters(parametersSchema.parse({ size: 3, batch: 32, ...chip }));
    const top = generator.elaborate(parameters);
    const elaborate = await bench.elaborated(toVerilog(top), top.name);
    const netlist = storedNetlist(await bench.run(synthesize, { elaborate }));
    const [verilog, ...blocks] = await readModules(netlist, bench.artifacts);
    const design = await timedNetlist(verilog!, { blocks, macros: netlist.macros });
    const [sample, whole] = [generator.sample!.bind(generator), measureWholeRun].map((drive) => {
      const { activities, facts } = simulateSwitching(
        top,
        design,
        (probe) => drive(probe, parameters, workload, files),
        { glitches: false },
      );
      const { byKind } = cycleEnergy(design, activities);
      const fjOf = (it: typeof byKind.macro) => Math.round(it.internalFj + it.switchingFj);
      return { cycles: facts.cycles, fj: fjOf(totalOf(byKind)), macroFj: fjOf(byKind.macro) };
    });
    const difference = `${(100 * (sample!.fj / whole!.fj - 1)).toFixed(1)}%`;
    console.log(JSON.stringify({ ...chip, sample, whole, difference }));
  }
} finally {
  rmSync(folder, { recursive: true });
}
