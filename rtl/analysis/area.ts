import { checkModule } from '../arguments.ts';
import { blast, type Blasted } from '../gates/blast.ts';
import { gateOf } from '../gates/network.ts';
import { flatten } from '../ir/hierarchy.ts';
import { mapSinks, type Module } from '../ir/module.ts';
import { namedNodes } from '../ir/signals.ts';
import { gateName, withDefaults, type GateCosts } from './gate-weights.ts';

export interface AreaCosts extends GateCosts {
  flipFlop: number;
  ramBit: number;
  romBit: number;
}

export interface AreaEstimate {
  counts: AreaCosts;
  /** Gates and flip-flops, in the unit of the costs: by default, two-input NAND gates. */
  logic: number;
  memory: number;
}

/** How many pins each gate drives: those of gates that are needed, and of ports and state. */
function countLoads(module: Module, { network: { gates }, bits }: Blasted): Uint32Array {
  const loads = new Uint32Array(gates.length);
  mapSinks({ ...module, probes: [] }, (node) => {
    for (const bit of bits[node]!) loads[gateOf(bit)]!++;
    return node;
  });
  for (let gate = gates.length - 1; gate > 0; gate--) {
    if (loads[gate]) for (const operand of gates[gate]!.operands) loads[operand]!++;
  }
  return loads;
}

/** Counts gates and state. Each `keep` module is lowered once, as in synthesis. */
export function estimateArea(top: Module, costs?: Partial<AreaCosts>): AreaEstimate {
  checkModule(top, 'estimateArea');
  const prices = withDefaults(
    { and: 1.33, xor: 2, mux: 2.33, flipFlop: 5.67, ramBit: 0.7, romBit: 0.15 },
    // Under map, an index stands in the place of the costs.
    arguments.length > 2 ? undefined : costs,
  );
  const kinds = Object.keys(prices) as (keyof AreaCosts)[];
  const counted = new Map<Module, AreaCosts>();
  function count(unit: Module): AreaCosts {
    const module = flatten(unit, ({ keep }) => keep);
    const counts = { and: 0, xor: 0, mux: 0, flipFlop: 0, ramBit: 0, romBit: 0 };
    const blasted = blast(module);
    const loads = countLoads(module, blasted);
    blasted.network.gates.forEach(({ kind }, gate) => {
      if (loads[gate] && kind !== 'zero' && kind !== 'leaf') counts[gateName(kind)]++;
    });
    for (const { width, reset } of module.registers) {
      counts.flipFlop += width;
      if (reset !== undefined) counts.and += width;
    }
    for (const { width, depth, contents, reads } of module.memories) {
      counts[contents ? 'romBit' : 'ramBit'] += width * depth;
      counts.flipFlop += width * reads.filter(({ enable }) => enable !== undefined).length;
    }
    for (const { module: child } of module.instances) {
      if (!counted.has(child)) counted.set(child, count(child));
      for (const kind of kinds) counts[kind] += counted.get(child)![kind];
    }
    return counts;
  }
  const counts = count(top);
  const total = (...of: (keyof AreaCosts)[]) =>
    of.reduce((sum, kind) => sum + counts[kind] * prices[kind], 0);
  return {
    counts,
    logic: total('and', 'xor', 'mux', 'flipFlop'),
    memory: total('ramBit', 'romBit'),
  };
}

/** For each named wire, register and port, the most pins that one of its bits drives. Largest first. */
export function fanOut(top: Module): Map<string, number> {
  checkModule(top, 'fanOut');
  const module = flatten(top);
  const blasted = blast(module);
  const loads = countLoads(module, blasted);
  // A constant is tied off where it is used, and drives nothing.
  loads[0] = 0;
  const figures = namedNodes(module).map(
    ({ name, node }) =>
      [
        name,
        blasted.bits[node]!.reduce((most, bit) => Math.max(most, loads[gateOf(bit)]!), 0),
      ] as const,
  );
  return new Map(figures.sort((a, b) => b[1] - a[1]));
}
