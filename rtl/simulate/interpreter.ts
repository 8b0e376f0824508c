import { flatten } from '../ir/hierarchy.ts';
import type { Module, Node, NodeId } from '../ir/module.ts';
import { wideFromPlanes, wideToPlanes } from './planes.ts';
import { Simulator } from './simulator.ts';

/** The reference simulator: it evaluates every word of every lane as a bigint. */
export class Interpreter<
  Inputs extends string = string,
  Outputs extends string = string,
> extends Simulator<Inputs, Outputs> {
  readonly #chips: Chip[];

  constructor(top: Module<Inputs, Outputs>, { lanes = 1 } = {}) {
    super(top, lanes);
    const flat = flatten(top);
    this.#chips = Array.from({ length: lanes }, () => new Chip(flat));
  }

  protected writeInput(port: number, planes: Uint32Array, offset: number): void {
    const { width } = this.ports.inputs[port]!;
    const values = wideFromPlanes(planes.subarray(offset), width, this.lanes);
    this.#chips.forEach((chip, lane) => chip.setInput(port, values[lane]!));
  }

  protected readOutput(port: number): Uint32Array {
    const values = this.#chips.map((chip) => chip.output(port));
    return wideToPlanes(values, this.ports.outputs[port]!.width);
  }

  protected clock(reset: boolean): void {
    for (const chip of this.#chips) chip.clock(reset);
  }
}

/** One copy of a flat module. */
class Chip {
  readonly #inputs: bigint[];
  #registers: bigint[];
  readonly #memories: { words: Map<bigint, bigint>; latched: bigint[] }[];
  /** The value of each node, once they have settled. */
  #values: bigint[] = [];

  constructor(private readonly module: Module) {
    this.#inputs = module.inputs.map(() => 0n);
    this.#registers = module.registers.map(({ reset }) => reset ?? 0n);
    this.#memories = module.memories.map(({ contents, reads }) => ({
      words: new Map(contents?.map((word, address) => [BigInt(address), word])),
      latched: reads.map(() => 0n),
    }));
  }

  setInput(port: number, value: bigint): void {
    this.#inputs[port] = value;
    this.#values = [];
  }

  output(port: number): bigint {
    return this.#settle()[this.module.outputs[port]!.node]!;
  }

  clock(resetting: boolean): void {
    const values = this.#settle();
    this.#registers = this.module.registers.map(({ next, reset }) =>
      resetting && reset !== undefined ? reset : values[next]!,
    );
    this.module.memories.forEach(({ reads, writes, depth }, index) => {
      const { words, latched } = this.#memories[index]!;
      reads.forEach(({ address, enable }, port) => {
        if (enable !== undefined && values[enable])
          latched[port] = words.get(values[address]!) ?? 0n;
      });
      for (const { address, data, enable } of writes) {
        if (values[enable] && values[address]! < depth) words.set(values[address]!, values[data]!);
      }
    });
    this.#values = [];
  }

  #settle(): bigint[] {
    if (this.#values.length === 0) {
      for (const node of this.module.nodes) {
        this.#values.push(BigInt.asUintN(node.width, this.#evaluate(node)));
      }
    }
    return this.#values;
  }

  #widthOf(node: NodeId): number {
    return this.module.nodes[node]!.width;
  }

  #signed(node: Node, argument: number): bigint {
    const id = node.args[argument]!;
    return BigInt.asIntN(this.#widthOf(id), this.#values[id]!);
  }

  #evaluate(node: Node): bigint {
    const [a = 0n, b = 0n, c = 0n] = node.args.map((arg) => this.#values[arg]!);
    switch (node.op) {
      case 'constant':
        return node.value;
      case 'input':
        return this.#inputs[node.port]!;
      case 'register':
        return this.#registers[node.register]!;
      case 'read': {
        const { words, latched } = this.#memories[node.memory]!;
        return node.args.length > 0 ? (words.get(a) ?? 0n) : latched[node.port]!;
      }
      case 'instance':
        throw new Error('A flat module has no instances');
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
        return this.#signed(node, 0) * this.#signed(node, 1);
      case 'eq':
        return BigInt(a === b);
      case 'lt':
        return BigInt(a < b);
      case 'ltSigned':
        return BigInt(this.#signed(node, 0) < this.#signed(node, 1));
      case 'all':
        return BigInt(this.#signed(node, 0) === -1n);
      case 'any':
        return BigInt(a !== 0n);
      case 'parity':
        return BigInt(a.toString(2).replaceAll('0', '').length % 2);
      case 'shl':
        return b < node.width ? a << b : 0n;
      case 'shr':
        return a >> b;
      case 'shrSigned':
        return this.#signed(node, 0) >> b;
      case 'mux':
        return a ? b : c;
      case 'slice':
        return a >> BigInt(node.low);
      case 'signExtend':
        return this.#signed(node, 0);
      case 'concat':
        return node.args.reduce(
          (high, arg) => (high << BigInt(this.#widthOf(arg))) | this.#values[arg]!,
          0n,
        );
    }
  }
}
