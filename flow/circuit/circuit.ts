/** A netlist with numbered nets and its cells in order, for delays, simulation and energy. */
import { StepFailure } from '../../explore/point/failure.ts';
import { type Cell, clockPort, type Netlist } from '../formats/netlist.ts';
import { type Macro, macroPins } from '../memory/macro.ts';
import type { CharacterisedCell } from '../pdk/characterisation.ts';
import { type CellPower, powerOf } from './cell-power.ts';
import { CellStates } from './cell-states.ts';
import { type OutputTiming, timingOf } from './cell-timing.ts';

export interface CellType {
  cell: CharacterisedCell;
  states: CellStates;
  /** By output. */
  timing: OutputTiming[];
  power: CellPower;
}

export function cellTypeOf(cell: CharacterisedCell): CellType {
  const states = new CellStates(cell);
  const timing = cell.outputs.map((_, output) => timingOf(states, output));
  return { cell, states, timing, power: powerOf(states) };
}

/** The nets on its pins, in the order of its type's. An output that leads nowhere has one too. */
interface Connected {
  name: string;
  inputs: number[];
  outputs: number[];
}

export interface LibraryInstance extends Connected {
  kind: 'cell';
  type: CellType;
}

export interface MacroInstance extends Connected {
  kind: 'macro';
  macro: Macro;
  pins: Record<string, number[]>;
}

export interface BlockInstance extends Connected {
  kind: 'block';
  block: Circuit;
}

type Instance = LibraryInstance | MacroInstance | BlockInstance;

/** What the names of a netlist's cell types stand for. */
export interface Catalogue {
  cell(type: string): CellType | undefined;
  macros: readonly Macro[];
  blocks: readonly Circuit[];
}

export class Circuit {
  readonly netNames: string[] = [];
  readonly netOf = new Map<string, number>();
  /** The nets of all ports, bit by bit. The clock is among the inputs. */
  readonly inputs: number[];
  readonly outputs: number[];
  readonly clock: number | undefined;
  /** By net. An input port has no driver. */
  readonly drivers: (Instance | undefined)[] = [];
  readonly readers: LibraryInstance[][] = [];

  /** The buffers, inverters and clock gates behind the clock port, from the root down. */
  readonly clockCells: LibraryInstance[] = [];
  readonly clockNets = new Set<number>();
  /** The other cells that store a bit. */
  readonly registers: LibraryInstance[];
  /** The remaining cells, each after the gates that drive it. */
  readonly gates: LibraryInstance[];
  readonly macros: MacroInstance[] = [];
  readonly blocks: BlockInstance[] = [];
  /** The nets whose values no gate works out: the clock's, and those of registers and macros. */
  readonly sources: number[];

  constructor(
    readonly netlist: Netlist,
    catalogue: Catalogue,
  ) {
    const facing = (direction: string) =>
      netlist.ports.flatMap((port) => (port.direction === direction ? this.#nets(port.nets) : []));
    this.inputs = facing('input');
    this.outputs = facing('output');
    const clock = netlist.ports.find(({ name }) => name === clockPort)?.nets[0];
    this.clock = clock === undefined ? undefined : this.netOf.get(clock);

    const cells: LibraryInstance[] = [];
    const isDriven = new Set(this.inputs);
    for (const cell of netlist.cells) {
      const instance = this.#connect(cell, catalogue);
      if (instance?.kind === 'cell') {
        cells.push(instance);
        for (const net of instance.inputs) this.readers[net]!.push(instance);
      } else if (instance?.kind === 'macro') this.macros.push(instance);
      else if (instance) this.blocks.push(instance);
      for (const net of instance?.outputs ?? []) {
        if (this.drivers[net] || isDriven.has(net)) this.#fault(net, 'has two drivers');
        this.drivers[net] = instance;
      }
    }
    const loose = this.drivers.findIndex((driver, net) => !driver && !isDriven.has(net));
    if (loose >= 0) this.#fault(loose, 'has no driver');

    this.#traceClock();
    const inTree = new Set(this.clockCells);
    const others = cells.filter((cell) => !inTree.has(cell));
    this.registers = others.filter(({ type }) => type.states.storage);
    this.gates = this.#inOrder(others.filter(({ type }) => !type.states.storage));
    this.sources = [
      ...this.clockNets,
      ...[...this.registers, ...this.macros].flatMap(({ outputs }) => outputs),
    ];
  }

  get size(): number {
    return this.netNames.length;
  }

  /** All library cells, in an order in which slews can be worked out. */
  get cells(): LibraryInstance[] {
    return [...this.clockCells, ...this.registers, ...this.gates];
  }

  #nets(names: readonly string[]): number[] {
    return names.map((name) => {
      let net = this.netOf.get(name);
      if (net === undefined) {
        net = this.netNames.push(name) - 1;
        this.netOf.set(name, net);
        this.drivers.push(undefined);
        this.readers.push([]);
      }
      return net;
    });
  }

  #connect(cell: Cell, catalogue: Catalogue): Instance | undefined {
    const { name } = cell;
    const input = (pin: string) => {
      const nets = cell.pins[pin];
      if (!nets) throw new StepFailure('tool', `Pin ${pin} of cell ${name} is not connected`);
      return this.#nets(nets);
    };
    const output = (pin: string, width = 1) =>
      this.#nets(
        cell.pins[pin] ?? Array.from({ length: width }, (_, bit) => openNet(cell, pin, bit)),
      );

