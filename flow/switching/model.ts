import { StepFailure } from '../../explore/point/failure.ts';
import { defineModule, mux, pack, type Builder, type Module, type Wire } from '../../rtl/index.ts';
import type { Expression } from '../formats/liberty-expression.ts';
import { clockPort, isConstant, type Cell } from '../formats/netlist.ts';
import { sortCells, type LogicCell, type MacroCell, type MappedDesign } from './cells.ts';

/** The netlist's ports take a prefix, which frees `rst` for use as a plain input. */
export const modelPort = (name: string) => `port_${name}`;

/** A netlist as a module, whose output `nets` shows every net but the clock's. */
export interface NetlistModel {
  module: Module;
  /** Each net's bit in `nets`. */
  bitOf: Map<string, number>;
}

/** The model of a block shows no nets, and is compiled once for all its instances. */
export function modelOf(design: MappedDesign, isBlock = false): NetlistModel {
  const ports = design.netlist.ports.filter(({ name }) => name !== clockPort);
  const inputs = ports.filter(({ direction }) => direction === 'input');
  const outputs = ports.filter(({ direction }) => direction === 'output');
  const shapes = Object.fromEntries(inputs.map(({ name, nets }) => [modelPort(name), nets.length]));
  const bitOf = new Map<string, number>();

  const { blocks = [], ...parts } = design;
  const blockModels = new Map(
    blocks.map((netlist) => [netlist.name, modelOf({ ...parts, netlist }, true).module]),
  );

  function body(m: Builder, wires: Record<string, Wire>): Record<string, Wire> {
    const nets = new Nets(m);
    for (const port of inputs) nets.drive(port.nets, () => wires[modelPort(port.name)]!);
    const { gates, flipFlops, macroCells, clockNets } = sortCells(design);
    for (const cell of gates) addGate(nets, cell, clockNets);
    const connections = [
      ...flipFlops.map((cell) => addFlipFlop(m, nets, cell)),
      ...macroCells.map((cell) => addMacro(m, nets, cell)),
      ...design.netlist.cells.flatMap((cell) =>
        blockModels.has(cell.type) ? addBlock(m, nets, cell, blockModels.get(cell.type)!) : [],
      ),
    ];
    for (const connect of connections) connect();
    const results = outputs.map((port) => [modelPort(port.name), nets.bus(port.nets)] as const);
    if (isBlock) return Object.fromEntries(results);

    // A buffer's output is the very wire of its input, so the two are counted once.
    const bits = new Map<Wire, number>();
    for (const [net, wire] of nets.all()) {
      if (!bits.has(wire)) bits.set(wire, bits.size);
      bitOf.set(net, bits.get(wire)!);
    }
    return { ...Object.fromEntries(results), nets: pack([...bits.keys()]) };
  }
  return { module: defineModule('netlist', shapes, body, { keep: isBlock }), bitOf };
}

interface Driver {
  drives: readonly string[];
  /** The nets that `build` asks for. */
  reads: readonly string[];
  build: () => Wire;
  isBuilding: boolean;
}

/** Builds each net's wire when it is first asked for, after those it depends on. */
class Nets {
  readonly #drivers = new Map<string, Driver>();
  readonly #wires = new Map<string, Wire>();

  constructor(readonly m: Builder) {}

