import { attribute, type Group, groupsOf, unquote } from './liberty-syntax.ts';

/** A lookup table by input slew in ns and output load in fF. The last axis varies fastest. */
export type Table = {
  axes: { by: 'slew' | 'load'; points: number[] }[];
  values: number[];
};

/** The size of the library's units: of its slews in ns, its loads in fF, and the table's values. */
export interface TableUnits {
  slew: number;
  load: number;
  value: number;
}

const numbersIn = (text = '') =>
  text
    .split(/[\s,\\]+/)
    .filter(Boolean)
    .map(Number);

/** Reads a group such as `cell_rise (template) { values (…) }`. */
export function readTable(group: Group, library: Group, units: TableUnits): Table {
  const name = unquote(group.arguments[0] ?? 'scalar');
  const kind = group.kind.endsWith('power') ? 'power_lut_template' : 'lu_table_template';
  const template = [...groupsOf(library, kind), ...groupsOf(library, 'lu_table_template')].find(
    (candidate) => unquote(candidate.arguments[0] ?? '') === name,
  );
  if (!template && name !== 'scalar') throw new Error(`${group.kind} has no template ${name}`);

  const axes = [1, 2, 3].flatMap((axis): Table['axes'] => {
    const variable = template && attribute(template, `variable_${axis}`);
    if (variable === undefined) return [];
    const by = /^input_(net_)?transition/.test(variable) ? 'slew' : 'load';
    if (by === 'load' && !variable.endsWith('capacitance')) {
      throw new Error(`${group.kind} depends on ${variable}, which is neither a slew nor a load`);
    }
    const index = `index_${axis}`;
    const points = numbersIn(attribute(group, index) ?? attribute(template!, index));
    return [{ by, points: points.map((point) => point * units[by]) }];
  });
  const values = numbersIn(attribute(group, 'values')).map((value) => value * units.value);
  const size = axes.reduce((product, { points }) => product * points.length, 1);
  if (values.length !== size || !values.every(Number.isFinite)) {
    throw new Error(`${group.kind} must have ${size} numbers, as its indices say`);
  }
  return { axes, values };
}

/** Linear between a table's points, and beyond them. */
export function lookUp(table: Table, slewNs: number, loadFf: number, axis = 0, row = 0): number {
  if (axis === table.axes.length) return table.values[row]!;
  const { by, points } = table.axes[axis]!;
  const start = row * points.length;
  if (points.length === 1) return lookUp(table, slewNs, loadFf, axis + 1, start);
  const value = by === 'slew' ? slewNs : loadFf;
  let below = 0;
  while (below < points.length - 2 && points[below + 1]! < value) below++;
  const share = (value - points[below]!) / (points[below + 1]! - points[below]!);
  const low = lookUp(table, slewNs, loadFf, axis + 1, start + below);
  return low + share * (lookUp(table, slewNs, loadFf, axis + 1, start + below + 1) - low);
}
