import type { Probe } from '../../designs/family.ts';
import type { Module } from '../../rtl/index.ts';
import type { MappedDesign } from './cells.ts';
import { Lockstep } from './lockstep.ts';
import { modelOf } from './model.ts';
import { writeSaif } from './saif.ts';

/** Runs a sample on the netlist, holds its outputs to the RTL's, and reports its toggles. */
export function simulateActivity(
  top: Module,
  design: MappedDesign,
  sample: (probe: Probe) => string,
) {
  const { module, bitOf } = modelOf(design);
  const lockstep = new Lockstep(top, module);
  const description = sample(lockstep);
  const activity = lockstep.activity();
  const toggles = [...bitOf.values()].reduce((sum, bit) => sum + activity.toggleRate[bit]!, 0);
  return {
    saif: writeSaif(design, bitOf, activity),
    facts: {
      sample: description,
      lanes: lockstep.lanes,
      cycles: lockstep.measuredCycles,
      nets: bitOf.size,
      mean_toggle_rate: Number((toggles / bitOf.size).toPrecision(5)),
    },
  };
}
