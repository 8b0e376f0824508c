import { setImmediate as yieldToHeartbeats } from 'node:timers/promises';
import { sha256 } from '../../common/digest.ts';
import { canonicalJson } from '../../common/json.ts';
import type { FlowContext } from '../context.ts';
import { lowerArithmetic } from './arithmetic/lower.ts';
import { inline, usageOfInstances } from './assemble.ts';
import { nameBlockPorts } from './hierarchy/block-ports.ts';
import { blocksApart, blockTypeOf, separate } from './composition.ts';
import { finish } from './netlist-cleanup.ts';
import { macroCandidates, type MacroThreshold, reviewMacros } from '../memory/choice.ts';
import type { Macro } from '../memory/macro.ts';
import { normaliseMemories } from '../memory/normalise.ts';
import { type MappedUnit, readMapped } from './mapped.ts';
import type { Cell, Netlist } from '../formats/netlist.ts';
import type { Pdk, PdkReference } from '../pdk/pdk.ts';
import {
  blockUnit,
  type Memory,
  parseDesign,
  topUnit,
  type Unit,
  unitTop,
  type Usage,
  type YosysDesign,
} from './yosys-design.ts';
import { type Strategy, structureOf } from './recipes.ts';
import { loweringPlan, mappingPlan, readingPlan } from './yosys.ts';

/** What a mapping depends on, besides the logic. */
export interface MappingSettings {
  pdk: PdkReference;
  strategy: Strategy;
  clockGating: boolean;
  macroThreshold: MacroThreshold;
  yosys: string;
  leastSparedCells: number;
}

/** A `keep_hierarchy` module under one pattern of constant inputs and unread outputs. */
export interface MappedBlock {
  module: string;
  instances: Cell[];
  uses: Usage;
  unit: MappedUnit;
}

interface Synthesis {
  netlist: Netlist;
  /** In a composed design, the blocks that `netlist` holds as cells. */
  apart: Netlist[];
  macros: Macro[];
  blocks: MappedBlock[];
  flipFlopMemories: Memory[];
  runtime: Record<string, string>;
}

/** Maps the top module around its blocks, maps each distinct block once, and joins them. */
export async function synthesizeDesign(
  verilog: Uint8Array,
  top: string,
  settings: MappingSettings,
  context: FlowContext,
): Promise<Synthesis> {
  const pdk = await context.loadPdk(settings.pdk);
  const read = await context.runPlan('read', readingPlan(verilog, top), settings.yosys);
  const design = parseDesign(read.outputs['design.json']);
  for (const module of design.values()) normaliseMemories(module);
  nameBlockPorts(design, top);
  const frame = topUnit(design, top);
  const flipFlopMemories = new Map<string, Memory>();
  const map = async (module: string, unit: Unit) => {
    const { macroTags, ...mapped } = await mapUnit(module, unit, settings, context);
    for (const memory of unit.memories) {
      if (!macroTags.includes(memory.tag)) flipFlopMemories.set(memory.name, memory);
    }
    return mapped;
  };
  const mappedFrame = await map(top, frame);

  const blocks = new Map<string, MappedBlock>();
  const bodies = new Map<Cell, Netlist>();
  for (const [instance, uses] of usageOfInstances(mappedFrame.netlist, interfaces(design, frame))) {
    const module = frame.blocks.get(instance.type)!;
    const variant = canonicalJson([module, uses]);
    const block = blocks.get(variant) ?? {
      module,
      instances: [],
      uses,
      unit: await map(module, blockUnit(design, module, uses)),
    };
    blocks.set(variant, block);
    block.instances.push(instance);
    bodies.set(instance, block.unit.netlist);
  }

  const repeated = blocksApart([...blocks.values()], settings.leastSparedCells);
  const separated = repeated.map(separate);
  for (const instance of repeated.flatMap(({ instances }) => instances)) bodies.delete(instance);

  const netlist = { ...inline(mappedFrame.netlist, bodies), name: top };
  const units = [mappedFrame, ...[...blocks.values()].map(({ unit }) => unit)];
  const shapes = new Map(units.flatMap(({ macros }) => macros).map((macro) => [macro.name, macro]));
  finish(netlist, pdk, [...shapes.values()], separated.map(blockTypeOf));
  const apart = separated.filter(({ name }) => netlist.cells.some(({ type }) => type === name));
  for (const block of apart) {
    await yieldToHeartbeats();
    finish(block, pdk, [...shapes.values()]);
  }
  await yieldToHeartbeats();
  const macros = [...shapes.values()].filter(({ name }) =>
    [netlist, ...apart].some(({ cells }) => cells.some(({ type }) => type === name)),
  );
  return {
    netlist,
    apart,
    macros,
    blocks: [...blocks.values()],
    flipFlopMemories: [...flipFlopMemories.values()],
    runtime: read.runtime,
  };
}

function interfaces(design: YosysDesign, frame: Unit) {
  const portsOf = (module: string) =>
    Object.entries(design.get(module)!.ports).map(([name, { direction, bits }]) => ({
      name,
      direction: direction === 'input' ? direction : ('output' as const),
      width: bits.length,
    }));
  return new Map([...frame.blocks].map(([alias, module]) => [alias, portsOf(module)]));
}

/** With the tags of the memories that became macros. */
type StoredUnit = MappedUnit & { macroTags: string[] };

async function mapUnit(
  module: string,
  unit: Unit,
  settings: MappingSettings,
  context: FlowContext,
): Promise<StoredUnit> {
  const { pdk, strategy, clockGating, macroThreshold, yosys } = settings;
  const digest = sha256(unit.json);
  const { artifacts } = await context.memo.once(
    // Sweeping the threshold maps again only what has memories.
    {
      unit: digest,
      pdk,
      strategy,
      clockGating,
      yosys,
      ...(unit.memories.length > 0 && { macroThreshold }),
    },
    async () => {
      context.log(`Mapping module ${module}\n`);
      const [kit, id] = [await context.loadPdk(pdk), digest.slice(0, 12)];
      const { json, shared, tags } = await lower(id, unit, kit, settings, context);
      const gates = lowerArithmetic(json, structureOf(strategy, kit));
      const { outputs } = await context.runPlan(
        `map-${id}`,
        mappingPlan(gates, kit, strategy),
        yosys,
      );
      const stored: StoredUnit = { ...readMapped(outputs['mapped.json'], shared), macroTags: tags };
      const mapped = await context.artifacts.put(JSON.stringify(stored));
      return { metrics: {}, methods: {}, artifacts: { 'unit.json': mapped }, data: {} };
    },
  );
  return JSON.parse(String(await context.artifacts.get(artifacts['unit.json']!))) as StoredUnit;
}

/** A memory's ports are known only once it is lowered, so one that is unfit takes another round. */
async function lower(
  id: string,
  unit: Unit,
  pdk: Pdk,
  { clockGating, macroThreshold, yosys }: MappingSettings,
  context: FlowContext,
) {
  let candidates = macroCandidates(unit.memories, macroThreshold, pdk);
  for (let name = `lower-${id}`; ; name += '-again') {
    const plan = loweringPlan(unit, candidates, pdk, clockGating);
    const json = (await context.runPlan(name, plan, yosys)).outputs['gates.json'];
    const cells = candidates.length > 0 ? parseDesign(json).get(unitTop)!.cells : {};
    const { revised, ...review } = reviewMacros(cells, candidates, pdk);
    if (!revised) return { json, ...review };
    candidates = revised;
  }
}
