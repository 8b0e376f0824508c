import { checkModule, checkOptions, refuseName } from '../arguments.ts';
import { checkInteger } from '../build/checks.ts';
import { blast } from '../gates/blast.ts';
import { gateOf } from '../gates/network.ts';
import { flatten } from '../ir/hierarchy.ts';
import { addressWidth, type Module, type NodeId } from '../ir/module.ts';
import { labelOf, namedNodes } from '../ir/signals.ts';
import { gateName, withDefaults, type GateCosts } from './gate-weights.ts';

export interface DelayCosts extends GateCosts {
  /** From the clock edge to a register's output. */
  clockToOutput: number;
  setup: number;
}

export interface TimingPath {
  delay: number;
  /** From an input or state, through operators and named wires, to an output or state. */
  steps: { name: string; arrival: number }[];
}

export interface TimingEstimate {
  /** The longest path, in the unit of the costs: by default, delays of a two-input gate. */
  delay: number;
  /** The longest path to each of the latest outputs, registers and memories, longest first. */
  criticalPaths: TimingPath[];
  /** When each named wire, register and port settles. */
  arrivals: Map<string, number>;
}

/** Static timing over the design's gates, without wires or loads. */
export function estimateTiming(
  top: Module,
  options: { costs?: Partial<DelayCosts>; paths?: number } = {},
): TimingEstimate {
  checkModule(top, 'estimateTiming');
  checkOptions(options, ['costs', 'paths'], 'estimateTiming', arguments.length > 2);
  const { costs, paths = 10 } = options;
  checkInteger(paths, 'The number of paths', 0);
  const delays = withDefaults({ and: 1, xor: 2, mux: 2, clockToOutput: 3, setup: 1 }, costs);
  const module = flatten(top);
  const { network, bits, origins } = blast(module);
  const arrival = new Float64Array(network.gates.length);
  /** The latest operand of each gate, or 0 where a path starts. */
  const cause = new Int32Array(network.gates.length);
  const latest = (gates: readonly number[]) =>
    gates.reduce((a, b) => (a === 0 || arrival[b]! > arrival[a]! ? b : a), 0);
  const gatesOf = (nodes: readonly NodeId[]) => nodes.flatMap((node) => bits[node]!.map(gateOf));

  network.gates.forEach(({ kind, operands }, gate) => {
    if (kind === 'zero') return;
    const node = module.nodes[origins[gate]!]!;
    cause[gate] = latest(kind === 'leaf' ? gatesOf(node.args) : operands);
    let delay = node.op === 'input' ? 0 : delays.clockToOutput;
    if (kind !== 'leaf') delay = delays[gateName(kind)];
    // A read within the cycle is a tree of muxes.
    else if (node.op === 'read' && node.args.length > 0)
      delay = delays.mux * addressWidth(module.memories[node.memory]!.depth);
    arrival[gate] = arrival[cause[gate]]! + delay;
  });

  const named = namedNodes(module);
  const wireNames = new Map(
    named
      .filter(({ kind }) => kind === 'wire' || kind === 'probe')
      .flatMap(({ name, node }) => gatesOf([node]).map((gate) => [gate, name] as const)),
  );
  function trace({
    name,
    gate: last,
    delay,
  }: {
    name: string;
    gate: number;
    delay: number;
  }): TimingPath {
    const steps = [{ name, arrival: delay }];
    for (let gate = last, later = -1; gate !== 0; later = origins[gate]!, gate = cause[gate]!) {
      if (origins[gate] === later) continue;
      const labels = [wireNames.get(gate), labelOf(module, module.nodes[origins[gate]!]!)];
      for (const label of labels) if (label) steps.push({ name: label, arrival: arrival[gate]! });
    }
    return { delay, steps: steps.reverse() };
  }

  const end = (name: string, nodes: readonly NodeId[], setup: number) => {
    const gate = latest(gatesOf(nodes));
    return { name, gate, delay: arrival[gate]! + setup };
  };
  const ends = [
    ...module.outputs.map(({ name, node }) => end(name, [node], 0)),
    ...module.registers.map(({ name, next }) => end(name, [next], delays.setup)),
    ...module.memories.flatMap(({ name, reads, writes }) => {
      const pins = [
        ...writes.flatMap(({ address, data, enable }) => [address, data, enable]),
        ...reads.flatMap(({ address, enable }) => (enable === undefined ? [] : [address, enable])),
      ];
      return pins.length > 0 ? end(name, pins, delays.setup) : [];
    }),
  ].sort((a, b) => b.delay - a.delay);
  return {
    delay: ends[0]?.delay ?? 0,
    criticalPaths: ends.slice(0, paths).map(trace),
    arrivals: new Map(named.map(({ name, node }) => [name, arrival[latest(gatesOf([node]))]!])),
  };
}

/**
 * Up to `limit` of the word-level paths within a cycle between two named signals, each as the
 * operators and named wires along it. A path to a register ends at its input.
 */
export function findPaths(
  top: Module,
  from: string,
  to: string,
  options: { limit?: number } = {},
): string[][] {
  checkModule(top, 'findPaths');
  checkOptions(options, ['limit'], 'findPaths');
  const { limit = 100 } = options;
  checkInteger(limit, 'The number of paths', 0);
  const module = flatten(top);
  const { nodes } = module;
  const named = new Map(namedNodes(module).map(({ name, node }) => [name, node]));
  const known = [...new Set([...module.inputs.map(({ name }) => name), ...named.keys()])];
  for (const name of [from, to]) {
    if (!known.includes(name)) refuseName(top.name, 'signal', name, known);
  }
  const [start, target] = [named.get(from), named.get(to)];
  const end = module.registers.find(({ name }) => name === to)?.next ?? target;
  const reached: boolean[] = [];
  nodes.forEach(({ args }, id) => reached.push(id === start || args.some((arg) => reached[arg])));

  interface Step {
    id: NodeId;
    later?: Step;
  }
  const found: string[][] = [];
  const open: Step[] = end !== undefined && reached[end] ? [{ id: end }] : [];
  for (let step; found.length < limit && (step = open.pop());) {
    if (step.id !== start) {
      for (const id of new Set(nodes[step.id]!.args.toReversed()))
        if (reached[id]) open.push({ id, later: step });
      continue;
    }
    const path = [from];
    for (let next = step.later; next; next = next.later)
      path.push(labelOf(module, nodes[next.id]!));
    found.push([...path.filter((label, at) => at === 0 || (label !== 'copy' && label !== to)), to]);
  }
  return found;
}
