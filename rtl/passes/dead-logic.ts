import { checkModule } from '../arguments.ts';
import type { Draft, Module, Node, NodeId } from '../ir/module.ts';
import { eachModule } from './rewrite.ts';

/** Drops the registers, memories, read ports and instances that no output or probe depends on. */
export function removeDeadLogic<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
): Module<Inputs, Outputs> {
  checkModule(top, 'removeDeadLogic');
  return eachModule(top, dropDeadParts);
}

function isWatched({ probes, instances }: Draft): boolean {
  return probes.length > 0 || instances.some(({ module }) => isWatched(module));
}

/** Numbers parts in their old order, without those that are left out. */
function renumber(kept: Iterable<number>): Map<number, number> {
  return new Map([...kept].sort((a, b) => a - b).map((old, index) => [old, index]));
}

export function dropDeadParts(module: Draft): Draft {
  const live = new Set<NodeId>();
  const reach = (nodes: readonly (NodeId | undefined)[]) => {
    for (const node of nodes) if (node !== undefined) live.add(node);
  };
  const registers = new Set<number>();
  const instances = new Set<number>();
  const readPorts = new Map<number, Set<number>>();
  function keepInstance(index: number): void {
    instances.add(index);
    reach(module.instances[index]!.inputs);
  }
  reach([...module.outputs, ...module.probes].map(({ node }) => node));
  module.instances.forEach((instance, index) => isWatched(instance.module) && keepInstance(index));
  for (const id of live) {
    const node = module.nodes[id]!;
    reach(node.args);
    if (node.op === 'instance') keepInstance(node.instance);
    if (node.op === 'register') {
      registers.add(node.register);
      live.add(module.registers[node.register]!.next);
    }
    if (node.op === 'read') {
      const { reads, writes } = module.memories[node.memory]!;
      readPorts.set(node.memory, (readPorts.get(node.memory) ?? new Set<number>()).add(node.port));
      reach([reads[node.port]!.address, reads[node.port]!.enable]);
      reach(writes.flatMap(({ address, data, enable }) => [address, data, enable]));
    }
  }

  const [registerAt, instanceAt, memoryAt] = [
    renumber(registers),
    renumber(instances),
    renumber(readPorts.keys()),
  ];
  const portAt = new Map([...readPorts].map(([memory, ports]) => [memory, renumber(ports)]));
  function relocate(node: Node, id: NodeId): Node {
    if (!live.has(id)) return node;
    if (node.op === 'register') return { ...node, register: registerAt.get(node.register)! };
    if (node.op === 'instance') return { ...node, instance: instanceAt.get(node.instance)! };
    if (node.op !== 'read') return node;
    return {
      ...node,
      memory: memoryAt.get(node.memory)!,
      port: portAt.get(node.memory)!.get(node.port)!,
    };
  }
  return {
    ...module,
    nodes: module.nodes.map(relocate),
    registers: module.registers.filter((_, index) => registers.has(index)),
    instances: module.instances.filter((_, index) => instances.has(index)),
    memories: module.memories.flatMap((memory, index) => {
      const ports = readPorts.get(index);
      return ports ? { ...memory, reads: memory.reads.filter((_, port) => ports.has(port)) } : [];
    }),
  };
}
