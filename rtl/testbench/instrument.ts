import { Graph } from '../build/graph.ts';
import { mux, Wire } from '../build/wire.ts';
import { assemble } from '../ir/assemble.ts';
import { addressWidth, type Module, type Node, type Output } from '../ir/module.ts';
import type { NamedNode } from '../ir/signals.ts';

/** No name in a design starts with `$`. */
export const targetPort = '$target';
export const addressPort = '$address';
export const dataPort = '$data';
export const memoryPort = (name: string) => `$memory ${name}`;

/** Adds a node for each register that nothing reads, so that it can be watched too. */
export function withEveryRegister<Top extends Module>(module: Top): Top {
  const read = new Set(
    module.nodes.flatMap((node) => (node.op === 'register' ? node.register : [])),
  );
  const unread = module.registers.flatMap(({ width }, register): Node[] =>
    read.has(register) ? [] : [{ op: 'register', register, width, args: [] }],
  );
  return { ...module, nodes: [...module.nodes, ...unread] };
}

/**
 * Opens up a flat module through its ports, so that every engine can be inspected alike. Each named
 * wire and the word of each memory at `$address` become outputs. While `$target` is not 0, an edge
 * changes nothing but that register or memory (counted from 1, registers first), to `$data`.
 */
export function instrument(module: Module, named: readonly NamedNode[]): Module {
  const graph = new Graph(module.name);
  for (const node of module.nodes) graph.add(node);
  const wire = (node: number) => new Wire(graph, node);
  const inputs = [...module.inputs];
  function input(name: string, width: number): Wire {
    const port = inputs.push({ name, width, signed: false }) - 1;
    return wire(graph.add({ op: 'input', port, width, args: [] }));
  }
  const parts = [...module.registers, ...module.memories];
  const target = input(targetPort, addressWidth(parts.length + 1));
  const address = input(addressPort, 32);
  const data = input(
    dataPort,
    parts.reduce((widest, { width }) => Math.max(widest, width), 1),
  );
  const running = target.eq(0);

  const outputs: Output[] = named
    .filter(({ kind }) => kind !== 'input')
    .map(({ name, node, signed }) => ({ name, node, signed, width: wire(node).width }));
  const registers = module.registers.map((register, index) => {
    const { width, next } = register;
    const current = wire(graph.add({ op: 'register', register: index, width, args: [] }));
    const loaded = mux(target.eq(index + 1), data.truncate(width), current);
    return { ...register, next: mux(running, wire(next), loaded).node };
  });
  const whileRunning = <Port extends { enable?: number }>(port: Port) =>
    port.enable === undefined ? port : { ...port, enable: wire(port.enable).and(running).node };
  const memories = module.memories.map((memory, index) => {
    const { name, width, depth, reads, writes, contents } = memory;
    const at = address.truncate(addressWidth(depth)).node;
    const node = graph.add({ op: 'read', memory: index, port: reads.length, width, args: [at] });
    outputs.push({ name: memoryPort(name), node, width, signed: false });
    const load = {
      address: at,
      data: data.truncate(width).node,
      enable: target.eq(registers.length + index + 1).node,
    };
    return {
      ...memory,
      reads: [...reads.map(whileRunning), { address: at }],
      writes: contents ? [] : [...writes.map(whileRunning), load],
    };
  });
  return assemble({
    ...module,
    nodes: graph.nodes,
    inputs,
    outputs,
    registers,
    memories,
    probes: [],
  });
}
