import type { Probe } from '../../designs/family.ts';
import type { Module } from '../../rtl/index.ts';
import type { MappedDesign } from './cells.ts';
import { Lockstep } from './lockstep.ts';
import { modelOf } from './model.ts';
import { writeSaif } from '../formats/saif.ts';
import { BlockWatcher } from './watcher.ts';

/** Runs a sample on the netlist, holds its outputs to the RTL's, and reports its toggles. */
export function simulateSwitching(
  top: Module,
  design: MappedDesign,
  sample: (probe: Probe) => string,
) {
  const { library, macros } = design;
  const frame = modelOf(design);
  const blocks = (design.blocks ?? []).map((netlist) => {
    const block = { netlist, library, macros };
    const model = modelOf(block);
    const instances = design.netlist.cells.filter(({ type }) => type === netlist.name);
    const watcher = new BlockWatcher(model, instances, frame.bitOf);
    return { block, bitOf: model.bitOf, copies: instances.length, watcher };
  });
  const watchers = blocks.map(({ watcher }) => watcher);
  const lockstep = new Lockstep(top, frame.module, watchers);
  const description = sample(lockstep);

  const activity = lockstep.activity();
  const watched = blocks.map((block) => ({ ...block, activity: block.watcher.activity() }));
  let [nets, toggles] = [0, 0];
  for (const part of [{ bitOf: frame.bitOf, copies: 1, activity }, ...watched]) {
    nets += part.copies * part.bitOf.size;
    for (const bit of part.bitOf.values()) toggles += part.copies * part.activity.toggleRate[bit]!;
  }
  return {
    saif: writeSaif(design, frame.bitOf, activity),
    blockSaifs: Object.fromEntries(
      watched.map((part) => [
        `${part.block.netlist.name}.saif`,
        writeSaif(part.block, part.bitOf, part.activity),
      ]),
    ),
    facts: {
      sample: description,
      lanes: lockstep.lanes,
      cycles: lockstep.measuredCycles,
      nets,
      mean_toggle_rate: Number((toggles / nets).toPrecision(5)),
    },
  };
}
