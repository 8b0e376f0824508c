import { checkOptions } from '../arguments.ts';
import { RtlError } from '../error.ts';
import { assemble } from '../ir/assemble.ts';
import type { Module } from '../ir/module.ts';
import { Names, reservedNames } from '../ir/names.ts';
import { flipFlopCell } from './flip-flops.ts';
import { logicCell } from './logic.ts';
import { driveCollectedMemory, driveMemoryPorts } from './memories.ts';
import { Netlist, toBits, type Cell, type JsonModule } from './netlist.ts';
import { untangle } from './untangle.ts';
import { plainName, Wiring } from './wiring.ts';

export interface ImportOptions {
  /** Needed only if the file does not tell which module is the top. */
  top?: string;
  /** The clock input. By default, the one that clocks the design's state. */
  clock?: string;
}

export interface Imported {
  /** The design, flat. Its clock is no input any more, and a reset is an input like any other. */
  module: Module;
  /** The source's name for its clock input. */
  clock?: string;
  /** The module's name for each other port. It is the source's, unless Verilog cannot take that. */
  portNames: ReadonlyMap<string, string>;
}

/** Reads what Yosys's `write_json` writes, as text or parsed, after `hierarchy` and `proc` or later. */
export function fromYosysJson(json: string | object, options: ImportOptions = {}): Imported {
  checkOptions(options, ['top', 'clock'], 'fromYosysJson', arguments.length > 2);
  const design = (typeof json === 'string' ? parse(json) : json) as { modules?: unknown } | null;
  if (typeof design?.modules !== 'object' || !design.modules) {
    throw new RtlError("This is not the output of Yosys's write_json: it has no modules");
  }
  const modules = new Map(Object.entries(design.modules as Record<string, JsonModule>));
  return importModules(modules, options.top ?? findTop(modules), options.clock);
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new RtlError(`The netlist is not JSON: ${(cause as Error).message}`, { cause });
  }
}

function findTop(modules: ReadonlyMap<string, JsonModule>): string {
  const having = (attribute: string) => (name: string) =>
    toBits(modules.get(name)!.attributes?.[attribute]) > 0n;
  const placed = new Set(
    [...modules.values()].flatMap(({ cells = {} }) => Object.values(cells).map(({ type }) => type)),
  );
  const roots = [...modules.keys()].filter(
    (name) => !placed.has(name) && !having('blackbox')(name),
  );
  const top =
    [...modules.keys()].find(having('top')) ?? (roots.length === 1 ? roots[0] : undefined);
  if (top !== undefined) return top;
  throw new RtlError(`Name the top module: the netlist has ${roots.join(', ') || 'none'}`);
}

export function importModules(
  modules: ReadonlyMap<string, JsonModule>,
  top: string,
  namedClock?: string,
): Imported {
  if (!modules.has(top)) {
    throw new RtlError(
      `The netlist has no module ${top}: it has ${[...modules.keys()].join(', ') || 'none'}`,
    );
  }
  const netlist = new Netlist(modules, top);
  const wiring = new Wiring(netlist);
  const ports = netlist.ports.filter(({ nets }) => nets.length > 0);
  const sources = ports
    .filter(({ direction }) => direction !== 'output')
    .map((port) => {
      if (port.direction !== 'input') netlist.refuse('an inout port', port.name);
      // Its place among the inputs is known only once the clock is.
      const wire = wiring.constant(0n, port.nets.length);
      wiring.drive(port.nets, `input ${port.name}`, () => wire);
      return { ...port, wire };
    });
  driveCells(wiring);
  const sinks = ports
    .filter(({ direction }) => direction === 'output')
    .map((port) => ({ ...port, node: wiring.read(port.nets).node }));
  wiring.finish();
  const clock = findClock(wiring, namedClock);
  netlist.throwIfRefused();

  const { nodes } = wiring.graph;
  const data = sources.filter(({ name }) => name !== clock);
  const portNames = namePorts([...data, ...sinks].map(({ name }) => name));
  const inputs = data.map(({ name, signed, wire: { node, width } }, port) => {
    nodes[node] = { op: 'input', port, width, args: [] };
    return { name: portNames.get(name)!, width, signed };
  });
  const outputs = sinks.map(({ name, signed, nets, node }) => ({
    name: portNames.get(name)!,
    width: nets.length,
    signed,
    node,
  }));
  const words = untangle(nodes);
  const describe = wiring.describer();
  const { registers, memories } = wiring;
  const name = namePorts([top]).get(top)!;
  const module = assemble(
    { name, keep: false, inputs, outputs, nodes, registers, memories, instances: [], probes: [] },
    (node) => describe(words.get(node) ?? node),
  );
  return { module, clock, portNames };
}

