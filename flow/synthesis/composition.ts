/** A design too large to analyse whole is kept as a frame around one netlist for each repeated block. */
import { digestOf } from '../../common/digest.ts';
import type { JsonObject } from '../../common/json.ts';
import type { MacroPin } from '../memory/macro.ts';
import type { Cell, Netlist } from '../formats/netlist.ts';
import { type Usage, usage } from './yosys-design.ts';

/** Designs of more cells than this are composed. */
export const mostWholeCells = 150_000;

/** A block stays apart if that spares the analysis this share of the limit. */
const leastSaving = 0.01;

/** A block as the frame sees it: a type of cell. */
export interface BlockType extends JsonObject {
  name: string;
  pins: (MacroPin & JsonObject)[];
}

interface Repeated {
  module: string;
  instances: readonly Cell[];
  uses: Usage;
  unit: { netlist: Netlist };
}

/** The blocks to keep apart: none, if the design is small enough to be analysed whole. */
export function blocksApart<Block extends Repeated>(
  frame: Netlist,
  blocks: readonly Block[],
  limit: number,
): Block[] {
  const cellsOf = (block: Block, copies: number) => copies * block.unit.netlist.cells.length;
  const total = blocks.reduce(
    (sum, block) => sum + cellsOf(block, block.instances.length) - block.instances.length,
    frame.cells.length,
  );
  if (total <= limit) return [];
  return blocks.filter((block) => cellsOf(block, block.instances.length - 1) > leastSaving * limit);
}

/**
 * Makes a block a cell type of its own, without the port bits that are constant or unread. It changes
 * the instances to match, and returns the block's netlist.
 */
export function separate({ module, instances, uses, unit }: Repeated): Netlist {
  // Named by its variant, a block has the same netlist, and so the same results, in every design.
  const variant = digestOf([module, uses]);
  const name = `${module.replace(/\W/g, '_').replace(/^(?=\d)/, '_')}_${variant.slice(0, 8)}`;
  const live = (port: string, nets: readonly string[]) =>
    nets.filter((_, bit) => uses[port]![bit] === usage.live);
  const ports = unit.netlist.ports
    .map((port) => ({ ...port, nets: live(port.name, port.nets) }))
    .filter(({ nets }) => nets.length > 0);
  for (const instance of instances) {
    const pins = ports.map(
      (port) => [port.name, live(port.name, instance.pins[port.name]!)] as const,
    );
    Object.assign(instance, { type: name, pins: Object.fromEntries(pins) });
  }
  return { name, ports, cells: structuredClone(unit.netlist.cells) };
}

export function blockTypeOf({ name, ports }: Netlist): BlockType {
  return {
    name,
    pins: ports.map((port) => ({
      name: port.name,
      direction: port.direction,
      width: port.nets.length,
    })),
  };
}

/** Every cell of the design, those of a block once for each instance. */
export function allCells(frame: Netlist, blocks: readonly Netlist[]): Cell[] {
  const cellsOf = new Map(blocks.map(({ name, cells }) => [name, cells]));
  return frame.cells.flatMap((cell) => cellsOf.get(cell.type) ?? cell);
}
