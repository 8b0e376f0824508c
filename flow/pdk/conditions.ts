/** A Liberty file's units, and the process, voltage and temperature at which it is used. */
import { attribute, type Group, groupsOf, unquote } from '../formats/liberty-syntax.ts';

const prefixes: Record<string, number> = { '': 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 };

/** The size of a declared unit in SI units. */
function unit(source: Group, name: string, symbol: string): number {
  const text = attribute(source, name);
  if (text === undefined) throw new Error(`it declares no ${name}`);
  const [, count, prefix = ''] =
    new RegExp(`^([\\d.]+)\\s*([munpf]?)${symbol}$`).exec(text.toLowerCase()) ?? [];
  const size = Number(count) * prefixes[prefix]!;
  if (!(size > 0)) throw new Error(`${name} "${text}" is not a unit`);
  return size;
}

/** Each of the file's units in ours. None is assumed, as that could scale a figure by a thousand. */
export function unitsOf(source: Group) {
  const ns = unit(source, 'time_unit', 's') * 1e9;
  const mw = unit(source, 'leakage_power_unit', 'w') * 1e3;
  const ff = unit(source, 'capacitive_load_unit', 'f') * 1e15;
  const volts = unit(source, 'voltage_unit', 'v');
  return { ns, mw, ff, volts, fj: ff * volts ** 2 };
}

const usual = { process: 1, temperature: 25, voltage: Number.NaN };
export type Conditions = typeof usual;

function conditionsIn(group: Group | undefined, prefix: string, otherwise: Conditions): Conditions {
  const read = (name: keyof Conditions) =>
    Number((group && attribute(group, prefix + name)) ?? otherwise[name]);
  return { process: read('process'), temperature: read('temperature'), voltage: read('voltage') };
}

/** Those at which the tables were measured. */
export const nominalConditions = (source: Group) => conditionsIn(source, 'nom_', usual);

/** The file's default operating conditions. What they do not state is nominal. */
export function operatingConditions(source: Group): Conditions {
  const name = attribute(source, 'default_operating_conditions');
  const group = groupsOf(source, 'operating_conditions').find(
    (candidate) => unquote(candidate.arguments[0] ?? '') === name,
  );
  return conditionsIn(group, '', nominalConditions(source));
}

/** What the k-factors make of a figure, such as `cell_rise`, away from the nominal conditions. */
export function derating(source: Group, figure: string): number {
  const [nominal, operating] = [nominalConditions(source), operatingConditions(source)];
  const factor = (k: string, name: keyof Conditions) =>
    1 + Number(attribute(source, `k_${k}_${figure}`) ?? 0) * (operating[name] - nominal[name]);
  return factor('process', 'process') * factor('temp', 'temperature') * factor('volt', 'voltage');
}
