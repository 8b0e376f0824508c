import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import { type Expression, parseExpression } from '../formats/liberty-expression.ts';
import {
  attribute,
  type Group,
  groupsOf,
  parseLiberty,
  unquote,
} from '../formats/liberty-syntax.ts';
import { nominalConditions, operatingConditions, unitsOf } from './conditions.ts';

/** One stored bit: a flip-flop takes `next` as `clock` rises, and a latch while it is high. */
export interface Storage extends JsonObject {
  /** The variables by which output functions name the stored bit and its complement. */
  state: string;
  inverted: string;
  next: Expression;
  clock: Expression;
  clear?: Expression;
  preset?: Expression;
}

/** The pins of an integrated clock gate that passes rising edges while it is enabled. */
interface ClockGate extends JsonObject {
  clock: string;
  enable: string;
  /** Opens the gate during a scan test, and so is to be tied to 0. */
  test?: string;
  output: string;
}

export interface LibraryCell {
  name: string;
  /** Absent if the library gives none. */
  areaUm2?: number;
  inputs: string[];
  outputs: { name: string; function?: Expression }[];
  /** Of all inputs together. */
  inputCapacitanceFf: number;
  flipFlop?: Storage;
  /** Also the latch inside a clock gate. */
  latch?: Storage;
  clockGate?: ClockGate;
  isLatch: boolean;
  dontUse: boolean;
  /** The first figure that analysis needs and the library does not give. */
  lacks?: string;
}

/** The cells of one or more Liberty files, in Ridgeline's units. */
export interface Library {
  cells: Map<string, LibraryCell>;
  voltage: number;
  /** Each cell's group, and the file that it is in. */
  definitions: Map<string, { group: Group; source: Group }>;
  /** Each file as it was read. */
  sources: Group[];
}

/** Reads Liberty texts, given by file name. The first definition of a cell counts. */
export function readLibrary(files: Record<string, string>): Library {
  const library: Library = { cells: new Map(), definitions: new Map(), voltage: 0, sources: [] };
  for (const [file, text] of Object.entries(files)) {
    try {
      addSource(library, parseLiberty(text));
    } catch (error) {
      throw new StepFailure('invalid', `Liberty file ${file}: ${messageOf(error)}`);
    }
  }
  return library;
}

function addSource(library: Library, source: Group): void {
  const { ff: femtofarads, volts } = unitsOf(source);
  const voltage = nominalConditions(source).voltage && operatingConditions(source).voltage * volts;
  if (!(voltage >= 0.2 && voltage <= 20)) throw new Error('nom_voltage is missing or implausible');

  library.voltage ||= voltage;
  if (Math.abs(voltage - library.voltage) > 1e-6) {
    throw new Error(
      'its nom_voltage differs from that of the first file: give files of one corner',
    );
  }
  library.sources.push(source);
  for (const group of groupsOf(source, 'cell')) {
    const cell = readCell(group, source, femtofarads);
    if (library.cells.has(cell.name)) continue;
    library.cells.set(cell.name, cell);
    library.definitions.set(cell.name, { group, source });
  }
}

/** One group may describe several pins. */
export function pinsOf(cell: Group): { name: string; pin: Group }[] {
  return groupsOf(cell, 'pin').flatMap((pin) =>
    pin.arguments.map((name) => ({ name: unquote(name), pin })),
  );
}

