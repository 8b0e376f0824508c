import { figuresOf } from '../synthesis/area.ts';
import { type Macro, type MacroFigures, type MacroPin, macroPins } from './macro.ts';
import type { Pdk } from '../pdk/pdk.ts';

const scalar = (name: string, value: number) => `${name} (scalar) { values ("${value}"); }`;

/** The macros' timing and power models, as a Liberty library. */
export function macroLiberty(macros: Macro[], pdk: Pdk): string {
  const widths = new Set(macros.flatMap(macroPins).map(({ width }) => width));
  const busTypes = [...widths].map(
    (width) => `
type (bus${width}) {
  base_type : array; data_type : bit; bit_width : ${width}; bit_from : ${width - 1}; bit_to : 0;
}`,
  );
  return `library (macros) {
delay_model : table_lookup;
time_unit : "1ns";
voltage_unit : "1V";
current_unit : "1mA";
leakage_power_unit : "1uW";
pulling_resistance_unit : "1kohm";
capacitive_load_unit (1, ff);
nom_voltage : ${pdk.library.voltage};
operating_conditions (nominal) { process : 1; temperature : 25; voltage : ${pdk.library.voltage}; }
default_operating_conditions : nominal;
${['rise', 'fall'].map(thresholds).join('')}
lu_table_template (by_load) {
  variable_1 : total_output_net_capacitance;
  index_1 ("0, ${ratedLoadFf(pdk)}");
}
${busTypes.join('')}
${macros.map((macro) => cell(macro, pdk)).join('')}
}
`;
}

function thresholds(edge: string): string {
  return `
input_threshold_pct_${edge} : 50;
output_threshold_pct_${edge} : 50;
slew_lower_threshold_pct_${edge} : 20;
slew_upper_threshold_pct_${edge} : 80;`;
}

/** At this load, an output is later than the access time by the setup time. */
export function ratedLoadFf(pdk: Pdk): number {
  return 16 * pdk.buffer.inputCapacitanceFf;
}

function cell(macro: Macro, pdk: Pdk): string {
  const figures = figuresOf(macro, pdk);
  const pins = macroPins(macro).map((pin) => {
    const opening =
      pin.width > 1 ? `bus (${pin.name}) {\n  bus_type : bus${pin.width};` : `pin (${pin.name}) {`;
    const load = pin.direction === 'input' ? `capacitance : ${pdk.buffer.inputCapacitanceFf};` : '';
    return `${opening}\n  direction : ${pin.direction}; ${load}${behaviour(pin, macro, figures)}\n}\n`;
  });
  return `
cell (${macro.name}) {
area : ${figures.areaUm2};
is_macro_cell : true;
cell_leakage_power : ${figures.leakageUw};
${pins.join('')}}
`;
}

function behaviour(pin: MacroPin, macro: Macro, figures: MacroFigures): string {
  if (pin.name === 'clk') return `\n  clock : true;${accessEnergies(macro, figures)}`;
  const readPort = /^r(\d+)_/.exec(pin.name)?.[1];
  const isAsynchronous = readPort !== undefined && macro.reads[Number(readPort)] === 'async';
  if (pin.direction === 'output') {
    const fromAddress = isAsynchronous ? arc(`r${readPort}_addr`, 'combinational', figures) : '';
    return arc('clk', 'rising_edge', figures) + fromAddress;
  }
  return isAsynchronous ? '' : check('setup_rising', figures.setupNs) + check('hold_rising', 0);
}

/** Each port draws its energy in the cycles in which it is enabled, half on each clock edge. */
function accessEnergies(macro: Macro, { accessFj }: MacroFigures): string {
  const enables = [
    ...macro.reads.map((kind, port) => (kind === 'sync' ? `r${port}_en` : 'w0_en | !w0_en')),
    ...Array.from({ length: macro.writes }, (_, port) => `w${port}_en`),
  ];
  const halves = `${scalar('rise_power', accessFj / 2)} ${scalar('fall_power', accessFj / 2)}`;
  return enables
    .map((enable) => `\n  internal_power () { when : "${enable}"; ${halves} }`)
    .join('');
}

function arc(from: string, type: string, { accessNs, setupNs }: MacroFigures): string {
  const delay = `(by_load) { values ("${accessNs}, ${accessNs + setupNs}"); }`;
  const slew = `(by_load) { values ("${setupNs / 5}, ${setupNs}"); }`;
  return `
  timing () {
    related_pin : "${from}"; timing_type : ${type}; timing_sense : non_unate;
    cell_rise ${delay} cell_fall ${delay}
    rise_transition ${slew} fall_transition ${slew}
  }`;
}

function check(type: string, ns: number): string {
  return `
  timing () {
    related_pin : "clk"; timing_type : ${type};
    ${scalar('rise_constraint', ns)} ${scalar('fall_constraint', ns)}
  }`;
}
