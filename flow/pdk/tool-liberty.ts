import { type Group, printLiberty, unquote } from '../formats/liberty-syntax.ts';
import { macroLiberty } from '../memory/macro-liberty.ts';
import type { Macro } from '../memory/macro.ts';
import { numbered } from '../tool-run.ts';
import { nominalConditions, operatingConditions, unitsOf } from './conditions.ts';
import type { LibraryCell } from './library.ts';
import type { Pdk } from './pdk.ts';
import type { WireLoad } from './wire-load.ts';

const nameOf = (cell: Group) => unquote(cell.arguments[0] ?? '');

/** The name under which the tool finds a wire-load model that is the manifest's. */
export const OWN_WIRE_LOAD = 'from_manifest';

/** The Liberty files of the given cells and macros for OpenROAD, and the Tcl that reads them. */
export function timingLiberty(
  pdk: Pdk,
  cells: LibraryCell[],
  macros: Macro[],
  { wireLoad, hasPower = true }: { wireLoad?: WireLoad; hasPower?: boolean } = {},
) {
  const wanted = new Set(cells.map((cell) => cell.name));
  const keep = (group: Group) =>
    group.kind === 'cell' ? wanted.has(nameOf(group)) : hasPower || !group.kind.endsWith('_power');
  const texts = pdk.library.sources.map((source) => {
    const own = wireLoad && wireLoad.name === undefined ? [wireLoadGroup(wireLoad, source)] : [];
    return printLiberty(withConditions({ ...source, groups: [...own, ...source.groups] }), keep);
  });
  if (macros.length > 0) texts.push(macroLiberty(macros, pdk));
  const files = numbered('cells', 'lib', texts);
  const tcl = Object.keys(files).map((file) => `read_liberty ${file}`);
  return { files, tcl: tcl.join('\n') };
}

function groupOf(kind: string, name: string, values: [string, number | number[]][]): Group {
  const attributes = values.map(([key, value]) => ({
    name: key,
    value: Array.isArray(value) ? value.map(String) : String(value),
  }));
  return { kind, arguments: [name], attributes, groups: [] };
}

/** Its unit of length is the wire that has 1 fF. */
function wireLoadGroup({ points, ffPerPin }: WireLoad, source: Group): Group {
  return groupOf('wire_load', OWN_WIRE_LOAD, [
    ['capacitance', 1 / unitsOf(source).ff],
    ['resistance', 0],
    ['slope', ffPerPin],
    ...points.map((point): [string, number[]] => ['fanout_length', point]),
  ]);
}

/** The tool takes a process, temperature or voltage that is not stated as 0, and derates by that. */
function withConditions(source: Group): Group {
  const [setting, name] = ['default_operating_conditions', 'as_used'];
  const conditions = groupOf(
    'operating_conditions',
    name,
    Object.entries(operatingConditions(source)),
  );
  const nominal = Object.entries(nominalConditions(source)).map(([key, value]) => ({
    name: `nom_${key}`,
    value: String(value),
  }));
  const stated = [...nominal, { name: setting, value: name }];
  const others = source.attributes.filter((it) => !stated.some((own) => own.name === it.name));
  return { ...source, attributes: [...others, ...stated], groups: [conditions, ...source.groups] };
}
