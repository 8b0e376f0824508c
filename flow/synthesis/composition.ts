/** A design whose blocks repeat is kept as a frame around one netlist for each such block. */
import { digestOf } from '../../common/digest.ts';
import type { JsonObject } from '../../common/json.ts';
import type { MacroPin } from '../memory/macro.ts';
import type { Cell, Netlist } from '../formats/netlist.ts';
import { inline } from './assemble.ts';
import { type Usage, usage } from './yosys-design.ts';

/** A block stays apart if its further copies have more cells than this. Fewer are quicker timed whole. */
export const leastSparedCells = 1500;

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

export function blocksApart<Block extends Repeated>(
  blocks: readonly Block[],
  least: number,
): Block[] {
  return blocks.filter(
    ({ instances, unit }) => (instances.length - 1) * unit.netlist.cells.length > least,
  );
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

/** The whole design as one netlist, for layout. */
export function flattened(frame: Netlist, blocks: readonly Netlist[]): Netlist {
  const byName = new Map(blocks.map((block) => [block.name, block]));
  const instances = frame.cells.filter(({ type }) => byName.has(type));
  return inline(frame, new Map(instances.map((cell) => [cell, byName.get(cell.type)!])));
}
