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
  return {
    saif: writeSaif(design, bitOf, lockstep.activity()),
    facts: {
      sample: description,
      lanes: lockstep.lanes,
      cycles: lockstep.measuredCycles,
      nets: bitOf.size,
    },
  };
}
