import { StepFailure } from '../../explore/point/failure.ts';
import { addressWidth, type Macro, makeMacro } from '../memory/macro.ts';
import type { Cell, Netlist } from '../formats/netlist.ts';
import {
  type Bit,
  mapValues,
  parameterOf,
  parseDesign,
  unitTop,
  type YosysCell,
} from './yosys-design.ts';

/** A unit after mapping. Its ports may share nets, and its nets may be constants. */
export interface MappedUnit {
  netlist: Netlist;
  macros: Macro[];
}

/** By memory and write port, the read ports that could be one port with it. */
export type SharedPorts = Map<string, number[][]>;

/** Reads Yosys's result, turning the memories that it left into macros. */
export function readMapped(json: string, shared: SharedPorts): MappedUnit {
  const module = parseDesign(json).get(unitTop)!;
  const ports = Object.entries(module.ports).map(([name, { direction, bits }]) => {
    if (direction === 'inout') throw new StepFailure('invalid', `Port ${name} is bidirectional`);
    return { name, direction, nets: bits.map(netOf) };
  });

  const cells: Cell[] = [];
  const macros: Macro[] = [];
  for (const [name, cell] of Object.entries(module.cells)) {
    if (cell.type === '$mem_v2') {
      for (const { macro, pins } of splitMemory(name, cell, shared)) {
        macros.push(macro);
        cells.push({ name, type: macro.name, pins });
      }
    } else if (cell.type.startsWith('$')) {
      throw new StepFailure('invalid', `The library has no cell for ${name}, a ${cell.type}`);
    } else {
      cells.push({
        name: name.startsWith('$') ? `g${cells.length}` : name,
        type: cell.type,
        pins: mapValues(cell.connections, (bits) => bits.map(netOf)),
      });
    }
  }
  return { netlist: { name: unitTop, ports, cells }, macros };
}

/** An undefined bit may be anything, and zero is as good as one. */
function netOf(bit: Bit): string {
  return typeof bit === 'number' ? `n${bit}` : bit === '1' ? '1' : '0';
}

/** One macro for each set of columns that are always written together. */
export function splitMemory(
  name: string,
  cell: YosysCell,
  shared: SharedPorts,
): { macro: Macro; pins: Cell['pins'] }[] {
  const number = (parameter: string) => parameterOf(cell, parameter);
  const flags = (parameter: string) => Array.from(cell.parameters[parameter]!, Number).reverse();
  const field = (pin: string, port: number, width: number) =>
    cell.connections[pin]!.slice(port * width, (port + 1) * width).map(netOf);
  const [words, width] = [number('SIZE'), number('WIDTH')];
  const reads = flags('RD_CLK_ENABLE').map((clocked) => (clocked ? 'sync' : 'async'));
  const writes = Array.from({ length: number('WR_PORTS') }, (_, port) => port);

  const refuse = (reason: string) =>
    new StepFailure('invalid', `Memory ${name} (${words}×${width}) cannot be a macro: ${reason}`);
  const clocks = [
    ...cell.connections.RD_CLK!.filter((_, port) => reads[port] === 'sync'),
    ...cell.connections.WR_CLK!,
  ];
  const edges = [
    ...flags('RD_CLK_POLARITY').filter((_, port) => reads[port] === 'sync'),
    ...flags('WR_CLK_POLARITY'),
    ...flags('WR_CLK_ENABLE'),
  ];
  if (new Set(clocks).size > 1 || edges.includes(0)) {
    throw refuse('its ports must share the rising edge of one clock');
  }
  if ([...cell.connections.RD_ARST!, ...cell.connections.RD_SRST!].some((bit) => bit !== '0')) {
    throw refuse('its read register has a reset');
  }
  if (flags('RD_TRANSPARENCY_MASK').includes(1)) throw refuse('a read forwards a write');

  function address(pin: string, port: number): string[] {
    const bits = field(pin, port, number('ABITS'));
    return Array.from({ length: addressWidth(words) }, (_, index) => bits[index] ?? '0');
  }

  const enables = writes.map((port) => field('WR_EN', port, width));
  const lanes = new Map<string, number[]>();
  for (let column = 0; column < width; column++) {
    const key = enables.map((enable) => enable[column]).join();
    lanes.set(key, [...(lanes.get(key) ?? []), column]);
  }

  return [...lanes.values()].map((columns) => {
    const data = (pin: string, port: number) =>
      field(pin, port, width).filter((_, column) => columns.includes(column));
    const pins: Cell['pins'] = { clk: [netOf(clocks[0]!)] };
    reads.forEach((kind, port) => {
      pins[`r${port}_addr`] = address('RD_ADDR', port);
      if (kind === 'sync') pins[`r${port}_en`] = field('RD_EN', port, 1);
      pins[`r${port}_data`] = data('RD_DATA', port);
    });
    // Verilog writes each byte of a word by a statement, and so a port, of its own.
    const live = writes.filter((port) => enables[port]![columns[0]!] !== '0');
    const used = live.length > 0 ? live : writes;
    const shares: (number | null)[] = [];
    for (const [index, port] of used.entries()) {
      shares.push(shared.get(name)?.[port]?.find((read) => !shares.includes(read)) ?? null);
      if (shares[index] === null) pins[`w${index}_addr`] = address('WR_ADDR', port);
      pins[`w${index}_en`] = [enables[port]![columns[0]!]!];
      pins[`w${index}_data`] = data('WR_DATA', port);
    }
    return {
      macro: makeMacro({ words, width: columns.length, reads, writes: used.length, shares }),
      pins,
    };
  });
}
