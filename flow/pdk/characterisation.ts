/** A cell's capacitances, delays, energies and leakage, in Ridgeline's units and as plain data. */
import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import { type Expression, parseExpression } from '../formats/liberty-expression.ts';
import { attribute, type Group, groupsOf, unquote } from '../formats/liberty-syntax.ts';
import { readTable, type Table } from '../formats/liberty-table.ts';
import { derating, unitsOf } from './conditions.ts';
import { type Library, type LibraryCell, pinsOf } from './library.ts';

/** Indexed by the value after the edge. */
type ByEdge<Value> = [fall: Value, rise: Value];

export type Arc = {
  from: string;
  to: string;
  /** Liberty's `timing_type` and `timing_sense`. */
  type: string;
  sense?: string;
  when?: Expression;
  delayNs: ByEdge<Table | null>;
  slewNs: ByEdge<Table | null>;
};

/** One without a condition stands for the states that no condition names. */
export type Conditional = { when?: Expression; supply?: string };

export type InternalPower = Conditional & {
  pin: string;
  /** On an output: the input that made it switch. */
  from?: string;
  energyFj: ByEdge<Table | null>;
};

export type CharacterisedCell = Pick<
  LibraryCell,
  'name' | 'inputs' | 'outputs' | 'flipFlop' | 'latch' | 'clockGate'
> & {
  /** Of each input. */
  capacitanceFf: ByEdge<number>[];
  arcs: Arc[];
  internalPower: InternalPower[];
  leakage: (Conditional & { mw: number })[];
  /** For states that `leakage` does not cover. */
  leakageMw: number;
  /** The values of supply pins, and the names of inner nodes, which conditions may use. */
  aliases: Record<string, Expression>;
};

const byEdge = <Value>(read: (edge: 'fall' | 'rise') => Value): ByEdge<Value> => [
  read('fall'),
  read('rise'),
];

export function characterise(library: Library, cell: LibraryCell): CharacterisedCell {
  const { group, source } = library.definitions.get(cell.name)!;
  try {
    return readFigures(cell, group, source);
  } catch (error) {
    throw new StepFailure('invalid', `Cell ${cell.name} of the library: ${messageOf(error)}`);
  }
}

function readFigures(cell: LibraryCell, group: Group, source: Group): CharacterisedCell {
  const { name, inputs, outputs, flipFlop, latch, clockGate } = cell;
  const { ns, ff, fj, mw } = unitsOf(source);
  const pins = pinsOf(group);
  const tableIn = (holder: Group, kind: string, value: number) => {
    const [table] = groupsOf(holder, kind);
    return table ? readTable(table, source, { slew: ns, load: ff, value }) : null;
  };
  const time = (arc: Group, kind: string) => tableIn(arc, kind, ns * derating(source, kind));
  const energy = (power: Group, kind: string) =>
    tableIn(power, kind, fj * derating(source, 'internal_power'));
  const leaked = (text: string | undefined) =>
    Number(text ?? 0) * mw * derating(source, 'cell_leakage_power');

  const capacitanceFf = inputs.map((input) => {
    const { pin } = pins.find((candidate) => candidate.name === input)!;
    return byEdge((edge) => {
      const names = [`${edge}_capacitance`, 'capacitance', 'rise_capacitance', 'fall_capacitance'];
      const [given] = names.flatMap((each) => attribute(pin, each) ?? []);
      const size = Number(given ?? attribute(source, 'default_input_pin_cap') ?? 0);
      return size * ff * derating(source, 'pin_cap');
    });
  });
  const arcs = pins
    .filter((pin) => outputs.some((output) => output.name === pin.name))
    .flatMap(({ name: to, pin }) =>
      groupsOf(pin, 'timing').flatMap((arc) =>
        relatedPins(arc).map((from) => ({
          from,
          to,
          type: attribute(arc, 'timing_type') ?? 'combinational',
          sense: attribute(arc, 'timing_sense'),
          when: conditionOf(arc).when,
          delayNs: byEdge((edge) => time(arc, `cell_${edge}`)),
          slewNs: byEdge((edge) => time(arc, `${edge}_transition`)),
        })),
      ),
    );
  const internalPower = pins.flatMap(({ name: pin, pin: holder }) =>
    groupsOf(holder, 'internal_power').flatMap((power) => {
      const energyFj = byEdge((edge) => energy(power, `${edge}_power`) ?? energy(power, 'power'));
      const related = inputs.includes(pin) ? [] : relatedPins(power);
      const entry = { pin, ...conditionOf(power), energyFj };
      return related.length > 0 ? related.map((from) => ({ ...entry, from })) : [entry];
    }),
  );
  const leakage = groupsOf(group, 'leakage_power').map((power) => ({
    ...conditionOf(power),
    mw: leaked(attribute(power, 'value')),
  }));
  const leakageMw = leaked(
    attribute(group, 'cell_leakage_power') ?? attribute(source, 'default_cell_leakage_power'),
  );
  const logic = { name, inputs, outputs, flipFlop, latch, clockGate };
  const aliases = aliasesOf(cell, group);
  return { ...logic, capacitanceFf, arcs, internalPower, leakage, leakageMw, aliases };
}

const relatedPins = (group: Group) => attribute(group, 'related_pin')?.match(/\S+/g) ?? [];

function conditionOf(group: Group): Conditional {
  const when = attribute(group, 'when');
  return {
    when: when ? parseExpression(when) : undefined,
    supply: attribute(group, 'related_pg_pin'),
  };
}

function aliasesOf({ clockGate, latch }: LibraryCell, group: Group): CharacterisedCell['aliases'] {
  const aliases: CharacterisedCell['aliases'] = {};
  for (const supply of groupsOf(group, 'pg_pin')) {
    const value = /ground|pwell/.test(attribute(supply, 'pg_type') ?? '') ? 0 : 1;
    aliases[unquote(supply.arguments[0] ?? '')] = { op: 'constant', value };
  }
  for (const { name, pin } of pinsOf(group)) {
    if (attribute(pin, 'direction') !== 'internal') continue;
    const logic = attribute(pin, 'function');
    if (clockGate) aliases[name] = { op: 'pin', name: latch!.state };
    else if (logic && logic !== name) aliases[name] = parseExpression(logic);
  }
  return aliases;
}
