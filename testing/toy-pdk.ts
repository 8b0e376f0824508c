import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

/*
 * A library of round numbers, in picoseconds, picofarads and picowatts, for working results out by
 * hand. At 1 V, every input is 2 fF; a cell takes its base delay plus 1 ps for each fF it drives,
 * spends 1 fJ inside on each toggle of its output, and leaks 1 µW.
 */

const table = (name: string, base: number, slope = 100) =>
  `${name} (grid) { values ("${base}, ${base + slope}", "${base}, ${base + slope}"); }`;
const energy = (picojoules: number) =>
  ['rise', 'fall'].map((edge) => `${edge}_power (scalar) { values ("${picojoules}"); }`).join(' ');
const input = (name: string, more = '') =>
  `pin (${name}) { direction : input; capacitance : 0.002; ${more} }`;

function output(name: string, logic: string, from: string[], base: number, kind: string): string {
  const arcs = from.map(
    (pin) => `
    timing () {
      related_pin : "${pin}"; ${kind};
      ${table('cell_rise', base)} ${table('cell_fall', base)}
      ${table('rise_transition', 10, 0)} ${table('fall_transition', 10, 0)}
    }
    internal_power () { related_pin : "${pin}"; ${energy(0.001)} }`,
  );
  return `pin (${name}) { direction : output; function : "${logic}"; ${arcs.join('')} }`;
}

const cell = (name: string, area: number, body: string) =>
  `cell (${name}) {\n area : ${area}; cell_leakage_power : 1000000;\n${body}\n}\n`;

function gate(name: string, area: number, logic: string, base: number): string {
  const pins = logic.match(/[AB]/g)!;
  const sense = `timing_sense : ${logic.startsWith('!') ? 'negative' : 'positive'}_unate`;
  const inputs = pins.map((pin) => input(pin)).join('\n');
  return cell(name, area, inputs + output('Y', logic, pins, base, sense));
}

/** A full adder with inverted outputs. */
const counter = cell(
  'COUNTER',
  12,
  [
    ...['A', 'B', 'C'].map((pin) => input(pin)),
    output('EVEN', '!(A ^ B ^ C)', ['A', 'B', 'C'], 60, 'timing_sense : non_unate'),
    output('FEW', '!(A B + C (A + B))', ['A', 'B', 'C'], 40, 'timing_sense : negative_unate'),
  ].join('\n'),
);

const gates = [
  gate('INV', 1, '!A', 10),
  gate('BUF', 2, 'A', 20),
  gate('NAND', 3, '!(A & B)', 15),
  gate('NOR', 3, '!(A | B)', 15),
  gate('AND', 4, 'A & B', 25),
  counter,
  cell('LOW', 1, 'pin (Y) { direction : output; function : "0"; }'),
  cell('HIGH', 1, 'pin (Y) { direction : output; function : "1"; }'),
];

/** 50 ps from its clock, 30 ps of setup, and 4 fJ on each clock edge in either state. */
const flipFlop = cell(
  'DFF',
  10,
  [
    'ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }',
    input(
      'CK',
      ['Q & !QN', '!Q & QN']
        .map((state) => `internal_power () { when : "${state}"; ${energy(0.004)} }`)
        .join(' '),
    ),
    input(
      'D',
      `timing () { related_pin : "CK"; timing_type : setup_rising;
        rise_constraint (scalar) { values ("30"); } fall_constraint (scalar) { values ("30"); } }`,
    ),
    output('Q', 'IQ', ['CK'], 50, 'timing_type : rising_edge'),
    output('QN', 'IQN', ['CK'], 50, 'timing_type : rising_edge'),
  ].join('\n'),
);

const thresholds = ['rise', 'fall'].map(
  (edge) => `input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50;
slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80;`,
);

const library = (name: string, cells: string[]) => `library (${name}) {
delay_model : table_lookup;
time_unit : "1ps";
capacitive_load_unit (1, pf);
leakage_power_unit : "1pW";
voltage_unit : "1V";
nom_voltage : 1;
${thresholds.join('\n')}
lu_table_template (grid) {
  variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
  index_1 ("0, 100"); index_2 ("0, 0.1");
}
${cells.join('')}}
`;

export const toyManifest = `liberty: [toy gates.lib, flip-flops.lib.gz]
buffer: BUF
memory_scale: { area: 1, delay: 1, energy: 1, leakage: 1 }
clock_tree: { ff: 4, ff_per_pin: 1, slew_ns: 0.01 }
`;

/** Writes the PDK `toy.yaml` into a folder, with any edit applied to both its Liberty files. */
export function writeToyPdk(
  folder: string,
  edit = (liberty: string) => liberty,
  manifest = toyManifest,
): void {
  writeFileSync(join(folder, 'toy.yaml'), manifest);
  writeFileSync(join(folder, 'toy gates.lib'), edit(library('gates', gates)));
  writeFileSync(join(folder, 'flip-flops.lib.gz'), gzipSync(edit(library('state', [flipFlop]))));
}
