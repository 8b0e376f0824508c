/** OpenSTA as an outside check of our delays and our sums of energy. */
import { constraints } from '../flow/analysis/constraints.ts';
import { loadDesign, type TimingInputs } from '../flow/analysis/timing.ts';
import type { FlowContext } from '../flow/context.ts';
import { attribute, type Group } from '../flow/formats/liberty-syntax.ts';
import { openroadPlan } from '../flow/formats/tcl.ts';
import type { LibraryCell } from '../flow/pdk/library.ts';
import type { Pdk } from '../flow/pdk/pdk.ts';

/** Runs Tcl on a netlist that is loaded as for timing. */
async function runOn<Output extends string>(
  inputs: TimingInputs,
  context: FlowContext,
  {
    tcl,
    periodNs,
    files,
    outputs,
  }: { tcl: string; periodNs: number; files?: Record<string, string>; outputs: Output[] },
) {
  const pdk = await context.loadPdk(inputs.pdk);
  const sources = pdk.library.sources.map((source) => withQnAsNotQ(pdk, source));
  const loadPdk = () => Promise.resolve({ ...pdk, library: { ...pdk.library, sources } });
  const design = await loadDesign(inputs, { ...context, loadPdk }, true);
  const slew = inputs.layout
    ? ''
    : `set_clock_transition ${pdk.manifest.clock_tree?.slew_ns ?? 0} clock`;
  const clock = inputs.layout
    ? ''
    : `${constraints(pdk, periodNs)}\nif {[llength [get_ports -quiet clk]]} {${slew}}`;
  const plan = openroadPlan(
    [design.load, { name: 'check', tcl: `${clock}\n${tcl}` }],
    { ...design.files, ...files },
    outputs,
  );
  return (await context.runPlan(`check-${outputs.join()}`, plan, inputs.openroad)).outputs;
}

export async function sdfOf(inputs: TimingInputs, context: FlowContext): Promise<string> {
  const tcl = 'write_sdf -digits 5 -no_timestamp delays.sdf';
  return (await runOn(inputs, context, { tcl, periodNs: 1, outputs: ['delays.sdf'] }))[
    'delays.sdf'
  ];
}

/** A cycle's dynamic energy, and the leakage, from a SAIF file of ours or from a dump of `bench.top`. */
export async function powerFromOpenSta(
  inputs: TimingInputs,
  context: FlowContext,
  activity: { saif: string } | { vcd: string; periodNs: number },
) {
  const [read, periodNs, text] =
    'saif' in activity
      ? ['read_saif -scope top', 1, activity.saif]
      : ['read_vcd -scope bench/top', activity.periodNs, activity.vcd];
  const tcl = `${read} activity.txt\nreport_power -digits 6 > power.rpt`;
  const files = { 'activity.txt': text };
  const report = (await runOn(inputs, context, { tcl, periodNs, files, outputs: ['power.rpt'] }))[
    'power.rpt'
  ];
  const [internal, switching, leakage] = /^Total +(\S+) +(\S+) +(\S+)/m
    .exec(report)!
    .slice(1)
    .map(Number);
  return { fj: (internal! + switching!) * periodNs * 1e6, leakageMw: leakage! * 1e3, report };
}

function withQnAsNotQ(pdk: Pdk, source: Group): Group {
  const groups = source.groups.map((group) => {
    const cell = pdk.library.cells.get((group.arguments[0] ?? '').replaceAll('"', ''));
    return group.kind === 'cell' && cell ? withDependentOutputs(group, cell) : group;
  });
  return { ...source, groups };
}

/**
 * OpenSTA takes pins as independent, so conditions such as `Q & !QN` on a busy flip-flop add up to a
 * half, and half its clock power goes missing. Writing QN as !Q makes them add up to one.
 */
function withDependentOutputs(group: Group, { flipFlop, outputs }: LibraryCell): Group {
  const outputOf = (variable: string | undefined) =>
    outputs.find((pin) => pin.function?.op === 'pin' && pin.function.name === variable)?.name;
  const [plain, inverted] = [outputOf(flipFlop?.state), outputOf(flipFlop?.inverted)];
  if (plain === undefined || inverted === undefined) return group;

  const substitute = (text: string) =>
    `"${text.replace(/\w+/g, (name) => (name === inverted ? `(!${plain})` : name))}"`;
  const rewrite = (inner: Group): Group => ({
    ...inner,
    attributes: inner.attributes.map((entry) =>
      entry.name === 'when' && inner.kind.endsWith('_power')
        ? { name: 'when', value: substitute(attribute(inner, 'when')!) }
        : entry,
    ),
    groups: inner.groups.map(rewrite),
  });
  return rewrite(group);
}
