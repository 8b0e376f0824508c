import { checkFlag, checkModule, checkOptions, refuse } from '../arguments.ts';
import { flatten } from '../ir/hierarchy.ts';
import type { Module, NodeId } from '../ir/module.ts';
import { labelOf } from '../ir/signals.ts';

export interface GraphvizOptions {
  /** Draws the insides of instances, which are otherwise boxes. */
  flat?: boolean;
  /** Figures or text to show under names, such as `fanOut(top)` or a timing estimate's `arrivals`. */
  notes?: ReadonlyMap<string, string | number>;
}

const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&').replace(/\r?\n/g, '\\n')}"`;

/** A module as a graph in the DOT language. Edges into state are dashed. */
export function toGraphviz(top: Module, options: GraphvizOptions = {}): string {
  checkModule(top, 'toGraphviz');
  checkOptions(options, ['flat', 'notes'], 'toGraphviz', arguments.length > 2);
  const { flat = false, notes } = options;
  checkFlag(flat, 'flat');
  if (notes && typeof notes.get !== 'function') refuse('The option notes', 'a Map', notes);
  const module = flat ? flatten(top) : top;
  const vertices: string[] = [];
  const edges: string[] = [];
  function vertex(id: string, name: string, shape: string): void {
    const label = notes?.has(name) ? `${name}\n${notes.get(name)!}` : name;
    vertices.push(`${id} [label=${quoted(label)}, shape=${shape}];`);
  }
  /** The vertex that each node's value leaves, and the pin there. */
  const sources: { id: string; pin?: string }[] = [];
  function edge(node: NodeId, to: string, pin?: string, clocked = false): void {
    const { id, pin: from } = sources[node]!;
    const { width } = module.nodes[node]!;
    const label = [from, width > 1 && `/${width}`, pin].filter(Boolean).join(' ');
    const style = `${width > 1 ? ', penwidth=2' : ''}${clocked ? ', style=dashed' : ''}`;
    edges.push(`${id} -> ${to} [label=${quoted(label)}${style}];`);
  }

  module.inputs.forEach(({ name }, port) => vertex(`input${port}`, name, 'invhouse'));
  module.nodes.forEach((node, id) => {
    if (node.op === 'input') sources.push({ id: `input${node.port}` });
    else if (node.op === 'register') sources.push({ id: `register${node.register}` });
    else if (node.op === 'read') sources.push({ id: `memory${node.memory}`, pin: `r${node.port}` });
    else if (node.op === 'instance') {
      const { name } = module.instances[node.instance]!.module.outputs[node.port]!;
      sources.push({ id: `instance${node.instance}`, pin: name });
    } else if (node.op === 'copy' && node.name === undefined) sources.push(sources[node.args[0]!]!);
    else {
      sources.push({ id: `node${id}` });
      vertex(
        `node${id}`,
        labelOf(module, node),
        ['copy', 'constant', 'slice'].includes(node.op) ? 'plaintext' : 'ellipse',
      );
      const isOrdered = node.args.length > 1 && /^(sub|lt|sh|concat)/.test(node.op);
      node.args.forEach((arg, at) => {
        const pin =
          node.op === 'mux' ? ['select', 'if 1', 'if 0'][at] : isOrdered ? `#${at}` : undefined;
        edge(arg, `node${id}`, pin);
      });
    }
  });
  module.registers.forEach(({ name, next }, index) => {
    vertex(`register${index}`, name, 'box');
    edge(next, `register${index}`, undefined, true);
  });
  module.memories.forEach(({ name, reads, writes }, index) => {
    const id = `memory${index}`;
    vertex(id, name, 'cylinder');
    reads.forEach(({ address, enable }, port) => {
      edge(address, id, `r${port} address`, enable !== undefined);
      if (enable !== undefined) edge(enable, id, `r${port} enable`, true);
    });
    writes.forEach((write, port) => {
      for (const pin of ['address', 'data', 'enable'] as const)
        edge(write[pin], id, `w${port} ${pin}`, true);
    });
  });
  module.instances.forEach(({ name, module: child, inputs }, index) => {
    vertex(`instance${index}`, `${name}: ${child.name}`, 'box3d');
    inputs.forEach((node, port) => edge(node, `instance${index}`, child.inputs[port]!.name));
  });
  [...module.outputs, ...module.probes].forEach(({ name, node }, index) => {
    vertex(`sink${index}`, name, index < module.outputs.length ? 'house' : 'note');
    edge(node, `sink${index}`);
  });
  return [
    `digraph ${quoted(module.name)} {`,
    ...[...vertices, ...edges].map((line) => `  ${line}`),
    '}\n',
  ].join('\n');
}
