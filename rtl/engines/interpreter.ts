import { checkModule, checkOptions } from '../arguments.ts';
import { evaluate } from '../ir/evaluate.ts';
import { flatten } from '../ir/hierarchy.ts';
import type { Module, Node } from '../ir/module.ts';
import { wideFromPlanes, wideToPlanes } from '../simulate/planes.ts';
import { Simulator } from '../simulate/simulator.ts';

/** The reference simulator: it evaluates every word of every lane as a bigint. */
export class Interpreter<
  Inputs extends string = string,
  Outputs extends string = string,
> extends Simulator<Inputs, Outputs> {
  readonly #chips: Chip[];

  constructor(top: Module<Inputs, Outputs>, options: { lanes?: number } = {}) {
    checkModule(top, 'Interpreter');
    checkOptions(options, ['lanes'], 'Interpreter');
    const { lanes = 1 } = options;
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
        this.#values.push(this.#evaluate(node));
      }
    }
    return this.#values;
  }

  #evaluate(node: Node): bigint {
    switch (node.op) {
      case 'input':
        return this.#inputs[node.port]!;
      case 'register':
        return this.#registers[node.register]!;
      case 'read': {
        const { words, latched } = this.#memories[node.memory]!;
        const [address] = node.args;
        return address === undefined
          ? latched[node.port]!
          : (words.get(this.#values[address]!) ?? 0n);
      }
      case 'instance':
        throw new Error('A flat module has no instances');
      default:
        return evaluate(node, this.module.nodes, this.#values);
    }
  }
}
