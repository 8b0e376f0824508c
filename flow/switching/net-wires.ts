import type { Builder, Wire } from '../../rtl/index.ts';
import { type Circuit, loopThrough } from '../circuit/circuit.ts';
import { type ClockLevels, HIGH, LOW, type Phase } from './clock-levels.ts';

interface Driver {
  /** The nets that `build` asks for in the same phase. With equal wires there, phases share one. */
  reads?: readonly number[];
  build: (phase: Phase) => Wire;
}

/** Builds each net's wire in each phase when it is first asked for, after those it depends on. */
export class NetWires {
  readonly #drivers: Driver[];
  /** At `2 × net + phase`. */
  readonly #wires: (Wire | undefined)[];
  readonly #isBuilding: Uint8Array;
  readonly #constants: Wire[];

  constructor(
    m: Builder,
    private readonly circuit: Circuit,
    private readonly levels: ClockLevels,
  ) {
    this.#drivers = new Array<Driver>(circuit.size);
    this.#wires = new Array<Wire | undefined>(2 * circuit.size).fill(undefined);
    this.#isBuilding = new Uint8Array(2 * circuit.size);
    this.#constants = [m.constant(0, 1), m.constant(1, 1)];
  }

  drive(net: number, build: Driver['build'], reads?: readonly number[]): void {
    this.#drivers[net] = { build, reads };
  }

  /** For a bus that is the same in both phases. */
  driveBus(nets: readonly number[], bus: Wire): void {
    const bits = bus.split();
    nets.forEach((net, bit) => this.drive(net, () => bits[bit]!));
  }

  // Logic can be deeper than the call stack.
  at(root: number, phase: Phase): Wire {
    const stack = this.#known(root, phase) ? [] : [root];
    for (let net = stack.at(-1); net !== undefined; net = stack.at(-1)) {
      if (this.#known(net, phase)) {
        stack.pop();
        continue;
      }
      const { reads, build } = this.#drivers[net]!;
      const missing = reads?.filter((read) => !this.#known(read, phase)) ?? [];
      // A gate is visited again once what it reads is built, and anything else only in a loop.
      if (this.#isBuilding[2 * net + phase] && (missing.length > 0 || !reads)) {
        throw loopThrough(this.circuit.netNames[net]!);
      }
      this.#isBuilding[2 * net + phase] = 1;
      stack.push(...missing);
      if (missing.length > 0) continue;
      const other = phase === LOW ? HIGH : LOW;
      const isShared = reads?.every(
        (read) => this.#known(read, other) === this.#known(read, phase),
      );
      this.#wires[2 * net + phase] = (isShared && this.#known(net, other)) || build(phase);
    }
    return this.#known(root, phase)!;
  }

  #known(net: number, phase: Phase): Wire | undefined {
    const level = this.levels.ofNet(net, phase);
    return level === undefined ? this.#wires[2 * net + phase] : this.#constants[level];
  }
}
