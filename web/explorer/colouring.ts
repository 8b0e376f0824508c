import type { Swatch } from '../charts/legend.tsx';
import type { Palette } from '../charts/palette.ts';
import type { Field } from '../lib/fields.ts';
import { formatNumber } from '../../common/format.ts';
import type { Row, Scene } from './scene.ts';

/** Rows of one colour. */
export interface Band extends Swatch {
  rows: Row[];
}

export const compareTexts = new Intl.Collator('en', { numeric: true }).compare;

export function colourFieldOf(scene: Scene, key: string | null): Field | undefined {
  if (key === 'none') return undefined;
  const { varied, metrics, rows } = scene;
  const isWord = (field: Field) => rows[0] && typeof field.valueIn(rows[0].point) === 'string';
  return (
    [...varied, ...metrics].find((field) => field.key === key) ?? varied.find(isWord) ?? varied[0]
  );
}

/** Takes all rows, excluded ones too, so that a constraint does not change what a colour means. */
export function bandsOf(rows: Row[], field: Field | undefined, palette: Palette): Band[] {
  if (!field) return [{ name: 'points', colour: palette.distinct[0]!, rows }];
  const known = rows.filter(({ point }) => field.valueIn(point) !== undefined);
  const unknown = rows.filter(({ point }) => field.valueIn(point) === undefined);
  const isNumeric = known.every(({ point }) => typeof field.valueIn(point) === 'number');
  return [
    ...(isNumeric ? byRange(known, field, palette) : byValue(known, field, palette)),
    ...(unknown.length > 0
      ? [{ name: `no ${field.name}`, colour: palette.line, rows: unknown }]
      : []),
  ];
}

function grouped<Key>(rows: Row[], keyOf: (row: Row) => Key): [Key, Row[]][] {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return [...groups];
}

function byValue(rows: Row[], field: Field, { distinct, line }: Palette): Band[] {
  const groups = grouped(rows, ({ point }) => field.textIn(point)).sort(([a], [b]) =>
    compareTexts(a, b),
  );
  const bands = groups
    .slice(0, distinct.length)
    .map(([name, members], at) => ({ name, colour: distinct[at]!, rows: members }));
  const others = groups.slice(distinct.length).flatMap(([, members]) => members);
  return others.length > 0 ? [...bands, { name: 'others', colour: line, rows: others }] : bands;
}

/** A band for each value if they are few, or else for each of several runs of values. */
function byRange(rows: Row[], field: Field, { ordered }: Palette): Band[] {
  const groups = grouped(rows, ({ point }) => field.valueIn(point) as number).sort(
    ([a], [b]) => a - b,
  );
  const count = Math.min(groups.length, ordered.length);
  const format =
    field.format ??
    ((value: number) => (Number.isInteger(value) ? formatNumber(value) : String(value)));
  return Array.from({ length: count }, (_, at) => {
    const edge = (band: number) => Math.floor((band * groups.length) / count);
    const run = groups.slice(edge(at), edge(at + 1));
    const ends = new Set([format(run[0]![0]), format(run.at(-1)![0])]);
    return {
      name: [...ends].join(' – '),
      colour: ordered[Math.round((at * (ordered.length - 1)) / Math.max(1, count - 1))]!,
      rows: run.flatMap(([, members]) => members),
    };
  });
}
