import {
  checkFlag,
  checkFunction,
  checkModule,
  checkOptions,
  checkRecord,
  itemsOf,
  refuse,
  refuseName,
} from '../arguments.ts';
import { checkInteger } from '../build/checks.ts';
import { RtlError } from '../error.ts';
import { bitsOf, type Literal } from '../ir/bits.ts';
import { flatten } from '../ir/hierarchy.ts';
import type { Module, Port } from '../ir/module.ts';
import { namedNodes } from '../ir/signals.ts';
import { Interpreter } from '../engines/interpreter.ts';
import type { Simulator } from '../simulate/simulator.ts';
import {
  addressPort,
  dataPort,
  instrument,
  memoryPort,
  targetPort,
  withEveryRegister,
} from './instrument.ts';
import type { Load, Trace, TracedSignal } from './trace.ts';

export interface TestbenchOptions {
  /** `Interpreter` by default. `WordSimulator` is faster on long runs. */
  engine?: new (top: Module) => Simulator;
  /** What to trace besides the ports. By default, registers and probes. */
  watch?: readonly string[] | 'all';
}

/** A list for each port, with one value a cycle. */
type Columns<Name extends string, Item> = Partial<Record<Name, readonly Item[]>>;

/** Steps one copy of a design, checks it, looks inside it, and records a trace. */
export class Testbench<Inputs extends string = string, Outputs extends string = string> {
  readonly #module: Module<Inputs, Outputs>;
  readonly #simulator: Simulator;
  readonly #signals = new Map<string, Omit<TracedSignal, 'values'>>();
  readonly #traced = new Map<string, TracedSignal & { values: bigint[] }>();
  readonly #assertions: { name: string; text: string }[];
  readonly #inputs = new Map<string, bigint>();
  readonly #resets = new Set<number>();
  readonly #loads: Load[] = [];
  #cycles = 0;

