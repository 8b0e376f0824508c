/** Static timing of one netlist, by OpenROAD's OpenSTA. */
import type { JsonObject } from '../../common/json.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import type { FlowContext } from '../context.ts';
import { outlineLef } from '../formats/lef.ts';
import { cellTypesIn } from '../formats/netlist.ts';
import { openroadPlan, readFigures, word } from '../formats/tcl.ts';
import { checkModels } from '../pdk/library.ts';
import type { PdkReference } from '../pdk/pdk.ts';
import { OWN_WIRE_LOAD, timingLiberty } from '../pdk/tool-liberty.ts';
import type { WireLoad } from '../pdk/wire-load.ts';
import { checked, rounded } from '../plausibility.ts';
import type { StoredLayout, StoredNetlist } from '../stored-netlist.ts';
import { numbered } from '../tool-run.ts';
import { clockTreeConstraints, constraints } from './constraints.ts';

/** The clock of every analysis. All paths have one period, so the delay follows from the slack. */
const referencePeriodNs = 1;

/** What timing depends on. The clock period is not among it. */
export interface TimingInputs extends JsonObject {
  netlist: StoredNetlist;
  layout?: StoredLayout;
  /** Stands for the wires where there is no layout. */
  wireLoad?: WireLoad;
  pdk: PdkReference;
  openroad: string;
  /** In a composed design: whether this is one of its blocks, or else the blocks' timing models. */
  isBlock?: boolean;
  models?: string[];
}

/** `artifacts` has `timing.rpt` and, for a block, its paths between ports as `model.lib`. */
export interface Timing extends Pick<StepOutput, 'artifacts' | 'runtime'> {
  delayNs: number;
}

/** Times a netlist once, for all clocks and workloads. */
export async function timeNetlist(inputs: TimingInputs, context: FlowContext): Promise<Timing> {
  const { metrics, artifacts, runtime } = await context.memo.once(inputs, () =>
    runTiming(inputs, context),
  );
  return { delayNs: metrics.delay_ns!, artifacts, runtime };
}

async function runTiming(inputs: TimingInputs, context: FlowContext): Promise<StepOutput> {
  const { layout, isBlock, netlist } = inputs;
  const { load, files } = await loadDesign(inputs, context);
  const tcl = `
${isBlock ? `write_timing_model -library_name ${word(netlist.top)} model.lib` : ''}
${layout ? '' : '# Under an ideal clock nothing depends on the least delays.\nset_operating_conditions -analysis_type single'}
figure undriven_nets [llength [rsz::find_floating_nets]]
figure has_loops [expr {![check_setup -verbose -loops]}]
figure slack_s [sta::worst_slack_cmd max]
report_checks -path_delay max -fields {fanout cap slew} -digits 4 > timing.rpt
`;
  const wanted = ['timing.rpt' as const, ...(isBlock ? ['model.lib' as const] : [])];
  const plan = openroadPlan([load, { name: 'timing', tcl }], files, wanted);
  const name = isBlock ? `analyze-${netlist.top}` : 'analyze';
  const { outputs, runtime } = await context.runPlan(name, plan, inputs.openroad);

  const delayNs = delayIn(readFigures(outputs['figures.txt']));
  const heading = `The longest path, against a reference clock of ${referencePeriodNs} ns. It needs ${delayNs} ns.\n\n`;
  const artifacts = {
    'timing.rpt': await context.artifacts.put(heading + outputs['timing.rpt']),
    ...(isBlock && { 'model.lib': await context.artifacts.put(outputs['model.lib']) }),
  };
  return { metrics: { delay_ns: delayNs }, methods: {}, artifacts, data: {}, runtime };
}

function delayIn(figures: Map<string, number>): number {
  if (figures.get('undriven_nets') !== 0) {
    throw new StepFailure(
      'tool',
      'The analyser found nets without a driver, so paths would be missed',
    );
  }
  if (figures.get('has_loops') !== 0) {
    throw new StepFailure('invalid', 'The design has a combinational loop; the log lists its pins');
  }
  const slackNs = figures.get('slack_s')! * 1e9;
  if (slackNs > 1e20) {
    throw new StepFailure('invalid', 'The design has no path to time: its outputs are constant');
  }
  return rounded(checked('The delay', referencePeriodNs - slackNs, 1e-3, 1e4, 'ns'));
}

/** The stage and the files that bring a netlist into the analyser. Power tables would double them. */
export async function loadDesign(inputs: TimingInputs, context: FlowContext, hasPower = false) {
  const { netlist, layout, wireLoad, models = [] } = inputs;
  const { macros, blocks = [] } = netlist;
  const pdk = await context.loadPdk(inputs.pdk);
  const verilog = await context.artifacts.get(netlist.verilog);
  const types = cellTypesIn(String(verilog)).add(pdk.buffer.name);
  const cells = [...pdk.library.cells.values()].filter(({ name }) => types.has(name));
  checkModels(cells);
  const liberty = timingLiberty(pdk, cells, macros, { wireLoad, hasPower });
  const modelTexts = await Promise.all(models.map((digest) => context.artifacts.get(digest)));
  const modelFiles = numbered('block', 'lib', modelTexts.map(String));
  const wires = layout
    ? 'read_spef wires.spef'
    : wireLoad &&
      `set_wire_load_mode top\nset_wire_load_model -name ${word(wireLoad.name ?? OWN_WIRE_LOAD)}`;
  const tcl = `
read_lef outlines.lef
${[liberty.tcl, ...Object.keys(modelFiles).map((file) => `read_liberty ${file}`)].join('\n')}
read_verilog netlist.v
link_design ${word(netlist.top)}
source constraints.sdc
${wires ?? ''}
`;
  const sdc =
    constraints(pdk, referencePeriodNs, inputs.isBlock) +
    (layout?.latencyNs === undefined ? '' : clockTreeConstraints(String(layout.latencyNs)));
  return {
    load: { name: 'load', tcl },
    files: {
      ...liberty.files,
      ...modelFiles,
      'outlines.lef': outlineLef(cells, macros, blocks),
      'netlist.v': verilog,
      'constraints.sdc': sdc,
      ...(layout && { 'wires.spef': await context.artifacts.get(layout.spef) }),
    },
  };
}
