import type { Draft, Node, NodeId } from './module.ts';
import { Names } from './names.ts';

export interface NamedNode {
  readonly name: string;
  readonly kind: 'input' | 'output' | 'register' | 'probe' | 'wire';
  readonly node: NodeId;
  readonly signed: boolean;
}

/** @internal Everything that a user can call by name. An inner name that is taken is numbered. */
export function namedNodes({ nodes, inputs, outputs, registers, probes }: Draft): NamedNode[] {
  const ports = new Set([...inputs, ...outputs].map(({ name }) => name));
  const names = new Names(ports);
  const found: NamedNode[] = outputs.map(({ name, node, signed }) => ({
    name,
    kind: 'output',
    node,
    signed,
  }));
  function add(kind: NamedNode['kind'], name: string, node: NodeId, signed = false): void {
    const isOutput = outputs.some((output) => output.name === name && output.node === node);
    if (!isOutput) found.push({ name: names.claim(name), kind, node, signed });
  }
  nodes.forEach((node, id) => {
    if (node.op === 'input') found.push({ ...inputs[node.port]!, kind: 'input', node: id });
    if (node.op === 'register') add('register', registers[node.register]!.name, id);
  });
  for (const { name, node, signed } of probes) add('probe', name, node, signed);
  nodes.forEach(({ name }, id) => name !== undefined && add('wire', name, id));
  return found;
}

/** What to call a node in a report or a picture: its name, or else its operator. */
export function labelOf(module: Draft, node: Node): string {
  if (node.name !== undefined) return node.name;
  switch (node.op) {
    case 'input':
      return module.inputs[node.port]!.name;
    case 'register':
      return module.registers[node.register]!.name;
    case 'read':
      return module.memories[node.memory]!.name;
    case 'constant':
      return String(node.value);
    case 'slice':
      return `[${node.width > 1 ? `${node.low + node.width - 1}:` : ''}${node.low}]`;
    default:
      return node.op;
  }
}