  constructor(top: Module<Inputs, Outputs>, options: TestbenchOptions = {}) {
    checkModule(top, 'Testbench');
    checkOptions(options, ['engine', 'watch'], 'Testbench');
    const { engine = Interpreter, watch } = options;
    checkFunction(engine, 'The option engine', 'give a class, such as WordSimulator');
    if (watch && watch !== 'all' && !Array.isArray(watch))
      refuse('The option watch', "a list of names, or 'all'", watch);
    const module = (this.#module = withEveryRegister(flatten(top)));
    const assertions = module.probes.flatMap(({ name, node, assertion }, index) => {
      if (!assertion) return [];
      const text = `${assertion.message} (${name}, ${assertion.site})`;
      return { name: `$assertion ${index}`, kind: 'probe' as const, node, signed: false, text };
    });
    const named = namedNodes({
      ...module,
      probes: module.probes.filter(({ assertion }) => !assertion),
    });
    this.#assertions = assertions;
    this.#simulator = new engine(instrument(module, [...named, ...assertions]));
    for (const port of module.inputs) {
      this.#signals.set(port.name, { ...port, kind: 'input' });
      this.#inputs.set(port.name, 0n);
    }
    for (const { name, kind, node, signed } of named) {
      this.#signals.set(name, { name, kind, signed, width: module.nodes[node]!.width });
    }
    const isTraced = ({ kind }: Pick<TracedSignal, 'kind'>) =>
      watch === 'all' || kind === 'input' || kind === 'output' || (!watch && kind !== 'wire');
    const chosen = watch && watch !== 'all' ? watch.map((name: string) => this.#signal(name)) : [];
    for (const signal of [...[...this.#signals.values()].filter(isTraced), ...chosen]) {
      this.#traced.set(signal.name, { ...signal, values: [] });
    }
  }

  /** The cycles so far. Its lists grow as the testbench runs on. */
  get trace(): Trace {
    return {
      moduleName: this.#module.name,
      cycles: this.#cycles,
      signals: this.#traced,
      resets: this.#resets,
      loads: this.#loads,
    };
  }

  /** Runs one cycle, and returns the outputs before its edge. Inputs that are left out hold. */
  step(
    inputs: Partial<Record<Inputs, Literal>> = {},
    expected: Partial<Record<Outputs, Literal>> = {},
  ): Record<Outputs, bigint> {
    checkRecord(inputs, 'The inputs of a step', '{ a: 1 }');
    checkRecord(expected, 'The expected outputs of a step', '{ y: 1 }');
    const single = (values: Partial<Record<string, Literal>>): object =>
      Object.fromEntries(given(values).map(([port, value]) => [port, [value]]));
    const outputs = Object.entries<bigint[]>(
      this.run(single(inputs), single(expected), { cycles: 1 }),
    );
    return Object.fromEntries(outputs.map(([port, [value]]) => [port, value])) as Record<
      Outputs,
      bigint
    >;
  }

  /**
   * Runs a cycle for each value in the lists, and returns the outputs. `null` expects nothing. Wrong
   * outputs throw one error at the end, or at once with `stopEarly`.
   */
  run(
    inputs: Columns<Inputs, Literal>,
    expected: Columns<Outputs, Literal | null> = {},
    options: { cycles?: number; stopEarly?: boolean } = {},
  ): Record<Outputs, bigint[]> {
    checkOptions(options, ['cycles', 'stopEarly'], 'run');
    checkFlag(options.stopEarly, 'stopEarly');
    const [stimuli, wanted] = [this.#columns('input', inputs), this.#columns('output', expected)];
    const cycles = options.cycles ?? [...stimuli, ...wanted][0]?.values.length;
    if (cycles === undefined)
      throw new RtlError('A run needs a list of values, or a number of cycles');
    checkInteger(cycles, 'The number of cycles', 0);
    for (const { name, values } of [...stimuli, ...wanted]) {
      if (values.length !== cycles)
        throw new RtlError(
          `A run of ${cycles} cycles takes as many values of ${name}, not ${values.length}`,
        );
    }

    const start = this.#cycles;
    const mismatches: string[] = [];
    for (let cycle = 0; cycle < cycles && !(options.stopEarly && mismatches.length > 0); cycle++) {
      for (const { name, values } of stimuli) this.#poke(name, values[cycle] ?? this.inspect(name));
      for (const { name, width, signed, values } of wanted) {
        const [want, got] = [values[cycle] ?? null, this.inspect(name)];
        if (want === null || want === got) continue;
        const show = (bits: bigint) => (signed ? BigInt.asIntN(width, bits) : bits);
        mismatches.push(`cycle ${this.#cycles}: ${name} is ${show(got)}, not ${show(want)}`);
      }
      this.#record();
      const failed = this.#assertions.find(({ name }) => this.#simulator.peek(name) === 0n);
      this.#simulator.step();
      if (failed)
        throw new RtlError(`An assertion fails in cycle ${this.#cycles - 1}: ${failed.text}`);
    }
    if (mismatches.length > 0) {
      const more = mismatches.length > 20 ? [`and ${mismatches.length - 20} more`] : [];
      throw new RtlError(
        [`${this.#module.name} gives wrong outputs:`, ...mismatches.slice(0, 20), ...more].join(
          '\n  ',
        ),
      );
    }
    const outputs = this.#module.outputs.map(({ name }) => [
      name,
      this.#traced.get(name)!.values.slice(start),
    ]);
    return Object.fromEntries(outputs) as Record<Outputs, bigint[]>;
  }

  /** One cycle with `rst` high, in which assertions are not checked. */
  reset(): void {
    if (!this.#module.hasReset) {
      throw new RtlError(
        `${this.#module.name} has no register with a reset value: drive its own reset input, if it has one`,
      );
    }
    this.#resets.add(this.#cycles);
    this.#record();
    this.#simulator.reset();
  }

  /** The present bits of a port, register, probe or named wire, such as `core.alu.sum`. */
  inspect(name: string): bigint {
    return this.#inputs.get(name) ?? this.#simulator.peek(this.#signal(name).name);
  }

  /** The words of a memory: all of them, or `count` from `start`. */
  readMemory(name: string, start = 0, count?: number): bigint[] {
    const { part } = this.#part('memory', this.#module.memories, name);
    checkInteger(start, `An address of ${name}`, 0, part.depth - 1);
    const length = count ?? part.depth - start;
    checkInteger(length, `The number of words from ${start}`, 0, part.depth - start);
    return Array.from({ length }, (_, at) => {
      this.#simulator.poke(addressPort, start + at);
      return this.#simulator.peek(memoryPort(name));
    });
  }

  /** Puts words into a RAM from `start` on, and takes no cycle. */
  writeMemory(name: string, words: Iterable<Literal>, start = 0): void {
    const { part, index } = this.#part('memory', this.#module.memories, name);
    if (part.contents) throw new RtlError(`${name} is a ROM, and cannot be written`);
    const values = itemsOf(words, `The words for ${name}`).map((word) =>
      bitsOf(word, part.width, `A word of ${name}`),
    );
    checkInteger(start, `An address of ${name}`, 0, part.depth - 1);
    checkInteger(values.length, `The number of words from ${start}`, 0, part.depth - start);
    values.forEach((value, at) =>
      this.#load(this.#module.registers.length + index, name, value, start + at),
    );
  }

  /** Puts a value into a register, and takes no cycle. */
  writeRegister(name: string, value: Literal): void {
    const { part, index } = this.#part('register', this.#module.registers, name);
    this.#load(index, name, bitsOf(value, part.width, `The value of ${name}`));
  }

  #load(target: number, name: string, value: bigint, address?: number): void {
    const simulator = this.#simulator;
    simulator.poke(targetPort, target + 1);
    simulator.poke(addressPort, address ?? 0);
    simulator.poke(dataPort, value);
    simulator.step();
    simulator.poke(targetPort, 0);
    this.#loads.push({ cycle: this.#cycles, name, address, value });
  }

  #poke(name: string, value: bigint): void {
    this.#inputs.set(name, value);
    this.#simulator.poke(name, value);
  }

  #record(): void {
    for (const { name, values } of this.#traced.values()) values.push(this.inspect(name));
    this.#cycles++;
  }

  /** Checks all values before any is applied. */
  #columns(kind: 'input' | 'output', columns: Columns<string, Literal | null>) {
    checkRecord(columns, `The ${kind}s of a run`, '{ port: [0, 1, 1] }');
    return given(columns).map(([name, list]) => {
      const { part } = this.#part<Port>(kind, this.#module[`${kind}s`], name);
      const what = `A value of ${name}`;
      return {
        ...part,
        values: itemsOf(list, `The values of ${name}`).map((value) =>
          value === null ? null : bitsOf(value, part.width, what),
        ),
      };
    });
  }

  #signal(name: string) {
    return (
      this.#signals.get(name) ?? refuseName(this.#module.name, 'signal', name, this.#signals.keys())
    );
  }

  #part<Part extends { name: string }>(kind: string, parts: readonly Part[], name: string) {
    const names = parts.map((part) => part.name);
    const index = names.indexOf(name);
    return { index, part: parts[index] ?? refuseName(this.#module.name, kind, name, names) };
  }
}

function given<Item>(values: Partial<Record<string, Item>>): [string, Item][] {
  return Object.entries(values).filter((entry): entry is [string, Item] => entry[1] !== undefined);
}
