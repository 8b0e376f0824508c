import { setImmediate as yieldToHeartbeats } from 'node:timers/promises';
import { sha256 } from '../../common/digest.ts';
import { canonicalJson } from '../../common/json.ts';
import type { FlowContext } from '../context.ts';
import { lowerArithmetic } from './arithmetic/lower.ts';
import { inline, usageOfInstances } from './assemble.ts';
import { blocksApart, blockTypeOf, separate } from './composition.ts';
import { finish } from './netlist-cleanup.ts';
import { type Macro, macroThreshold } from '../memory/macro.ts';
import { type MappedUnit, readMapped } from './mapped.ts';
import type { Cell, Netlist } from '../formats/netlist.ts';
import type { PdkReference } from '../pdk/pdk.ts';
import {
  blockUnit,
  type Memory,
  parseDesign,
  topUnit,
  type Unit,
  type Usage,
  writtenMemories,
  type YosysDesign,
} from './yosys-design.ts';
import { type Strategy, structureOf } from './recipes.ts';
import { loweringPlan, mappingPlan, readingPlan } from './yosys.ts';

/** What a mapping depends on, besides the logic. */
export interface MappingSettings {
  pdk: PdkReference;
  strategy: Strategy;
  clockGating: boolean;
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
  /** Those that are too small for macros. */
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
  const frame = topUnit(design, top);
  const mappedFrame = await mapUnit(top, frame, settings, context);

  const blocks = new Map<string, MappedBlock>();
  const bodies = new Map<Cell, Netlist>();
  for (const [instance, uses] of usageOfInstances(mappedFrame.netlist, interfaces(design, frame))) {
    const module = frame.blocks.get(instance.type)!;
    const variant = canonicalJson([module, uses]);
    const block = blocks.get(variant) ?? {
      module,
      instances: [],
      uses,
      unit: await mapUnit(module, blockUnit(design, module, uses), settings, context),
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
  const flipFlopMemories = writtenMemories(design).filter(
    ({ words, width }) => words < macroThreshold.words || words * width < macroThreshold.bits,
  );
  return {
    netlist,
    apart,
    macros,
    blocks: [...blocks.values()],
    flipFlopMemories,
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

async function mapUnit(
  module: string,
  { json }: Unit,
  { pdk, strategy, clockGating, yosys }: MappingSettings,
  context: FlowContext,
): Promise<MappedUnit> {
  const unit = sha256(json);
  const { artifacts } = await context.memo.once(
    { unit, pdk, strategy, clockGating, yosys },
    async () => {
      context.log(`Mapping module ${module}\n`);
      const [kit, id] = [await context.loadPdk(pdk), unit.slice(0, 12)];
      const lowered = await context.runPlan(
        `lower-${id}`,
        loweringPlan(json, kit, clockGating),
        yosys,
      );
      const gates = lowerArithmetic(lowered.outputs['gates.json'], structureOf(strategy, kit));
      const { outputs } = await context.runPlan(
        `map-${id}`,
        mappingPlan(gates, kit, strategy),
        yosys,
      );
      const mapped = await context.artifacts.put(
        JSON.stringify(readMapped(outputs['mapped.json'])),
      );
      return { metrics: {}, methods: {}, artifacts: { 'unit.json': mapped }, data: {} };
    },
  );
  return JSON.parse(String(await context.artifacts.get(artifacts['unit.json']!))) as MappedUnit;
}
