import { createHash } from 'node:crypto';
import { concat, defineModule, mux, select } from '../rtl/index.ts';
import type { Builder, Module, Signal, Wire } from '../rtl/index.ts';

/** Seeded choices. */
export class Dice {
  #draws = 0;

  constructor(private readonly seed: number) {}

  bits(width: number): bigint {
    const hash = createHash('shake128', { outputLength: Math.ceil(width / 8) });
    return BigInt.asUintN(
      width,
      BigInt(`0x${hash.update(`${this.seed} ${this.#draws++}`).digest('hex')}`),
    );
  }

  below(count: number): number {
    return Number(this.bits(32)) % count;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  /** Random bits, with the corner cases made likely. */
  value(width: number): bigint {
    const corners = [0n, 1n, (1n << BigInt(width)) - 1n, 1n << BigInt(width - 1)];
    return this.below(4) === 0 ? this.pick(corners) : this.bits(width);
  }
}

/** Inputs for each of `cycles` cycles, with a reset now and then. */
export function randomVectors(top: Module, seed: number, cycles: number): Record<string, bigint>[] {
  const dice = new Dice(-seed);
  return Array.from({ length: cycles }, () => ({
    ...Object.fromEntries(top.inputs.map(({ name, width }) => [name, dice.value(width)])),
    rst: BigInt(dice.below(12) === 0),
  }));
}

interface Size {
  widths: readonly number[];
  romDepths: readonly number[];
  widestFactor: number;
  steps: number;
}

/** A design of three levels that uses every operator, conditions, registers, memories and ROMs. */
export function randomCircuit(seed: number): Module {
  const widths = [1, 1, 2, 3, 4, 5, 8, 8, 13, 33, 70];
  return circuitOf(seed, { widths, romDepths: [3, 16, 300], widestFactor: 9, steps: 24 });
}

/** The same with narrow words, which a SAT solver or a gate-level simulation takes quickly. */
export function smallRandomCircuit(seed: number): Module {
  return circuitOf(seed, {
    widths: [1, 2, 3, 4, 5],
    romDepths: [3, 8],
    widestFactor: 3,
    steps: 14,
  });
}

function circuitOf(seed: number, size: Size): Module {
  const dice = new Dice(seed);
  const modules: Module[] = [];
  for (const name of ['leaf', 'leaf', 'branch', 'top']) {
    const inputs = Object.fromEntries(
      ['a', 'b', 'c'].map((port) => [port, dice.pick(size.widths)]),
    );
    const children = name === 'leaf' ? [] : [...modules];
    const body = (m: Builder, wires: Record<string, Wire>) =>
      new RandomBody(dice, m, Object.values(wires), size).build(children);
    modules.push(defineModule(name, inputs, body, { keep: dice.below(4) > 0 }));
  }
  return modules.at(-1)!;
}

class RandomBody {
  /** Connections that are made last, so that they can feed back. */
  readonly #later: (() => void)[] = [];

  constructor(
    private readonly dice: Dice,
    private readonly m: Builder,
    private readonly wires: Wire[],
    private readonly size: Size,
  ) {}

  build(children: readonly Module[]): Record<string, Wire> {
    const { dice, wires } = this;
    const makers = [
      ...Array<() => Wire[]>(8).fill(() => [this.#operator()]),
      () => [this.#register()],
      () => [this.#conditionalWire()],
      () => this.#memory(),
      ...children.map((child) => () => this.#instance(child)),
    ];
    for (let step = 0; step < this.size.steps; step++) wires.push(...dice.pick(makers)());
    for (const connect of this.#later) connect();
    const observed = wires
      .filter(() => dice.below(2) === 0)
      .map((it) => it.asUnsigned().resize(13));
    const digest = this.#wire(13).xor(...observed);
    return { digest, x: dice.pick(wires), y: dice.pick(wires), z: wires.at(-1)! };
  }

  #wire(width = this.dice.pick(this.size.widths)): Wire {
    const wire = this.dice.pick(this.wires);
    return wire.repeat(Math.ceil(width / wire.width)).truncate(width);
  }

  #operator(): Wire {
    const { dice } = this;
    const signed = dice.below(3) === 0;
    const typed = (wire: Wire) => (signed ? wire.asSigned() : wire.asUnsigned());
    const picked = dice.pick(this.wires);
    const a = typed(picked.truncate(Math.min(picked.width, 70)));
    const b = typed(dice.below(6) === 0 ? this.m.constant(dice.value(5), 5) : this.#wire());
    const low = dice.below(a.width);
    return dice.pick([
      () => a[dice.pick(['add', 'sub', 'addWrap', 'subWrap'] as const)](b),
      () => a[dice.pick(['eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const)](b),
      () => a[dice.pick(['and', 'or', 'xor'] as const)](b.resize(a.width)),
      () => a[dice.pick(['not', 'negate', 'all', 'any', 'parity'] as const)](),
      () => a[dice.pick(['shl', 'shr'] as const)](this.#wire(dice.pick([1, 2, 3, 7]))),
      () => a[dice.pick(['shl', 'shr'] as const)](dice.below(a.width + 2)),
      () => a.mul(b.resize(1 + dice.below(this.size.widestFactor))),
      () => a.slice(low + dice.below(a.width - low), low),
      () => a.extend(a.width + 3).named('wire'),
      () => concat(a, b),
      () => mux(this.#wire(1), a, b.resize(a.width)),
      () => select(this.#wire(2), [a, this.#wire(a.width), dice.value(a.width)], 0),
    ])();
  }

  #register(): Wire {
    const { dice } = this;
    const width = dice.pick(this.size.widths);
    const register = this.m.register('state', width, {
      reset: dice.pick([undefined, dice.value(width)]),
      enable: dice.pick([undefined, this.#wire(1)]),
    });
    this.#later.push(() => this.#assign(register));
    return register;
  }

  #conditionalWire(): Wire {
    const wire = this.m.wire('choice', this.dice.pick(this.size.widths));
    wire.assign(this.#wire(wire.width));
    this.m.when(this.#wire(1), () => this.#assign(wire));
    return wire;
  }

  #assign(target: Signal): void {
    const assign = () => target.assign(this.#wire(target.width));
    if (this.dice.below(2) === 0) assign();
    else this.m.when(this.#wire(1), assign).elseWhen(this.#wire(1), assign);
  }

  #memory(): Wire[] {
    const { dice, m } = this;
    const width = dice.pick(this.size.widths);
    const words = (length: number) => Array.from({ length }, () => dice.value(width));
    const ram = () => {
      const memory = m.memory('ram', { width, depth: dice.pick([1, 2, 5, 8]) });
      const write = () =>
        memory.write(this.#wire(memory.addressWidth), this.#wire(width), this.#wire(1));
      this.#later.push(write);
      if (dice.below(2) === 0) this.#later.push(() => m.when(this.#wire(1), write));
      return memory;
    };
    const memory =
      dice.below(4) > 0 ? ram() : m.rom('rom', width, words(dice.pick(this.size.romDepths)));
    const address = () => this.#wire(memory.addressWidth);
    return [memory.read(address()), memory.readSync(address(), this.#wire(1))];
  }

  #instance(child: Module): Wire[] {
    // An input that reaches no output within the cycle may depend on the instance's own outputs.
    const inputs = child.inputs.map(({ name, width }, port) => {
      if (child.paths.flat().includes(port)) return [name, this.#wire(width)] as const;
      const feedback = this.m.wire('feedback', width);
      this.#later.push(() => feedback.assign(this.#wire(width)));
      return [name, feedback] as const;
    });
    return Object.values(this.m.instance('child', child, Object.fromEntries(inputs)));
  }
}
