import type { FlowContext } from '../context.ts';
import { cellTypesIn } from '../formats/netlist.ts';
import { timeNetlist, type Timing, type TimingInputs } from './timing.ts';

/**
 * Times each block alone, and the frame with a timing model in place of each block. The longest
 * path lies inside a block or shows in the frame.
 */
export async function timeComposed(inputs: TimingInputs, context: FlowContext): Promise<Timing> {
  const { netlist, pdk, openroad, wireLoad } = inputs;
  const parts: Timing[] = [];
  for (const { name, verilog } of netlist.blocks ?? []) {
    const types = cellTypesIn(String(await context.artifacts.get(verilog)));
    // Without the others' macros, a block has the same key in every design.
    const macros = netlist.macros.filter((macro) => types.has(macro.name));
    const block = { top: name, verilog, macros };
    parts.push(
      await timeNetlist({ netlist: block, pdk, openroad, wireLoad, isBlock: true }, context),
    );
  }
  const models = parts.map(({ artifacts }) => artifacts['model.lib']!);
  parts.push(await timeNetlist({ ...inputs, models }, context));

  const { delayNs, artifacts, runtime } = parts.reduce((a, b) => (a.delayNs > b.delayNs ? a : b));
  return { delayNs, artifacts: { 'timing.rpt': artifacts['timing.rpt']! }, runtime };
}
