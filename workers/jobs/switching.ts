import type { JsonObject } from '../../common/json.ts';
import { timeDesign } from '../../flow/circuit/design.ts';
import type { Technology } from '../../flow/circuit/technology.ts';
import { parseNetlist } from '../../flow/formats/netlist.ts';
import { cycleEnergy } from '../../flow/power/power.ts';
import { simulateSwitching } from '../../flow/switching/simulate-switching.ts';
import { toSaif } from '../../flow/switching/to-saif.ts';
import type { Job } from './job.ts';

export interface SwitchingInput extends JsonObject {
  workload: JsonObject;
  /** The netlist's Verilog, and then that of a composed design's blocks. */
  modules: string[];
  layout?: { spef: string; latencyNs?: number };
  technology: Technology;
  glitches: boolean;
}

export const job: Job<SwitchingInput> = ({ generator, top, parameters }, input, files) => {
  const { workload, modules, layout, technology, glitches } = input;
  const [netlist, ...blocks] = modules.map(parseNetlist);
  const design = timeDesign({ netlist: netlist!, blocks, layout, technology });
  if (!generator.sample || generator.hasSample?.(workload) === false) {
    return { metrics: {}, data: { energy: cycleEnergy(design) } };
  }
  const { activities, samplingError, facts } = simulateSwitching(
    top,
    design,
    (probe) => generator.sample!(probe, parameters, workload, files),
    { glitches },
  );
  const saifs = design.parts.map(({ circuit }, index) => {
    const name = index === 0 ? 'activity' : circuit.netlist.name;
    return [`${name}.saif`, toSaif(circuit, activities[index]!)] as const;
  });
  const energy = { ...cycleEnergy(design, activities), samplingError };
  return { metrics: {}, artifacts: Object.fromEntries(saifs), data: { ...facts, energy } };
};