function readCell(group: Group, source: Group, femtofarads: number): LibraryCell {
  const pins = pinsOf(group);
  const facing = (direction: string) =>
    pins.filter(({ pin }) => attribute(pin, 'direction') === direction);
  const area = attribute(group, 'area');
  const [[flipFlop], [latch]] = [groupsOf(group, 'ff'), groupsOf(group, 'latch')];
  const clockGate = readClockGate(group, pins);
  const capacitances = facing('input').map(({ pin }) =>
    Number(
      attribute(pin, 'capacitance') ??
        attribute(pin, 'rise_capacitance') ??
        attribute(pin, 'fall_capacitance') ??
        attribute(source, 'default_input_pin_cap') ??
        0,
    ),
  );
  const arcs = (direction: string) => facing(direction).map(({ pin }) => groupsOf(pin, 'timing'));
  const isSetup = (arc: Group) => attribute(arc, 'timing_type')?.startsWith('setup');
  const isGiven = {
    'leakage power':
      attribute(group, 'cell_leakage_power') !== undefined ||
      groupsOf(group, 'leakage_power').length > 0 ||
      Number(attribute(source, 'default_cell_leakage_power')) > 0,
    'internal power': pins.some(({ pin }) => groupsOf(pin, 'internal_power').length > 0),
    'input capacitance': capacitances.every((capacitance) => capacitance > 0),
    delay: arcs('output').every((ofPin) => ofPin.length > 0),
    'setup time': !flipFlop || arcs('input').flat().some(isSetup),
  };
  return {
    name: unquote(group.arguments[0] ?? ''),
    areaUm2: area === undefined ? undefined : Number(area),
    inputs: facing('input').map(({ name }) => name),
    outputs: facing('output').map(({ name, pin }) => ({
      name,
      function: attribute(pin, 'three_state') ? undefined : expression(pin, 'function'),
    })),
    inputCapacitanceFf: capacitances.reduce((sum, each) => sum + each * femtofarads, 0),
    flipFlop: flipFlop && readStorage(flipFlop, 'next_state', 'clocked_on'),
    latch: latch && readStorage(latch, 'data_in', 'enable'),
    ...(clockGate && { clockGate, ...logicOfGate(clockGate) }),
    isLatch: latch !== undefined && !clockGate,
    dontUse: attribute(group, 'dont_use') === 'true',
    lacks: Object.entries(isGiven).find(([, given]) => !given)?.[0],
  };
}

function readStorage(group: Group, data: string, control: string): Storage | undefined {
  const [state = '', inverted = ''] = group.arguments.flatMap((names) =>
    unquote(names).split(/\s*,\s*/),
  );
  const next = expression(group, data);
  const clock = expression(group, control);
  if (!next || !clock) return undefined;
  const [clear, preset] = [expression(group, 'clear'), expression(group, 'preset')];
  return { state, inverted, next, clock, clear, preset };
}

function readClockGate(cell: Group, pins: { name: string; pin: Group }[]): ClockGate | undefined {
  // A test pin after the latch, or a gate for falling edges, would need another function.
  const kind = attribute(cell, 'clock_gating_integrated_cell') ?? '';
  if (!/^latch_posedge(_precontrol)?$/.test(kind)) return undefined;
  const [clock, enable, test, output] = ['clock', 'enable', 'test', 'out'].map(
    (role) => pins.find(({ pin }) => attribute(pin, `clock_gate_${role}_pin`) === 'true')?.name,
  );
  return clock && enable && output ? { clock, enable, test, output } : undefined;
}

/** Libraries spell this as a latch or as a state table, and the gate's kind settles both. */
function logicOfGate({ clock, enable, test, output }: ClockGate) {
  const [state, inverted] = ['latched.enable', 'latched.disable'];
  const latch: Storage = {
    state,
    inverted,
    next: parseExpression(test ? `${enable} | ${test}` : enable),
    clock: parseExpression(`!${clock}`),
  };
  return { latch, outputs: [{ name: output, function: parseExpression(`${clock} & ${state}`) }] };
}

function expression(group: Group, name: string): Expression | undefined {
  const text = attribute(group, name);
  return text ? parseExpression(text) : undefined;
}

/** The analyser takes a missing figure as zero, and drops the paths through a missing arc. */
export function checkModels(cells: LibraryCell[]): void {
  for (const { name, inputs, outputs, lacks } of cells) {
    if (inputs.length === 0 || outputs.length === 0 || lacks === undefined) continue;
    throw new StepFailure('invalid', `The library gives no ${lacks} for cell ${name}`);
  }
}

export function isBuffer({ inputs, outputs }: LibraryCell): boolean {
  const output = outputs.length === 1 ? outputs[0]!.function : undefined;
  return inputs.length === 1 && output?.op === 'pin' && output.name === inputs[0];
}

/** The smallest cell with a constant output, and that output's name. */
export function findTie(library: Library, value: 0 | 1): { type: string; pin: string } {
  const ties = [...library.cells.values()]
    .filter(({ inputs }) => inputs.length === 0)
    .sort((a, b) => (a.areaUm2 ?? 0) - (b.areaUm2 ?? 0));
  for (const { name, outputs } of ties) {
    const output = outputs.find(
      (pin) => pin.function?.op === 'constant' && pin.function.value === value,
    );
    if (output) return { type: name, pin: output.name };
  }
  throw new StepFailure('invalid', `The library has no tie cell for constant ${value}`);
}
