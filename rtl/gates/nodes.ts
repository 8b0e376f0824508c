/** From word-level nodes to gates and back, for the tools that work bit by bit. */
import type { Logic, Node, NodeId, Operator } from '../ir/module.ts';
import { constantBits, lowerOperator, type Bits } from './lower.ts';
import { gateOf, isInverted, not, type Bit, type Network } from './network.ts';

/** Like the engine's lowering, but with reductions as balanced trees, as depth matters here. */
export function lowerLogic(gates: Network, node: Logic, args: Bits[]): Bits {
  const a = args[0]!;
  const tree = (op: 'and' | 'or' | 'xor', bits: Bits): Bit => {
    const queue = [...bits];
    for (let at = 0; at + 1 < queue.length; at += 2)
      queue.push(gates[op](queue[at]!, queue[at + 1]!));
    return queue.at(-1)!;
  };
  switch (node.op) {
    case 'constant':
      return constantBits(node.value, node.width);
    case 'slice':
      return a.slice(node.low, node.low + node.width);
    case 'all':
      return [tree('and', a)];
    case 'any':
      return [tree('or', a)];
    case 'parity':
      return [tree('xor', a)];
    case 'eq':
      return [not(tree('or', lowerOperator(gates, 'xor', a.length, args)))];
    default:
      return lowerOperator(gates, node.op, node.width, args);
  }
}

/** `simple` is and, or, xor, mux and not. `aig` is and and not. In `nand`, a not follows each and. */
export type GateBasis = 'simple' | 'aig' | 'nand';

/** Appends a network's gates to `nodes` as one-bit nodes, and tells which node holds a bit. */
export function writeGates(
  network: Network,
  leaves: ReadonlyMap<Bit, NodeId>,
  nodes: Node[],
  basis: GateBasis = 'simple',
): (bit: Bit) => NodeId {
  const gate = (op: Operator, ...args: NodeId[]) => nodes.push({ op, width: 1, args }) - 1;
  const inverses = new Map<NodeId, NodeId>();
  function invert(node: NodeId): NodeId {
    if (!inverses.has(node)) {
      const inverse = gate('not', node);
      inverses.set(node, inverse).set(inverse, node);
    }
    return inverses.get(node)!;
  }
  function nand(a: NodeId, b: NodeId): NodeId {
    const both = gate('and', a, b);
    return basis === 'nand' ? gate('not', both) : invert(both);
  }
  const simple = basis === 'simple';
  const and = (a: NodeId, b: NodeId) => (simple ? gate('and', a, b) : invert(nand(a, b)));
  const mux = (select: NodeId, a: NodeId, b: NodeId) =>
    simple ? gate('mux', select, a, b) : nand(nand(select, a), nand(invert(select), b));

  const written: NodeId[] = [];
  function write(index: number): NodeId {
    const { kind, operands } = network.gates[index]!;
    const [a, b, c] = operands.map((operand) => written[operand]!) as [NodeId, NodeId, NodeId];
    switch (kind) {
      case 'zero':
        return nodes.push({ op: 'constant', value: 0n, width: 1, args: [] }) - 1;
      case 'leaf':
        return leaves.get(2 * index)!;
      case 'and':
        return and(a, b);
      case 'andNot':
        return and(a, invert(b));
      case 'or':
        return simple ? gate('or', a, b) : nand(invert(a), invert(b));
      case 'xor':
        return simple ? gate('xor', a, b) : mux(a, invert(b), b);
      case 'select':
        return mux(a, b, c);
    }
  }
  for (const index of network.gates.keys()) written.push(write(index));
  inverses.set(written[0]!, nodes.push({ op: 'constant', value: 1n, width: 1, args: [] }) - 1);
  return (bit) => (isInverted(bit) ? invert(written[gateOf(bit)]!) : written[gateOf(bit)]!);
}

/** Appends a one-bit slice for each bit of a node. */
export function sliceBits(nodes: Node[], word: NodeId): NodeId[] {
  const { width } = nodes[word]!;
  if (width === 1) return [word];
  return Array.from(
    { length: width },
    (_, low) => nodes.push({ op: 'slice', low, width: 1, args: [word] }) - 1,
  );
}

/** The word of one-bit nodes, least significant first. */
export function joinBits(bits: readonly NodeId[], name?: string): Node {
  return {
    op: bits.length > 1 ? 'concat' : 'copy',
    width: bits.length,
    args: bits.toReversed(),
    name,
  };
}
