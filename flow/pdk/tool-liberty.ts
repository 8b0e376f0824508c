import { attribute, type Group, printLiberty, unquote } from '../formats/liberty-syntax.ts';
import type { LibraryCell } from './library.ts';
import { macroLiberty } from '../memory/macro-liberty.ts';
import type { Macro } from '../memory/macro.ts';
import type { Pdk } from './pdk.ts';
import { numbered } from '../tool-run.ts';

const nameOf = (cell: Group) => unquote(cell.arguments[0] ?? '');

/** The Liberty files of the given cells and macros for OpenROAD, and the Tcl that reads them. */
export function timingLiberty(pdk: Pdk, cells: LibraryCell[], macros: Macro[]) {
  const wanted = new Map(cells.map((cell) => [cell.name, cell]));
  const texts = pdk.library.sources.map((source) => {
    const groups = source.groups.flatMap((group) => {
      if (group.kind !== 'cell') return [group];
      const cell = wanted.get(nameOf(group));
      if (!cell) return [];
      return [
        cell.inputs.length === 0 ? withoutFunctions(group) : withDependentOutputs(group, cell),
      ];
    });
    return printLiberty(withSupply({ ...source, groups }), () => true);
  });
  if (macros.length > 0) texts.push(macroLiberty(macros, pdk));
  const files = numbered('cells', 'lib', texts);
  const tcl = Object.keys(files).map((file) => `read_liberty ${file}`);
  return { files, tcl: tcl.join('\n') };
}

/** Without operating conditions, the analyser charges nets to 0 V and finds no switching power. */
export function withSupply(source: Group): Group {
  if (attribute(source, 'default_operating_conditions') !== undefined) return source;
  const voltage = { name: 'voltage', value: attribute(source, 'nom_voltage')! };
  const conditions = {
    kind: 'operating_conditions',
    arguments: ['nominal'],
    attributes: [voltage],
    groups: [],
  };
  return {
    ...source,
    attributes: [...source.attributes, { name: 'default_operating_conditions', value: 'nominal' }],
    groups: [conditions, ...source.groups],
  };
}

/** The analyser's power takes every constant as 0, even a macro's enable that is tied to 1. */
function withoutFunctions(tie: Group): Group {
  const attributes = tie.attributes.filter(({ name }) => name !== 'function');
  return { ...tie, attributes, groups: tie.groups.map(withoutFunctions) };
}

/**
 * The analyser takes pins as independent, so conditions such as `Q & !QN` on a busy flip-flop add
 * up to a half, and half its clock power goes missing. Writing QN as !Q makes them add up to one.
 */
function withDependentOutputs(group: Group, { flipFlop, outputs }: LibraryCell): Group {
  const outputOf = (variable: string | undefined) =>
    outputs.find((pin) => pin.function?.op === 'pin' && pin.function.name === variable)?.name;
  const [plain, inverted] = [outputOf(flipFlop?.state), outputOf(flipFlop?.inverted)];
  if (plain === undefined || inverted === undefined) return group;

  const substitute = (text: string) =>
    `"${text.replace(/\w+/g, (name) => (name === inverted ? `(!${plain})` : name))}"`;
  const rewrite = (inner: Group): Group => ({
    ...inner,
    attributes: inner.attributes.map((entry) =>
      entry.name === 'when' && inner.kind.endsWith('_power')
        ? { name: 'when', value: substitute(attribute(inner, 'when')!) }
        : entry,
    ),
    groups: inner.groups.map(rewrite),
  });
  return rewrite(group);
}