  drive(drives: readonly string[], build: () => Wire, reads: readonly string[] = []): void {
    const driver = { drives, reads, build, isBuilding: false };
    for (const net of drives) {
      if (this.#drivers.has(net)) throw new StepFailure('tool', `Net ${net} has two drivers`);
      this.#drivers.set(net, driver);
    }
  }

  bus(nets: readonly string[]): Wire {
    return pack(nets.map((net) => this.#wires.get(net) ?? this.#build(net)));
  }

  pin(cell: Cell, pin: string): Wire {
    const nets = netsOn(cell, pin);
    return (nets.length === 1 ? this.#wires.get(nets[0]!) : undefined) ?? this.bus(nets);
  }

  /** In the order of building, which keeps related nets together. */
  all(): Map<string, Wire> {
    for (const net of this.#drivers.keys()) if (!this.#wires.has(net)) this.#build(net);
    return this.#wires;
  }

  // Logic can be deeper than the call stack.
  #build(root: string): Wire {
    const stack = [root];
    for (let net = stack.at(-1); net !== undefined; net = stack.at(-1)) {
      if (isConstant(net)) this.#wires.set(net, this.m.constant(Number(net), 1));
      if (this.#wires.has(net)) {
        stack.pop();
        continue;
      }
      const driver = this.#drivers.get(net);
      if (!driver) throw new StepFailure('tool', `Net ${net} has no driver that carries data`);
      const missing = driver.reads.filter((read) => !this.#wires.has(read));
      if (missing.length === 0) {
        const wire = driver.build();
        if (driver.drives.length === 1) this.#wires.set(net, wire);
        else wire.split().forEach((bit, at) => this.#wires.set(driver.drives[at]!, bit));
      } else if (driver.isBuilding) {
        throw new StepFailure('invalid', `The netlist has a combinational loop through net ${net}`);
      }
      driver.isBuilding = true;
      stack.push(...missing);
    }
    return this.#wires.get(root)!;
  }
}

function netsOn({ name, pins }: Cell, pin: string): string[] {
  const nets = pins[pin];
  if (!nets) throw new StepFailure('tool', `Pin ${pin} of cell ${name} is not connected`);
  return nets;
}

function evaluate(m: Builder, expression: Expression, valueOf: (name: string) => Wire): Wire {
  switch (expression.op) {
    case 'pin':
      return valueOf(expression.name);
    case 'constant':
      return m.constant(expression.value, 1);
    case 'not':
      return evaluate(m, expression.operand, valueOf).not();
    default:
      return evaluate(m, expression.left, valueOf)[expression.op](
        evaluate(m, expression.right, valueOf),
      );
  }
}

function driveOutputs(
  nets: Nets,
  cell: LogicCell,
  reads: string[],
  valueOf: (name: string) => Wire,
): void {
  for (const { name, function: expression } of cell.logic.outputs) {
    if (!expression) {
      throw new StepFailure(
        'invalid',
        `The library gives pin ${name} of ${cell.type} no two-state function`,
      );
    }
    // An output that leads nowhere still switches inside its cell.
    const drives = cell.pins[name] ?? [openNet(cell, name)];
    nets.drive(drives, () => evaluate(nets.m, expression, valueOf), reads);
  }
}

/** The name that stands for an unconnected output. No real net has a space in its name. */
export function openNet(cell: Cell, pin: string): string {
  return `${cell.name} ${pin}`;
}

function addGate(nets: Nets, cell: LogicCell, clockNets: Set<string>): void {
  // The clock tree's cells carry no data.
  const reads = cell.logic.inputs.map((pin) => netsOn(cell, pin)[0]!);
  if (reads.length === 1 && clockNets.has(reads[0]!)) return;
  driveOutputs(nets, cell, reads, (pin) => nets.pin(cell, pin));
}

/** Like `addMacro`, it returns what connects its inputs, once every net has a driver. */
function addFlipFlop(m: Builder, nets: Nets, cell: LogicCell): () => void {
  const { state, inverted, next, clear, preset } = cell.logic.flipFlop!;
  const stored = m.register('stored', 1);
  const overridden = (value: Wire) => {
    const set = preset ? mux(evaluate(m, preset, valueOf), 1, value) : value;
    return clear ? mux(evaluate(m, clear, valueOf), 0, set) : set;
  };
  function valueOf(name: string): Wire {
    if (name === state) return overridden(stored);
    return name === inverted ? overridden(stored).not() : nets.pin(cell, name);
  }
  driveOutputs(nets, cell, [], valueOf);
  return () => stored.assign(overridden(evaluate(m, next, valueOf)));
}

function addBlock(m: Builder, nets: Nets, cell: Cell, block: Module): () => void {
  const inputs = Object.fromEntries(
    block.inputs.map(({ name, width }) => [name, m.wire(name, width)]),
  );
  const outputs = m.instance('block', block, inputs);
  for (const [pin, pinNets] of Object.entries(cell.pins)) {
    const output = outputs[modelPort(pin)];
    if (output) nets.drive(pinNets, () => output);
  }
  return () => {
    for (const pin of Object.keys(cell.pins)) inputs[modelPort(pin)]?.assign(nets.pin(cell, pin));
  };
}

function addMacro(m: Builder, nets: Nets, cell: MacroCell): () => void {
  const { words, width, reads, writes } = cell.macro;
  const memory = m.memory('macro', { width, depth: words });
  const pin = (name: string) => nets.pin(cell, name);
  const connections = reads.flatMap((kind, index) => {
    const [address, data] = [`r${index}_addr`, cell.pins[`r${index}_data`]];
    if (!data) return [];
    if (kind === 'async') {
      nets.drive(data, () => memory.read(pin(address)), cell.pins[address]);
      return [];
    }
    const latched = m.wire('latched', width);
    nets.drive(data, () => latched);
    return () => latched.assign(memory.readSync(pin(address), pin(`r${index}_en`)));
  });
  return () => {
    for (const connect of connections) connect();
    for (let port = 0; port < writes; port++) {
      memory.write(pin(`w${port}_addr`), pin(`w${port}_data`), pin(`w${port}_en`));
    }
  };
}
