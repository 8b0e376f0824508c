import { StepFailure } from '../../explore/point/failure.ts';
import type { BlockType } from './composition.ts';
import { findTie, type LibraryCell } from '../pdk/library.ts';
import { type Macro, type MacroPin, macroPins } from '../memory/macro.ts';
import { type Cell, clockPort, isConstant, type Netlist } from '../formats/netlist.ts';
import type { Pdk } from '../pdk/pdk.ts';

/** No net but a clock drives more pins than this. */
const maxFanout = 16;

/** A place in a port's or a pin's list of nets, where another net can be put. */
interface Sink {
  nets: string[];
  index: number;
}

interface CellPins {
  inputs: string[];
  outputs: string[];
  clock?: string;
  /** A clock gate's output. */
  gatedClock?: string;
}

/**
 * Makes an assembled netlist fit for timing and layout: no dead cells, no constants, no shared
 * port nets, no high fan-out, and plain, unique cell names. It changes its argument.
 */
export function finish(
  netlist: Netlist,
  pdk: Pdk,
  macros: Macro[],
  blocks: BlockType[] = [],
): void {
  const types = pinsByType(pdk, [
    ...macros.map((macro) => ({ name: macro.name, pins: macroPins(macro) })),
    ...blocks,
  ]);
  const pinsOf = (cell: Cell) => types.get(cell.type)!;
  removeDeadCells(netlist, pinsOf);
  const clocks = clockNets(netlist, pinsOf);
  checkClocking(netlist, pdk, clocks, pinsOf);
  if (outputPorts(netlist).length === 0) {
    throw new StepFailure(
      'invalid',
      'The design has no outputs, so synthesis leaves nothing of it',
    );
  }
  separateOutputs(netlist, pdk.buffer);
  for (const [net, sinks] of sinksByNet(netlist, pinsOf)) {
    if (isConstant(net)) tieOff(netlist, pdk, net, sinks);
    else if (!clocks.has(net)) bufferNet(netlist, pdk.buffer, net, sinks);
  }
  nameCells(netlist);
}

function pinsByType(pdk: Pdk, others: { name: string; pins: MacroPin[] }[]): Map<string, CellPins> {
  const types = new Map<string, CellPins>();
  for (const { name, inputs, outputs, flipFlop, clockGate } of pdk.library.cells.values()) {
    // A flip-flop that is not clocked by a plain pin gets a name that no pin has, and is refused.
    const clock = flipFlop
      ? flipFlop.clock.op === 'pin'
        ? flipFlop.clock.name
        : '!'
      : clockGate?.clock;
    types.set(name, {
      inputs,
      outputs: outputs.map((pin) => pin.name),
      clock,
      gatedClock: clockGate?.output,
    });
  }
  for (const { name, pins } of others) {
    const facing = (direction: string) =>
      pins.flatMap((pin) => (pin.direction === direction ? [pin.name] : []));
    const clock = pins.find((pin) => pin.name === clockPort)?.name;
    types.set(name, { inputs: facing('input'), outputs: facing('output'), clock });
  }
  return types;
}

function netsOn(cell: Cell, pins: string[]): string[] {
  return pins.flatMap((pin) => cell.pins[pin] ?? []);
}

function outputPorts(netlist: Netlist) {
  return netlist.ports.filter(({ direction }) => direction === 'output');
}

/** The clock port's net, and those that gates make of it. */
function clockNets(netlist: Netlist, pinsOf: (cell: Cell) => CellPins): Set<string> {
  const root = netlist.ports.find(({ name }) => name === clockPort)?.nets[0];
  if (root === undefined) return new Set();
  const gated = netlist.cells.flatMap((cell) => {
    const { clock, gatedClock } = pinsOf(cell);
    return gatedClock && cell.pins[clock!]?.[0] === root ? netsOn(cell, [gatedClock]) : [];
  });
  return new Set([root, ...gated]);
}

/** Logic can die at a block's border, where neither side's mapping could see it. */
function removeDeadCells(netlist: Netlist, pinsOf: (cell: Cell) => CellPins): void {
  const drivers = new Map<string, Cell>();
  for (const cell of netlist.cells) {
    for (const net of netsOn(cell, pinsOf(cell).outputs)) drivers.set(net, cell);
  }
  const live = new Set<Cell>();
  const pending = outputPorts(netlist).flatMap(({ nets }) => nets);
  while (pending.length > 0) {
    const cell = drivers.get(pending.pop()!);
    if (!cell || live.has(cell)) continue;
    live.add(cell);
    pending.push(...netsOn(cell, pinsOf(cell).inputs));
  }
  netlist.cells = netlist.cells.filter((cell) => live.has(cell));
}

