import type { FlowContext } from '../context.ts';
import { type Analysis, type AnalysisInputs, analyzeNetlist, loadDesign } from './analysis.ts';
import { parseLiberty, printLiberty } from '../formats/liberty-syntax.ts';
import { cellTypesIn } from '../formats/netlist.ts';
import { totalPower } from './power.ts';
import { openroadPlan, word } from '../formats/tcl.ts';
import { withSupply } from '../pdk/tool-liberty.ts';

/**
 * Analyses each block alone, and the frame with a timing model in place of each block. The longest
 * path lies inside a block or shows in the frame, and powers add up.
 */
export async function analyzeComposed(
  inputs: AnalysisInputs,
  blockSaifs: readonly string[],
  context: FlowContext,
): Promise<Analysis> {
  const { pdk, openroad } = inputs;
  const models: string[] = [];
  const parts: (Analysis & { count: number })[] = [];
  for (const [index, { name, verilog, instances }] of inputs.netlist.blocks!.entries()) {
    const types = cellTypesIn(String(await context.artifacts.get(verilog)));
    // Without the others' macros, a block has the same key in every design.
    const macros = inputs.netlist.macros.filter((macro) => types.has(macro.name));
    const block = { netlist: { top: name, verilog, macros }, pdk, openroad, isBlock: true };
    models.push(await timingModel(block, context));
    const analysis = await analyzeNetlist({ ...block, saif: blockSaifs[index] }, context);
    parts.push({ ...analysis, count: instances });
  }
  parts.push({ ...(await analyzeNetlist({ ...inputs, models }, context)), count: 1 });

  const { delayNs, artifacts, runtime } = parts.reduce((a, b) => (a.delayNs > b.delayNs ? a : b));
  return { delayNs, artifacts, runtime, power: totalPower(parts) };
}

/** A block's pin loads, and its paths from, to and between ports, as a Liberty cell. */
async function timingModel(block: AnalysisInputs, context: FlowContext): Promise<string> {
  const { artifacts } = await context.memo.once({ timingModel: block }, async () => {
    const { top } = block.netlist;
    const { load, files } = await loadDesign(block, context);
    const tcl = `write_timing_model -library_name ${word(top)} model.lib`;
    const plan = openroadPlan([load, { name: 'model', tcl: `${tcl}\nfigure written 1` }], files, [
      'model.lib',
    ]);
    const { outputs } = await context.runPlan(`model-${top}`, plan, block.openroad);
    // The power of the nets that a block drives belongs with the logic, and not with the memories.
    const model = outputs['model.lib'].replace(/^\s*(is_macro_cell|interface_timing) .*$/gm, '');
    const digest = await context.artifacts.put(
      printLiberty(withSupply(parseLiberty(model)), () => true),
    );
    return { metrics: {}, methods: {}, artifacts: { 'model.lib': digest }, data: {} };
  });
  return artifacts['model.lib']!;
}