/** A module without reset values has no `rst` of its own, so that name is free. */
function namePorts(originals: readonly string[]): Map<string, string> {
  const reserved = [...reservedNames].filter((name) => name !== 'rst');
  const plain = (name: string) => plainName(name).replaceAll('.', '_');
  const kept = originals.filter((name) => plain(name) === name && !reserved.includes(name));
  const names = new Names([...reserved, ...kept]);
  return new Map(
    originals.map((name) => [name, kept.includes(name) ? name : names.claim(plain(name))]),
  );
}

function driveCells(wiring: Wiring): void {
  const memoryPorts: Cell[] = [];
  for (const cell of wiring.netlist.cells) {
    if (cell.type === '$mem_v2') driveCollectedMemory(cell, wiring);
    else if (/^\$mem(rd|wr|init)/.test(cell.type)) memoryPorts.push(cell);
    else {
      const outputs =
        logicCell(cell, wiring) ?? flipFlopCell(cell, wiring) ?? refusal(cell, wiring);
      for (const [port, build] of Object.entries(outputs)) {
        if (cell.has(port)) wiring.drive(cell.nets(port), cell.place, build);
      }
    }
  }
  driveMemoryPorts(memoryPorts, wiring);
}

/** Refuses a cell once its result is read. Assertions and prints have none, and are passed over. */
function refusal(cell: Cell, wiring: Wiring) {
  let construct = `the cell ${cell.type}`;
  if (/latch|^\$_?sr(_|$)/i.test(cell.type)) construct = 'a latch';
  if (/tribuf|tbuf/i.test(cell.type)) construct = 'tri-state logic';
  if (cell.type.startsWith('$macc')) construct += ", which Yosys's maccmap pass would split up";
  const refuse = () => {
    wiring.netlist.refuse(construct, cell.place);
    return wiring.constant(0n, 1);
  };
  const directions = cell.json.port_directions ?? { Y: 'output', Q: 'output' };
  const outputs = Object.keys(directions).filter(
    (port) => directions[port] !== 'input' && cell.has(port),
  );
  const hasPorts = Object.keys(cell.json.connections).length > 0;
  // Without directions, nothing tells that its result is not read.
  if (!cell.json.port_directions && hasPorts && outputs.length === 0) refuse();
  return Object.fromEntries(outputs.map((port) => [port, refuse]));
}

function findClock(wiring: Wiring, named?: string): string | undefined {
  const { netlist, clocks, used } = wiring;
  const candidates = netlist.ports.filter(
    ({ direction, nets }) => direction === 'input' && nets.length === 1,
  );
  const clock = candidates.find(({ name, nets }) =>
    named === undefined ? clocks.has(nets[0]!) : name === named,
  );
  if (named !== undefined && !clock) {
    const known = candidates.map(({ name }) => name).join(', ') || 'none';
    throw new RtlError(
      `The clock must be a one-bit input of ${netlist.top}, not ${named}: it has ${known}`,
    );
  }
  for (const [net, place] of clocks) {
    if (net === clock?.nets[0]) continue;
    if (!wiring.isDriven(net)) {
      const fault = net === '0' || net === '1' ? 'a clock that is constant' : 'an undriven clock';
      const name = netlist.nameAndLineOf(net);
      netlist.refuse(fault, name ? `${name}, which clocks ${place}` : place);
      continue;
    }
    const isInput = candidates.some(({ nets }) => nets[0] === net);
    netlist.refuse(
      isInput
        ? `a second clock beside ${clock!.name}`
        : 'a clock that is gated, derived or part of a wider port',
      `${netlist.nameOf(net) ?? 'a net'} at ${place}`,
    );
  }
  if (clock && used.has(clock.nets[0]!))
    netlist.refuse('a clock that is also used as data', clock.name);
  return clock?.name;
}
