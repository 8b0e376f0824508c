import type { FullAdderCell } from './adder-cell.ts';
import { type FullAdder, type GateGraph, type Literal, nodeOf } from './gate-graph.ts';

/**
 * In inverters, what it saves to take a node's complement. A NAND gate is smaller than an AND gate,
 * and the logic that drives an input can sometimes invert it for nothing.
 */
const savingOfComplement = { and: 0.5, xor: 0, input: -0.7 };

/**
 * A full adder also adds inverted bits, to an inverted result. Chooses the adders that work so, to
 * need few inverters: the best choice along a carry chain, and a good one in a tree.
 */
export function invertedAdders(
  { nodes }: GateGraph,
  adders: FullAdder[],
  cell: FullAdderCell,
): Set<FullAdder> {
  /** What each cell drives while it is not inverted. */
  const sources = new Map<number, { adder: FullAdder; driven: Literal }>();
  for (const adder of adders) {
    for (const output of ['sum', 'carry'] as const) {
      const driven = adder[output] ^ Number(cell[output].inverted);
      sources.set(nodeOf(driven), { adder, driven });
    }
  }

  // Backwards: what inverting an adder saves at its own inputs and at the adders that follow it.
  const savings = new Map(adders.map((adder) => [adder, 0]));
  const gain = (adder: FullAdder, saving: number) =>
    savings.set(adder, savings.get(adder)! + saving);
  for (const adder of adders.toReversed()) {
    for (const input of adder.inputs.filter((literal) => !sources.has(nodeOf(literal)))) {
      gain(adder, (input % 2 ? -1 : 1) * savingOfComplement[nodes[nodeOf(input)]!.kind]);
    }
    // One inverter between two adders frees each from the other's choice.
    const passed = Math.max(-1, Math.min(1, savings.get(adder)!));
    for (const input of adder.inputs) {
      const source = sources.get(nodeOf(input));
      if (source) gain(source.adder, source.driven === input ? passed : -passed);
    }
  }

  const inverted = new Set<FullAdder>();
  for (const adder of adders) {
    for (const input of adder.inputs) {
      const source = sources.get(nodeOf(input));
      if (source) gain(adder, (source.driven === input) === inverted.has(source.adder) ? 1 : -1);
    }
    if (savings.get(adder)! > 0) inverted.add(adder);
  }
  return inverted;
}