    const type = catalogue.cell(cell.type);
    if (type) {
      const inputs = type.cell.inputs.map((pin) => input(pin)[0]!);
      const outputs = type.cell.outputs.map((pin) => output(pin.name)[0]!);
      return { kind: 'cell', name, type, inputs, outputs };
    }
    const macro = catalogue.macros.find((candidate) => candidate.name === cell.type);
    const block = catalogue.blocks.find(({ netlist }) => netlist.name === cell.type);
    const ports = macro
      ? macroPins(macro)
      : block?.netlist.ports.map((port) => ({ ...port, width: port.nets.length }));
    if (!ports) {
      // Layout adds cells without pins, which Liberty files need not list.
      if (Object.keys(cell.pins).length === 0) return undefined;
      throw new StepFailure('tool', `The library has no cell ${cell.type}`);
    }
    const pins = Object.fromEntries(
      ports.map((port) => [
        port.name,
        port.direction === 'input' ? input(port.name) : output(port.name, port.width),
      ]),
    );
    const [inputs = [], outputs = []] = ['input', 'output'].map((side) =>
      ports.flatMap((port) => (port.direction === side ? pins[port.name]! : [])),
    );
    return macro
      ? { kind: 'macro', name, macro, pins, inputs, outputs }
      : { kind: 'block', name, block: block!, inputs, outputs };
  }

  #traceClock(): void {
    if (this.clock !== undefined) this.clockNets.add(this.clock);
    for (const net of this.clockNets) {
      for (const reader of new Set(this.readers[net])) {
        const { inputs, clockGate } = reader.type.cell;
        const passes = clockGate
          ? reader.inputs[inputs.indexOf(clockGate.clock)] === net
          : inputs.length === 1 && !reader.type.states.storage;
        if (!passes) continue;
        this.clockCells.push(reader);
        for (const output of reader.outputs) this.clockNets.add(output);
      }
    }
  }

  #inOrder(gates: LibraryInstance[]): LibraryInstance[] {
    const awaited = new Map(gates.map((gate) => [gate, 0]));
    const eachReader = (
      gate: LibraryInstance,
      visit: (reader: LibraryInstance, count: number) => void,
    ) => {
      for (const net of gate.outputs) {
        for (const reader of this.readers[net]!) {
          const count = awaited.get(reader);
          if (count !== undefined) visit(reader, count);
        }
      }
    };
    for (const gate of gates) eachReader(gate, (reader, count) => awaited.set(reader, count + 1));
    // Depth first, which keeps a gate near those that it reads.
    const ready = gates.filter((gate) => awaited.get(gate) === 0).reverse();
    const ordered: LibraryInstance[] = [];
    for (let gate = ready.pop(); gate; gate = ready.pop()) {
      ordered.push(gate);
      eachReader(gate, (reader, count) => {
        awaited.set(reader, count - 1);
        if (count === 1) ready.push(reader);
      });
    }
    const stuck = gates.find((gate) => awaited.get(gate)! > 0);
    if (stuck) throw loopThrough(this.netNames[stuck.outputs[0]!]!);
    return ordered;
  }

  #fault(net: number, fault: string): never {
    throw new StepFailure('tool', `Net ${this.netNames[net]!} ${fault}`);
  }
}

export function loopThrough(net: string): StepFailure {
  return new StepFailure('invalid', `The netlist has a combinational loop at or before net ${net}`);
}

/** The name that stands for an unconnected output. No real net has a space in its name. */
export function openNet({ name }: Pick<Cell, 'name'>, pin: string, bit = 0): string {
  return `${name} ${pin} ${bit}`;
}
