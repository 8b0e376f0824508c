import { checkModule } from '../arguments.ts';
import { evaluate } from '../ir/evaluate.ts';
import {
  isLogic,
  type Draft,
  type Logic,
  type Module,
  type Node,
  type NodeId,
} from '../ir/module.ts';
import { eachModule, rewriteNodes } from './rewrite.ts';

/** Computes what needs no simulation, and drops operators that pass a value through. */
export function propagateConstants<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
): Module<Inputs, Outputs> {
  checkModule(top, 'propagateConstants');
  return eachModule(top, foldConstants);
}

export function foldConstants(module: Draft): Draft {
  /** The value of each new node that is constant. */
  const known: (bigint | undefined)[] = [];
  return rewriteNodes(module, (node, nodes) => {
    const { width, name } = node;
    const result = isLogic(node)
      ? simplify(node, nodes, known)
      : constantSource(node, module, known);
    if (typeof result === 'number' && name === undefined) return result;
    if (typeof result === 'number') {
      known[nodes.length] = known[result];
      return nodes.push({ op: 'copy', width, args: [result], name }) - 1;
    }
    known[nodes.length] = result;
    return (
      nodes.push(
        result === undefined ? node : { op: 'constant', value: result, width, args: [], name },
      ) - 1
    );
  });
}

function constantSource(
  node: Node,
  module: Draft,
  known: readonly (bigint | undefined)[],
): bigint | undefined {
  const literal = (source?: Node) => (source?.op === 'constant' ? source.value : undefined);
  if (node.op === 'register') {
    const { next, reset = 0n } = module.registers[node.register]!;
    return literal(module.nodes[next]) === reset ? reset : undefined;
  }
  if (node.op === 'instance') {
    const child = module.instances[node.instance]!.module;
    return literal(child.nodes[child.outputs[node.port]!.node]);
  }
  if (node.op !== 'read' || node.args.length === 0) return undefined;
  const { contents } = module.memories[node.memory]!;
  const address = known[node.args[0]!];
  return contents && address !== undefined ? (contents[Number(address)] ?? 0n) : undefined;
}

/** The node's constant value as a bigint, an earlier node that equals it, or neither. */
function simplify(
  node: Logic,
  nodes: readonly Node[],
  known: readonly (bigint | undefined)[],
): bigint | NodeId | undefined {
  if (node.args.every((arg) => known[arg] !== undefined)) return evaluate(node, nodes, known);
  const [a, b, c] = node.args as [NodeId, NodeId, NodeId];
  const ones = (1n << BigInt(node.width)) - 1n;
  const has = (value: bigint) => known[a] === value || known[b] === value;
  const besides = (value: bigint) => (has(value) ? (known[a] === value ? b : a) : undefined);
  switch (node.op) {
    case 'copy':
      return a;
    case 'not':
      return nodes[a]!.op === 'not' ? nodes[a]!.args[0] : undefined;
    case 'and':
      return has(0n) ? 0n : a === b ? a : besides(ones);
    case 'or':
      return has(ones) ? ones : a === b ? a : besides(0n);
    case 'xor':
      return a === b ? 0n : besides(0n);
    case 'add':
      return besides(0n);
    case 'sub':
      return a === b ? 0n : known[b] === 0n ? a : undefined;
    case 'mul':
    case 'mulSigned':
      return has(0n) ? 0n : undefined;
    case 'eq':
      return a === b ? 1n : undefined;
    case 'lt':
      return a === b || known[b] === 0n ? 0n : undefined;
    case 'all':
    case 'any':
    case 'parity':
      return nodes[a]!.width === 1 ? a : undefined;
    case 'shl':
    case 'shr':
      return (known[b] ?? 0n) >= node.width ? 0n : has(0n) ? a : undefined;
    case 'shrSigned':
      return has(0n) ? a : undefined;
    case 'mux':
      if (b === c || (known[b] !== undefined && known[b] === known[c])) return b;
      if (node.width === 1 && known[b] === 1n && known[c] === 0n) return a;
      return known[a] === undefined ? undefined : known[a] ? b : c;
    case 'slice':
      return partOf(nodes[a]!, node.low, node.width, nodes, known);
    default:
      return undefined;
  }
}

/** The part of a concatenation that a slice takes, if it takes a whole part or constant bits. */
function partOf(
  word: Node,
  low: number,
  width: number,
  nodes: readonly Node[],
  known: readonly (bigint | undefined)[],
) {
  if (word.op !== 'concat') return undefined;
  let start = word.width;
  const part = word.args.find((arg) => (start -= nodes[arg]!.width) <= low)!;
  if (low + width > start + nodes[part]!.width) return undefined;
  if (known[part] !== undefined) return BigInt.asUintN(width, known[part] >> BigInt(low - start));
  return nodes[part]!.width === width ? part : undefined;
}
