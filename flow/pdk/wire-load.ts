/** Wire-load models, which stand for the wires of a design that is not laid out. */
import { StepFailure } from '../../explore/point/failure.ts';
import { attribute, type Group, groupsOf, unquote } from '../formats/liberty-syntax.ts';
import { derating, unitsOf } from './conditions.ts';
import type { Pdk } from './pdk.ts';

/** A net's wire capacitance by the pins that it drives: linear between points, and beyond them. */
export type WireLoad = {
  /** In the library. Without a name, the model is the manifest's. */
  name?: string;
  points: [fanout: number, ff: number][];
  ffPerPin: number;
};

const nameOf = (group: Group) => unquote(group.arguments[0] ?? '');

function rowsOf(group: Group, name: string): string[][] {
  return group.attributes
    .filter((entry) => entry.name === name)
    .map(({ value }) => [value].flat().flatMap((part) => unquote(part).split(/\s*,\s*/)));
}

/** The manifest's model, or else the one that the library gives a design of this area. */
export function wireLoadOf({ manifest, library }: Pdk, areaUm2: number): WireLoad | undefined {
  const own = manifest.wire_load;
  if (own) return { points: [[1, own.ff + own.ff_per_pin]], ffPerPin: own.ff_per_pin };
  const [name] = library.sources.flatMap((source) => chosenName(source, areaUm2) ?? []);
  if (name === undefined) return undefined;
  for (const source of library.sources) {
    const group = groupsOf(source, 'wire_load').find((model) => nameOf(model) === name);
    if (!group) continue;
    const ffPerLength =
      Number(attribute(group, 'capacitance') ?? 0) *
      unitsOf(source).ff *
      derating(source, 'wire_cap');
    const points = rowsOf(group, 'fanout_length')
      .map(([fanout, length]): [number, number] => [Number(fanout), Number(length) * ffPerLength])
      .sort(([a], [b]) => a - b);
    return { name, points, ffPerPin: Number(attribute(group, 'slope') ?? 0) * ffPerLength };
  }
  throw new StepFailure('invalid', `The library names wire-load model ${name}, but lacks it`);
}

/** A selection by area goes before the default model, and its last range has no end. */
function chosenName(source: Group, areaUm2: number): string | undefined {
  const selections = groupsOf(source, 'wire_load_selection');
  const named = attribute(source, 'default_wire_load_selection');
  const selection =
    named === undefined && selections.length === 1
      ? selections[0]
      : selections.find((candidate) => nameOf(candidate) === named);
  const ranges = (selection ? rowsOf(selection, 'wire_load_from_area') : []).sort(
    (a, b) => Number(a[0]) - Number(b[0]),
  );
  const range = ranges.find(([, most]) => areaUm2 <= Number(most)) ?? ranges.at(-1);
  return range?.[2] ?? attribute(source, 'default_wire_load');
}

export function wireCapacitanceFf({ points, ffPerPin }: WireLoad, fanout: number): number {
  if (fanout === 0 || points.length === 0) return 0;
  const above = points.findIndex(([pins]) => pins >= fanout);
  const [pins, ff] = points.at(above)!;
  if (above <= 0) return Math.max(ff + (fanout - pins) * ffPerPin, 0);
  const [fewer, less] = points[above - 1]!;
  return less + ((ff - less) * (fanout - fewer)) / (pins - fewer);
}
