/** A mapped design as circuits, with the load and slew of every net and the delay of every cell. */
import type { Netlist } from '../formats/netlist.ts';
import { cellTypeOf, type CellType, Circuit } from './circuit.ts';
import { propagate } from './delays.ts';
import { applyLoads } from './loads.ts';
import { newPart, type TimedDesign } from './part.ts';
import type { Technology } from './technology.ts';

export interface MappedDesign {
  netlist: Netlist;
  /** In a composed design, the blocks that the netlist holds as cells. */
  blocks?: Netlist[];
  /** From layout: the wires' parasitics, and the mean latency of any clock tree. */
  layout?: { spef: string; latencyNs?: number };
  technology: Technology;
}

/** Slews cross a border or a memory in one round, and hardly depend on those further back. */
const ROUNDS = 3;

export function timeDesign({
  netlist,
  blocks = [],
  layout,
  technology,
}: MappedDesign): TimedDesign {
  const cells = new Map(technology.cells.map((cell) => [cell.name, cell]));
  const types = new Map<string, CellType>();
  const cell = (name: string) => {
    if (cells.has(name) && !types.has(name)) types.set(name, cellTypeOf(cells.get(name)!));
    return types.get(name);
  };
  const macros = technology.macros.map(({ macro }) => macro);
  const inner = blocks.map((block) => new Circuit(block, { cell, macros, blocks: [] }));
  const frame = newPart(new Circuit(netlist, { cell, macros, blocks: inner }), []);
  const instancesOf = (block: Circuit) => frame.circuit.blocks.filter((it) => it.block === block);
  const parts = [frame, ...inner.map((block) => newPart(block, instancesOf(block)))];

  const design = { frame, parts, technology, isLaidOut: layout !== undefined };
  applyLoads(design, layout?.spef);
  const needsRounds = parts.length > 1 || macros.some(({ reads }) => reads.includes('async'));
  for (let round = 0; round < (needsRounds ? ROUNDS : 1); round++) {
    propagate(design, cell(technology.buffer)!, layout?.latencyNs ?? 0);
  }
  return design;
}
