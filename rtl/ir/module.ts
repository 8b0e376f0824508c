/** The intermediate form: what the builder makes, and what every simulator and exporter reads. */
import { refuse } from '../arguments.ts';

/** A position in `Module.nodes`. */
export type NodeId = number;

export type Operator =
  // Operands and result have one width, and arithmetic wraps.
  | 'copy'
  | 'not'
  | 'and'
  | 'or'
  | 'xor'
  | 'add'
  | 'sub'
  // The result is as wide as both operands together.
  | 'mul'
  | 'mulSigned'
  // Two operands of one width give one bit.
  | 'eq'
  | 'lt'
  | 'ltSigned'
  // One operand gives one bit.
  | 'all'
  | 'any'
  | 'parity'
  // The value, then an unsigned distance. The result is as wide as the value.
  | 'shl'
  | 'shr'
  | 'shrSigned'
  // The select bit, the value if it is 1, the value if it is 0.
  | 'mux'
  // Most significant operand first.
  | 'concat'
  | 'signExtend';

export type Operation =
  | { readonly op: Operator }
  | { readonly op: 'constant'; readonly value: bigint }
  | { readonly op: 'slice'; readonly low: number }
  | { readonly op: 'input'; readonly port: number }
  | { readonly op: 'register'; readonly register: number }
  | { readonly op: 'read'; readonly memory: number; readonly port: number }
  | { readonly op: 'instance'; readonly instance: number; readonly port: number };

export type Node = Operation & {
  readonly width: number;
  /** Everything the value depends on within a cycle, also through an instance or a memory. */
  readonly args: readonly NodeId[];
  readonly name?: string;
};

/** A node that computes its value from its arguments alone. */
export type Logic = Exclude<Node, { op: 'input' | 'register' | 'read' | 'instance' }>;

export function isLogic(node: Node): node is Logic {
  return !['input', 'register', 'read', 'instance'].includes(node.op);
}

export interface Port<Name extends string = string> {
  readonly name: Name;
  readonly width: number;
  readonly signed: boolean;
}

export interface Output<Name extends string = string> extends Port<Name> {
  /** @internal */
  readonly node: NodeId;
}

export interface Register {
  readonly name: string;
  readonly width: number;
  readonly next: NodeId;
  readonly reset?: bigint;
}

/** A port with `enable` is synchronous: it latches the word as it was before the edge's writes. */
export interface ReadPort {
  readonly address: NodeId;
  readonly enable?: NodeId;
}

export interface WritePort {
  readonly address: NodeId;
  readonly data: NodeId;
  readonly enable: NodeId;
}

/** Past `depth`, reads give 0 and writes do nothing. Of two writes to a word, the later port wins. */
export interface Memory {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  readonly reads: readonly ReadPort[];
  readonly writes: readonly WritePort[];
  /** The words of a ROM. */
  readonly contents?: readonly bigint[];
}

export interface Instance {
  readonly name: string;
  readonly module: Module;
  /** What drives each of `module.inputs`. */
  readonly inputs: readonly NodeId[];
}

/** A wire that is kept for a testbench to watch, even if nothing else reads it. */
export interface Probe {
  readonly name: string;
  readonly node: NodeId;
  readonly signed: boolean;
  /** Present if the wire must be 1 at each clock edge. */
  readonly assertion?: { readonly message: string; readonly site: string };
}

/** A module whose nodes may be in any order, and may be unused. */
export interface Draft<Inputs extends string = string, Outputs extends string = string> {
  readonly name: string;
  /** Stays a unit in synthesis and in the fast engine, where other modules are flattened. */
  readonly keep: boolean;
  readonly inputs: readonly Port<Inputs>[];
  readonly outputs: readonly Output<Outputs>[];
  /** @internal */
  readonly nodes: readonly Node[];
  /** @internal */
  readonly registers: readonly Register[];
  /** @internal */
  readonly memories: readonly Memory[];
  /** @internal */
  readonly instances: readonly Instance[];
  /** @internal */
  readonly probes: readonly Probe[];
}

/** An elaborated, immutable module. Each node comes after its arguments, and is used. */
export interface Module<
  Inputs extends string = string,
  Outputs extends string = string,
> extends Draft<Inputs, Outputs> {
  /** @internal For each output, the inputs that reach it within a cycle. */
  readonly paths: readonly (readonly number[])[];
  readonly hasClock: boolean;
  readonly hasReset: boolean;
}

export const deepestMemory = 16_777_216;

/** The bits needed to number `count` things: at least one. */
export function addressWidth(count: number): number {
  if (!Number.isFinite(count) || count <= 0)
    refuse('The count of addressWidth', 'a positive number', count);
  return (Math.ceil(count) - 1).toString(2).length;
}

export function isClocked(memory: Memory): boolean {
  return memory.writes.length > 0 || memory.reads.some((port) => port.enable !== undefined);
}

/** @internal */
type Sinks<Outputs extends string> = Pick<
  Draft<string, Outputs>,
  'outputs' | 'registers' | 'memories' | 'instances' | 'probes'
>;

/** @internal Rewrites every reference to a node from outside `nodes`. */
export function mapSinks<Outputs extends string>(
  sinks: Sinks<Outputs>,
  map: (node: NodeId) => NodeId,
): Sinks<Outputs> {
  return {
    outputs: sinks.outputs.map((output) => ({ ...output, node: map(output.node) })),
    registers: sinks.registers.map((register) => ({ ...register, next: map(register.next) })),
    memories: sinks.memories.map((memory) => ({
      ...memory,
      reads: memory.reads.map(({ address, enable }) => ({
        address: map(address),
        enable: enable === undefined ? undefined : map(enable),
      })),
      writes: memory.writes.map(({ address, data, enable }) => ({
        address: map(address),
        data: map(data),
        enable: map(enable),
      })),
    })),
    instances: sinks.instances.map((instance) => ({
      ...instance,
      inputs: instance.inputs.map((node) => map(node)),
    })),
    probes: sinks.probes.map((probe) => ({ ...probe, node: map(probe.node) })),
  };
}
