import { timeDesign } from '../flow/circuit/design.ts';
import type { TimedDesign } from '../flow/circuit/part.ts';
import { technologyOf } from '../flow/circuit/technology.ts';
import { parseNetlist } from '../flow/formats/netlist.ts';
import type { Macro } from '../flow/memory/macro.ts';
import { cycleEnergy, defaultActivity, totalOf } from '../flow/power/power.ts';
import { readModules, storedNetlist } from '../flow/stored-netlist.ts';
import { analyze } from '../workers/steps/analyze.ts';
import type { Upstream } from '../workers/steps/step.ts';
import type { FlowSettings, Workbench } from './physical.ts';
import { loadPdk, pdkReference } from '../workers/toolchain/pdks.ts';

export interface NetlistOptions {
  pdk?: string;
  macros?: Macro[];
  /** The Verilog of the blocks that the netlist holds as cells. */
  blocks?: string[];
  spef?: string;
  areaUm2?: number;
}

/** A structural netlist with its loads and delays. */
export async function timedNetlist(
  verilog: string,
  options: NetlistOptions = {},
): Promise<TimedDesign> {
  const { macros = [], areaUm2 = 0, spef } = options;
  const netlist = parseNetlist(verilog);
  const blocks = (options.blocks ?? []).map(parseNetlist);
  const types = new Set([netlist, ...blocks].flatMap(({ cells }) => cells.map(({ type }) => type)));
  const pdk = await loadPdk(await pdkReference(options.pdk ?? 'nangate45'));
  const technology = technologyOf(pdk, { types, macros, areaUm2 });
  return timeDesign({
    netlist,
    blocks,
    technology,
    layout: spef === undefined ? undefined : { spef },
  });
}

export type GivenActivity = Record<string, [duty: number, toggleRate: number]>;

/** A cycle's energy with the given activity on the named nets, and the default on the others. */
export function energyWith(design: TimedDesign, given: GivenActivity = {}) {
  const activities = design.parts.map(({ circuit }) => {
    const activity = defaultActivity(circuit);
    for (const [name, [duty, toggleRate]] of Object.entries(given)) {
      const net = circuit.netOf.get(name);
      if (net !== undefined) [activity.duty[net], activity.toggleRate[net]] = [duty, toggleRate];
    }
    return activity;
  });
  const energy = cycleEnergy(design, activities);
  const { internalFj, switchingFj, leakageMw } = totalOf(energy.byKind);
  return { energy, fj: internalFj + switchingFj, leakageMw };
}

/** Runs `analyze` on the latest netlist with default activity, which needs no family. */
export async function analysed(bench: Workbench, upstream: Upstream, flow: FlowSettings = {}) {
  const { synthesize, place_route: layout } = upstream;
  const netlist = storedNetlist(layout ?? synthesize!);
  const [verilog, ...blocks] = await readModules(netlist, bench.artifacts);
  const spef = layout && bench.text(layout, 'wires.spef');
  const options = { pdk: flow.pdk, macros: netlist.macros, areaUm2: synthesize!.metrics.area_um2 };
  const energy = cycleEnergy(await timedNetlist(verilog!, { ...options, blocks, spef }));
  const activity = { metrics: {}, methods: {}, artifacts: {}, data: { energy } };
  return bench.run(analyze, { ...upstream, activity }, flow);
}
