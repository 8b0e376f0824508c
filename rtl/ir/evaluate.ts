import type { Logic, Node } from './module.ts';

/** What each operator means: a node's bits, given those of the nodes before it. */
export function evaluate(
  node: Logic,
  nodes: readonly Node[],
  values: readonly (bigint | undefined)[],
): bigint {
  return BigInt.asUintN(node.width, unwrapped(node, nodes, values));
}

function unwrapped(
  node: Logic,
  nodes: readonly Node[],
  values: readonly (bigint | undefined)[],
): bigint {
  const [a = 0n, b = 0n, c = 0n] = node.args.map((arg) => values[arg]);
  const signed = (argument: 0 | 1) =>
    BigInt.asIntN(nodes[node.args[argument]!]!.width, argument ? b : a);
  switch (node.op) {
    case 'constant':
      return node.value;
    case 'copy':
      return a;
    case 'not':
      return ~a;
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'mulSigned':
      return signed(0) * signed(1);
    case 'eq':
      return BigInt(a === b);
    case 'lt':
      return BigInt(a < b);
    case 'ltSigned':
      return BigInt(signed(0) < signed(1));
    case 'all':
      return BigInt(signed(0) === -1n);
    case 'any':
      return BigInt(a !== 0n);
    case 'parity':
      return BigInt(a.toString(2).replaceAll('0', '').length % 2);
    case 'shl':
      return b < node.width ? a << b : 0n;
    case 'shr':
      return a >> b;
    case 'shrSigned':
      return signed(0) >> b;
    case 'mux':
      return a ? b : c;
    case 'slice':
      return a >> BigInt(node.low);
    case 'signExtend':
      return signed(0);
    case 'concat':
      return node.args.reduce(
        (high, arg) => (high << BigInt(nodes[arg]!.width)) | values[arg]!,
        0n,
      );
  }
}
