import { createHash } from 'node:crypto';
import { checkFunction, checkModule } from '../arguments.ts';
import { assemble } from './assemble.ts';
import { mapSinks, type Instance, type Memory, type Module } from './module.ts';
import type { Node, NodeId, Probe, Register } from './module.ts';

const digests = new WeakMap<Module, string>();

/** Equal for modules that were built alike. */
export function digestOf(module: Module): string {
  let digest = digests.get(module);
  if (digest === undefined) {
    const text = JSON.stringify(module, (key, value: unknown) => {
      if (key === 'module') return digestOf(value as Module);
      return typeof value === 'bigint' ? value.toString() : value;
    });
    digest = createHash('sha256').update(text).digest('hex');
    digests.set(module, digest);
  }
  return digest;
}

/** The distinct modules of a design, each after those it instantiates. */
export function distinctModules(top: Module): Module[] {
  const found = new Map<string, Module>();
  function visit(module: Module): void {
    if (found.has(digestOf(module))) return;
    for (const instance of module.instances) visit(instance.module);
    found.set(digestOf(module), module);
  }
  visit(top);
  return [...found.values()];
}

/** Inlines instances at every depth, but for those of modules that `keep` picks. */
export function flatten<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
  keep: (module: Module) => boolean = () => false,
): Module<Inputs, Outputs> {
  checkModule(top, 'flatten');
  if (top.instances.length === 0) return top;
  checkFunction(keep, 'What picks the modules to keep');
  const nodes: Node[] = [];
  const registers: Register[] = [];
  const memories: Memory[] = [];
  const instances: Instance[] = [];
  const probes: Probe[] = [];

  /** Copies `module` with its inputs tied to `drivers`, and returns its outputs. */
  function inline(module: Module, prefix: string, drivers?: readonly NodeId[]) {
    const firstNode = nodes.length;
    const firstRegister = registers.length;
    const firstMemory = memories.length;
    const sinks = mapSinks(module, (node) => firstNode + node);
    const prefixed = <Part extends { name: string }>(part: Part) => ({
      ...part,
      name: prefix + part.name,
    });
    nodes.length += module.nodes.length;
    for (const register of sinks.registers) registers.push(prefixed(register));
    for (const memory of sinks.memories) memories.push(prefixed(memory));
    for (const probe of sinks.probes) probes.push(prefixed(probe));
    const children = sinks.instances.map((instance) =>
      keep(instance.module)
        ? instances.push(prefixed(instance)) - 1
        : inline(instance.module, `${prefix}${instance.name}.`, instance.inputs),
    );

    function relocate(original: Node): Node {
      const name = original.name === undefined ? undefined : prefix + original.name;
      const node = { ...original, name, args: original.args.map((arg) => firstNode + arg) };
      const copyOf = (source: NodeId): Node => ({ op: 'copy', width: node.width, args: [source] });
      switch (node.op) {
        case 'input':
          return drivers ? copyOf(drivers[node.port]!) : node;
        case 'register':
          return { ...node, register: firstRegister + node.register };
        case 'read':
          return { ...node, memory: firstMemory + node.memory };
        case 'instance': {
          const child = children[node.instance]!;
          if (typeof child === 'number') return { ...node, instance: child };
          return copyOf(child[node.port]!.node);
        }
        default:
          return node;
      }
    }
    module.nodes.forEach((node, id) => (nodes[firstNode + id] = relocate(node)));
    return sinks.outputs;
  }

  const outputs = inline(top, '') as typeof top.outputs;
  return assemble({ ...top, outputs, nodes, registers, memories, instances, probes });
}
