import { StepFailure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import type { FlowContext } from '../context.ts';
import { clockTreeConstraints, constraints } from './constraints.ts';
import { outlineLef } from '../formats/lef.ts';
import { checkModels } from '../pdk/library.ts';
import { cellTypesIn } from '../formats/netlist.ts';
import type { PdkReference } from '../pdk/pdk.ts';
import { numbered } from '../tool-run.ts';
import {
  activityScript,
  type PowerAtReference,
  powerScript,
  readPower,
  referencePeriodNs,
} from './power.ts';
import { checked, rounded } from '../plausibility.ts';
import type { StoredNetlist } from '../stored-netlist.ts';
import { openroadPlan, readFigures, word } from '../formats/tcl.ts';
import { timingLiberty } from '../pdk/tool-liberty.ts';

/** What timing and power depend on. The clock period is not among it. */
export interface AnalysisInputs extends JsonObject {
  netlist: StoredNetlist;
  /** From layout: the wires' parasitics, and the mean latency of any clock tree. */
  layout?: { spef: string; latencyNs?: number };
  saif?: string;
  pdk: PdkReference;
  openroad: string;
  /** In a composed design: whether this is one of its blocks, or else the blocks' timing models. */
  isBlock?: boolean;
  models?: string[];
}

export interface Analysis extends Pick<StepOutput, 'artifacts' | 'runtime'> {
  delayNs: number;
  power: PowerAtReference;
}

/** Times a netlist and finds its power, once for all clocks. */
export async function analyzeNetlist(
  inputs: AnalysisInputs,
  context: FlowContext,
): Promise<Analysis> {
  const { metrics, data, artifacts, runtime } = await context.memo.once(inputs, () =>
    runAnalysis(inputs, context),
  );
  return { delayNs: metrics.delay_ns!, power: data as PowerAtReference, artifacts, runtime };
}

async function runAnalysis(inputs: AnalysisInputs, context: FlowContext): Promise<StepOutput> {
  const { saif, layout } = inputs;
  const { load, files, registers } = await loadDesign(inputs, context);
  // Under an ideal clock nothing depends on the least delays, and this leaves them out.
  const corners = layout ? '' : 'set_operating_conditions -analysis_type single\n';
  const timing = `
figure undriven_nets [llength [rsz::find_floating_nets]]
figure has_loops [expr {![check_setup -verbose -loops]}]
figure slack_s [sta::worst_slack_cmd max]
report_checks -path_delay max -fields {fanout cap slew} -digits 4 > timing.rpt
`;
  const plan = openroadPlan(
    [
      load,
      { name: 'activity', tcl: corners + activityScript(saif !== undefined, registers) },
      { name: 'timing', tcl: timing },
      { name: 'power', tcl: powerScript },
    ],
    { ...files, ...(saif && { 'activity.saif': await context.artifacts.get(saif) }) },
    ['timing.rpt'],
  );
  const name = inputs.isBlock ? `analyze-${inputs.netlist.top}` : 'analyze';
  const { outputs, runtime } = await context.runPlan(name, plan, inputs.openroad);

  const figures = readFigures(outputs['figures.txt']);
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
  if (slackNs > 1e20)
    throw new StepFailure('invalid', 'The design has no path to time: its outputs are constant');
  const delayNs = rounded(checked('The delay', referencePeriodNs - slackNs, 1e-3, 1e4, 'ns'));
  const heading = `The longest path, against a reference clock of ${referencePeriodNs} ns. It needs ${delayNs} ns.\n\n`;
  return {
    metrics: { delay_ns: delayNs },
    methods: {},
    artifacts: { 'timing.rpt': await context.artifacts.put(heading + outputs['timing.rpt']) },
    data: readPower(figures, saif !== undefined),
    runtime,
  };
}

/** The stage and the files that bring a netlist into the analyser, and its cell types with state. */
export async function loadDesign(inputs: AnalysisInputs, context: FlowContext) {
  const { netlist, layout, models = [] } = inputs;
  const { macros, blocks = [] } = netlist;
  const pdk = await context.loadPdk(inputs.pdk);
  const verilog = await context.artifacts.get(netlist.verilog);
  const types = cellTypesIn(String(verilog)).add(pdk.buffer.name);
  const cells = [...pdk.library.cells.values()].filter(({ name }) => types.has(name));
  checkModels(cells);
  const liberty = timingLiberty(pdk, cells, macros);
  const modelTexts = await Promise.all(models.map((digest) => context.artifacts.get(digest)));
  const modelFiles = numbered('block', 'lib', modelTexts.map(String));
  const { wireLoad } = pdk.library;
  const wires = layout
    ? 'read_spef wires.spef'
    : wireLoad && `set_wire_load_mode top\nset_wire_load_model -name ${word(wireLoad)}`;
  const tcl = `
read_lef outlines.lef
${[liberty.tcl, ...Object.keys(modelFiles).map((file) => `read_liberty ${file}`)].join('\n')}
read_verilog netlist.v
link_design ${word(netlist.top)}
source constraints.sdc
${wires ?? ''}
`;
  // What a block's outputs drive is counted in the frame.
  const sdc =
    constraints(pdk, referencePeriodNs) +
    (inputs.isBlock ? 'set_load 0 [all_outputs]\n' : '') +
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
    registers: [...cells.filter(({ flipFlop }) => flipFlop), ...macros, ...blocks].map(
      ({ name }) => name,
    ),
  };
}