/** With one rising-edge clock, every path has one whole period, and slack is period − delay. */
function checkClocking(
  netlist: Netlist,
  pdk: Pdk,
  clocks: Set<string>,
  pinsOf: (cell: Cell) => CellPins,
): void {
  for (const cell of netlist.cells) {
    if (pdk.library.cells.get(cell.type)?.isLatch) {
      throw new StepFailure('invalid', `${cell.name} is a latch, and only flip-flops can be timed`);
    }
    // A gate on another clock is refused by the name of a flip-flop behind it.
    const { clock, gatedClock } = pinsOf(cell);
    if (clock !== undefined && !gatedClock && !clocks.has(cell.pins[clock]?.[0] ?? '')) {
      throw new StepFailure(
        'invalid',
        `${cell.name} is not clocked by the rising edge of port ${clockPort}, the only clock that can be timed`,
      );
    }
  }
}

/** Adds a cell with one output and returns the net that it drives. */
function addDriver(
  netlist: Netlist,
  name: string,
  type: string,
  output: string,
  pins: Cell['pins'],
) {
  const net = `${name}${netlist.cells.length}`;
  netlist.cells.push({ name: net, type, pins: { ...pins, [output]: [net] } });
  return net;
}

function addBuffer(netlist: Netlist, { name, inputs, outputs }: LibraryCell, net: string): string {
  return addDriver(netlist, 'buffer', name, outputs[0]!.name, { [inputs[0]!]: [net] });
}

/** A net can be only one port, so an output that repeats another port gets a buffer. */
function separateOutputs(netlist: Netlist, buffer: LibraryCell): void {
  const inputs = netlist.ports.filter(({ direction }) => direction === 'input');
  const taken = new Set(['0', '1', ...inputs.flatMap(({ nets }) => nets)]);
  for (const port of outputPorts(netlist)) {
    port.nets = port.nets.map((net) => {
      if (taken.has(net)) return addBuffer(netlist, buffer, net);
      taken.add(net);
      return net;
    });
  }
}

function sinksByNet(netlist: Netlist, pinsOf: (cell: Cell) => CellPins): Map<string, Sink[]> {
  const sinks = new Map<string, Sink[]>();
  for (const cell of netlist.cells) {
    for (const pin of pinsOf(cell).inputs) {
      cell.pins[pin]?.forEach((net, index, nets) => {
        if (!sinks.has(net)) sinks.set(net, []);
        sinks.get(net)!.push({ nets, index });
      });
    }
  }
  return sinks;
}

/** The fewest groups of nearly equal size. Neighbours in the list, a block's cells, stay together. */
function grouped(sinks: Sink[]): Sink[][] {
  const count = Math.ceil(sinks.length / maxFanout);
  const edge = (group: number) => Math.round((group * sinks.length) / count);
  return Array.from({ length: count }, (_, group) => sinks.slice(edge(group), edge(group + 1)));
}

function connect(sinks: Sink[], net: string): void {
  for (const { nets, index } of sinks) nets[index] = net;
}

function tieOff(netlist: Netlist, pdk: Pdk, constant: string, sinks: Sink[]): void {
  const { type, pin } = findTie(pdk.library, constant === '1' ? 1 : 0);
  for (const group of grouped(sinks)) connect(group, addDriver(netlist, 'tie', type, pin, {}));
}

/** Builds a balanced tree, from the leaves up. */
function bufferNet(netlist: Netlist, buffer: LibraryCell, net: string, sinks: Sink[]): void {
  let level = sinks;
  while (level.length > maxFanout) {
    level = grouped(level).map((group) => {
      connect(group, addBuffer(netlist, buffer, net));
      return { nets: netlist.cells.at(-1)!.pins[buffer.inputs[0]!]!, index: 0 };
    });
  }
}

/** Plain names need no escaping in Verilog, SAIF, SPEF or DEF. */
function nameCells(netlist: Netlist): void {
  const taken = new Set(netlist.ports.map(({ name }) => name));
  for (const cell of netlist.cells) {
    // The prefix keeps a name apart from keywords and from the names of nets.
    const plain = `u_${cell.name.replace(/\W+/g, '_')}`;
    cell.name = plain;
    for (let copy = 2; taken.has(cell.name); copy++) cell.name = `${plain}_${copy}`;
    taken.add(cell.name);
  }
}
