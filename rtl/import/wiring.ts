import { Graph } from '../build/graph.ts';
import { constantIn, pack, Wire } from '../build/wire.ts';
import type { Memory, Node, NodeId, Register } from '../ir/module.ts';
import { Names } from '../ir/names.ts';
import { toBits, type Cell, type Net, type Netlist, type Nets } from './netlist.ts';

/** Some nets that one port or cell drives. Its node is made when something first reads them. */
interface Driver {
  readonly nets: Nets;
  readonly place: string;
  readonly build: () => Wire;
  node?: NodeId;
}

/** A name that Verilog takes, with dots between the levels of the hierarchy. */
export function plainName(name: string): string {
  const plain = name
    .replace(/^\\/, '')
    .replace(/\]/g, '')
    .replace(/[^\w.]/g, '_');
  return /^(_*[A-Za-z])/.test(plain) ? plain : `n${plain}`;
}

/** Turns nets into wires, building only the logic that is read. */
export class Wiring {
  readonly graph: Graph;
  readonly registers: Register[] = [];
  readonly memories: Memory[] = [];
  /** The nets that clock something, and one place where each does. */
  readonly clocks = new Map<Net, string>();
  /** The nets that are read as data. */
  readonly used = new Set<Net>();
  readonly #drivers = new Map<Net, { driver: Driver; bit: number }>();
  readonly #pending: Driver[] = [];
  readonly #initialOnes = new Set<Net>();
  readonly #wireNames = new Map<string, string>();
  readonly #names = new Names();

  constructor(readonly netlist: Netlist) {
    this.graph = new Graph(netlist.top);
    for (const { name, nets, initial } of netlist.names.toReversed()) {
      if (!name.includes('$')) this.#wireNames.set(nets.join(), name);
      const value = toBits(initial);
      nets.forEach((net, bit) => (value >> BigInt(bit)) & 1n && this.#initialOnes.add(net));
    }
  }

  drive(nets: Nets, place: string, build: () => Wire): void {
    const driver = { nets, place, build };
    nets.forEach((net, bit) => {
      if (net === 'x') return;
      if (typeof net === 'string' || this.#drivers.has(net)) {
        this.netlist.refuse(
          'a wire with several drivers',
          `${this.netlist.nameOf(net) ?? 'a net'} at ${place}`,
        );
      }
      this.#drivers.set(net, { driver, bit });
    });
  }

  isDriven(net: Net): boolean {
    return this.#drivers.has(net);
  }

  constant(value: bigint, width: number): Wire {
    return constantIn(this.graph, BigInt.asUintN(width, value), width);
  }

  /** The nets as a wire of `width` bits, cut or extended. No nets at all read as 0. */
  read(nets: Nets, width = Math.max(nets.length, 1), signed = false): Wire {
    const fill = (signed ? nets.at(-1) : undefined) ?? '0';
    const sources = Array.from({ length: width }, (_, at) => this.#source(nets[at] ?? fill));
    const parts: Wire[] = [];
    for (let start = 0, end = 1; start < width; start = end++) {
      const first = sources[start]!;
      const continues = (next = sources[end]) =>
        typeof first === 'string'
          ? typeof next === 'string'
          : typeof next === 'object' &&
            next.driver === first.driver &&
            next.bit === first.bit + end - start;
      while (continues()) end++;
      parts.push(
        typeof first === 'string'
          ? this.constant(
              toBits((sources.slice(start, end) as string[]).reverse().join('')),
              end - start,
            )
          : this.#wireOf(first.driver).slice(first.bit + end - start - 1, first.bit),
      );
    }
    return signed ? pack(parts).asSigned() : pack(parts);
  }

  /** Notes that `cell` changes state on an edge of `net`. */
  clock(cell: Cell, net: Net, rising: boolean): void {
    if (!rising) this.netlist.refuse('state that changes on the falling clock edge', cell.place);
    this.clocks.set(net, cell.place);
  }

  /**
   * A register behind `nets`, which starts at their `init` attribute. State starts at 0 in the
   * simulators, so bits that start at 1 are stored inverted.
   */
  register(nets: Nets, next: (current: Wire) => Wire, initial = this.#initialOf(nets)): Wire {
    const width = nets.length;
    const wireName = this.#wireNames.get(nets.join());
    const name = this.claim(`${wireName ?? 'state'}_reg`);
    const index = this.registers.push({ name, width, next: 0 }) - 1;
    const flip = (wire: Wire) => (initial === 0n ? wire : wire.xor(initial));
    const current = flip(this.add({ op: 'register', register: index, width, args: [] }));
    this.registers[index] = { name, width, next: flip(next(current)).node };
    return current;
  }

  claim(name: string): string {
    return this.#names.claim(plainName(name));
  }

  add(node: Node): Wire {
    return new Wire(this.graph, this.graph.add(node));
  }

  /** Builds the driver of everything read so far, and of all that those read. */
  finish(): void {
    for (const { nets, node, build } of this.#pending) {
      const wireName = this.#wireNames.get(nets.join());
      const value = build().resize(nets.length);
      const isPort = this.netlist.ports.some((port) => port.name === wireName);
      const name = wireName === undefined || isPort ? undefined : this.claim(wireName);
      this.graph.nodes[node!] = { op: 'copy', width: nets.length, args: [value.node], name };
    }
  }

  /** Words each driver's node for an error. */
  describer(): (node: NodeId) => string | undefined {
    const drivers = new Map(this.#pending.map((driver) => [driver.node, driver]));
    return (node) => {
      const driver = drivers.get(node);
      if (!driver) return undefined;
      const name = this.#wireNames.get(driver.nets.join()) ?? this.netlist.nameOf(driver.nets[0]!);
      return name === undefined ? driver.place : `${name} (${driver.place})`;
    };
  }

  #initialOf(nets: Nets): bigint {
    return toBits(
      nets
        .map((net) => Number(this.#initialOnes.has(net)))
        .reverse()
        .join(''),
    );
  }

  #source(net: Net): { driver: Driver; bit: number } | string {
    if (net === 'z') this.netlist.refuse('tri-state logic', 'the value z');
    if (typeof net === 'string') return net;
    const source = this.#drivers.get(net);
    // Yosys leaves a net of its own undriven where any value will do.
    const undriven = source ? undefined : this.netlist.nameAndLineOf(net);
    if (undriven) this.netlist.refuse('a wire that is read but never driven', undriven);
    this.used.add(net);
    return source ?? '0';
  }

  #wireOf(driver: Driver): Wire {
    if (driver.node === undefined) {
      driver.node = this.graph.add({ op: 'copy', width: driver.nets.length, args: [] });
      this.#pending.push(driver);
    }
    return new Wire(this.graph, driver.node);
  }
}
