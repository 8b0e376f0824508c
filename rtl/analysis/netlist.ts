import { checkModule } from '../arguments.ts';
import { flatten } from '../ir/hierarchy.ts';
import type { Module, Node, NodeId } from '../ir/module.ts';

/** A word of a design, or a use of some, with the operation that makes it. */
export type Net = {
  /** Of its value. For a `write`, of the word that is written. */
  readonly width: number;
  /** Of a port, register, probe or named wire. Inside an instance it is a path, as `core.alu.sum`. */
  readonly name?: string;
  readonly args: readonly Net[];
  /** The nets that have this one among their `args`, each once. */
  readonly readers: readonly Net[];
} & (
  | { readonly op: 'copy' | 'not' | 'and' | 'or' | 'xor' | 'add' | 'sub' | 'mul' | 'mulSigned' }
  | { readonly op: 'eq' | 'lt' | 'ltSigned' | 'all' | 'any' | 'parity' }
  | { readonly op: 'shl' | 'shr' | 'shrSigned' | 'mux' | 'concat' | 'signExtend' }
  | { readonly op: 'constant'; readonly value: bigint }
  | { readonly op: 'slice'; readonly low: number }
  | { readonly op: 'input' | 'output' | 'probe'; readonly name: string; readonly signed: boolean }
  | { readonly op: 'assert'; readonly message: string }
  | { readonly op: 'register'; readonly name: string; readonly reset?: bigint }
  | {
      readonly op: 'read' | 'readSync' | 'write';
      /** One object for all ports of a memory. Only a ROM has `contents`. */
      readonly memory: {
        readonly name: string;
        readonly width: number;
        readonly depth: number;
        readonly contents?: readonly bigint[];
      };
    }
);

/** A net without its connections. */
type Fields<Each = Net> = Each extends Net ? Omit<Each, 'args' | 'readers'> : never;

/**
 * The nets of a design, flattened and frozen. Each comes after its `args`, except a `register` or
 * `readSync`, which takes them at the clock edge.
 */
export function netlistOf(top: Module): readonly Net[] {
  checkModule(top, 'netlistOf');
  const module = flatten(top);
  const sources = new Map<Net, readonly NodeId[]>();
  function add(fields: Fields, args: readonly NodeId[] = []): Net {
    const net = { ...fields, args: [], readers: [] };
    sources.set(net, args);
    return net;
  }

  const inputs = module.inputs.map((port) => add({ op: 'input', ...port }));
  const registers = module.registers.map(({ next, ...register }) =>
    add({ op: 'register', ...register }, [next]),
  );
  const memories = module.memories.map(({ name, width, depth, contents }) =>
    Object.freeze({ name, width, depth, contents: contents && Object.freeze([...contents]) }),
  );
  const addPort = (op: 'read' | 'readSync' | 'write', index: number, args: readonly NodeId[]) =>
    add({ op, width: memories[index]!.width, memory: memories[index]! }, args);
  const clockedReads = module.memories.map(({ reads }, index) =>
    reads.map(({ address, enable }) =>
      enable === undefined ? undefined : addPort('readSync', index, [address, enable]),
    ),
  );

  const nets: Net[] = [];
  function netOf(node: Node): Net {
    switch (node.op) {
      case 'input':
        return inputs[node.port]!;
      case 'register':
        return registers[node.register]!;
      case 'read':
        return clockedReads[node.memory]![node.port] ?? addPort('read', node.memory, node.args);
      case 'instance':
        throw new Error('A flat module has no instances');
      default:
        // Flattening leaves a nameless copy at each border between modules.
        if (node.op === 'copy' && node.name === undefined) return nets[node.args[0]!]!;
        return add(node, node.args);
    }
  }
  for (const node of module.nodes) nets.push(netOf(node));

  module.memories.forEach(({ writes }, index) => {
    for (const { address, data, enable } of writes)
      addPort('write', index, [address, data, enable]);
  });
  for (const { name, node, signed, assertion } of module.probes) {
    const { width } = nets[node]!;
    const probe = { op: 'probe', name, signed, width } as const;
    add(assertion ? { op: 'assert', message: assertion.message, width } : probe, [node]);
  }
  for (const { node, ...port } of module.outputs) add({ op: 'output', ...port }, [node]);

  for (const [net, args] of sources) {
    for (const node of args) (net.args as Net[]).push(nets[node]!);
    for (const arg of new Set(net.args)) (arg.readers as Net[]).push(net);
  }
  const all = [...sources.keys()];
  for (const net of all) [net, net.args, net.readers].forEach(Object.freeze);
  return Object.freeze(all);
}
