import {
  type Cell,
  isConstant,
  type Netlist,
  type Port,
  renameNets,
  resolveAliases,
} from '../formats/netlist.ts';
import { type Usage, usage } from './yosys-design.ts';

type Interface = Pick<Port, 'name' | 'direction'> & { width: number };

/** Which inputs of each instance are constant and which outputs nothing reads. */
export function usageOfInstances(
  top: Netlist,
  interfaces: Map<string, Interface[]>,
): Map<Cell, Usage> {
  const connections = new Map<string, number>();
  const everyNet = [
    ...top.ports.flatMap(({ nets }) => nets),
    ...top.cells.flatMap(({ pins }) => Object.values(pins).flat()),
  ];
  for (const net of everyNet) connections.set(net, (connections.get(net) ?? 0) + 1);

  function useOf(direction: Port['direction'], net: string | undefined): string {
    if (direction === 'input')
      return net === undefined ? usage.zero : isConstant(net) ? net : usage.live;
    return net === undefined || connections.get(net) === 1 ? usage.unread : usage.live;
  }

  const usages = new Map<Cell, Usage>();
  for (const cell of top.cells) {
    const ports = interfaces.get(cell.type)?.map(({ name, direction, width }) => {
      const uses = Array.from({ length: width }, (_, bit) =>
        useOf(direction, cell.pins[name]?.[bit]),
      );
      return [name, uses.join('')] as const;
    });
    if (ports) usages.set(cell, Object.fromEntries(ports));
  }
  return usages;
}

/** Replaces each of the given instances by a copy of its block's cells. */
export function inline(top: Netlist, blocks: Map<Cell, Netlist>): Netlist {
  const aliases = new Map<string, string>();
  const cells = top.cells.flatMap((instance, serial) => {
    const block = blocks.get(instance);
    if (!block) return [instance];
    const copy = renameNets(block, (net) => (isConstant(net) ? net : `${serial}/${net}`));
    for (const { name, direction, nets } of copy.ports) {
      nets.forEach((inner, bit) => {
        const outer = instance.pins[name]?.[bit];
        if (direction === 'input') aliases.set(inner, outer ?? '0');
        else if (outer !== undefined) aliases.set(outer, inner);
      });
    }
    return copy.cells.map((cell) => ({ ...cell, name: `${instance.name}__${cell.name}` }));
  });
  return resolveAliases({ ...top, cells }, aliases);
}
