import type { Probe } from '../designs/family.ts';
import { cycleEnergy, totalOf } from '../flow/power/power.ts';
import { simulateSwitching } from '../flow/switching/simulate-switching.ts';
import { type Module, toVerilog } from '../rtl/index.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { runVectors, type Vector } from './icarus.ts';
import type { FlowSettings, Workbench } from './physical.ts';
import { timedNetlist } from './power.ts';

/**
 * Maps a module and runs the netlist on the vectors, for the dynamic energy of a cycle. It throws if
 * the netlist's outputs ever differ from the module's.
 */
export async function mapAndRun(
  bench: Workbench,
  { top, vectors }: { top: Module; vectors: Vector[] },
  flow: FlowSettings,
) {
  const elaborate = await bench.elaborated(toVerilog(top), top.name);
  const mapped = await bench.run(synthesize, { elaborate }, flow);
  const options = { pdk: flow.pdk, areaUm2: mapped.metrics.area_um2 };
  const design = await timedNetlist(bench.text(mapped, 'netlist.v'), options);
  const sample = (probe: Probe) => {
    runVectors(probe.simulator, vectors.slice(0, 1));
    probe.measure(() => runVectors(probe.simulator, vectors.slice(1)));
    return 'given vectors';
  };
  const glitches = flow.glitches ?? true;
  const { activities } = simulateSwitching(top, design, sample, { glitches });
  const { internalFj, switchingFj } = totalOf(cycleEnergy(design, activities).byKind);
  return { mapped, fj: internalFj + switchingFj };
}
