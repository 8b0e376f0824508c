import { stringify } from 'csv-stringify/sync';
import { decode, formats } from '../float/formats.ts';
import type { OperandPairs } from './bench.ts';
import { type Comparison, relativeError } from './errors.ts';
import { allPairs } from './operands.ts';
import type { UnitParameters } from './schema.ts';

/** Each colour stands for the errors up to its limit. */
const bands = [
  { limit: 0, label: 'exact', colour: '#f7f7f7' },
  { limit: 1 / 64, label: 'up to 1.6%', colour: '#fff2b3' },
  { limit: 1 / 32, label: 'up to 3.1%', colour: '#fdd276' },
  { limit: 1 / 16, label: 'up to 6.3%', colour: '#f9a04b' },
  { limit: 1 / 8, label: 'up to 12.5%', colour: '#ea5f33' },
  { limit: 1 / 4, label: 'up to 25%', colour: '#bd2432' },
  { limit: 1 - Number.EPSILON, label: 'under 100%', colour: '#741442' },
  { limit: Infinity, label: '100% or more', colour: '#22092e' },
];

/** The relative error of every pair of finite 8-bit operands, as a table and as a picture. */
export function errorMap(
  parameters: UnitParameters,
  run: (operands: OperandPairs) => Comparison,
): Record<string, string> {
  const format = formats[parameters.format];
  const positive = Array.from({ length: format.largest + 1 }, (_, bits) => bits);
  const negative = positive.slice(1).map((bits) => bits + 0x80);
  const patterns = [...negative.reverse(), ...positive];
  const { actual, exact } = run(allPairs(patterns));

  const values = patterns.map((bits) => decode(format, bits));
  const rows = values.map((_, row) =>
    values.map((_, column) => {
      const pair = row * values.length + column;
      return relativeError(actual[pair]!, exact[pair]!);
    }),
  );
  const table = rows.map((errors, row) => [
    values[row],
    ...errors.map((error) => Number(error.toPrecision(4))),
  ]);
  const title = `Relative error of ${parameters.operation}, ${parameters.format}, ${parameters.subnormals}`;
  return {
    'error-map.csv': stringify([['a \\ b', ...values], ...table]),
    'error-map.svg': picture(title, values, rows),
  };
}

function picture(title: string, values: number[], rows: number[][]): string {
  const side = values.length;
  const strokes = bands.map((): string[] => []);
  rows.forEach((errors, row) => {
    const shades = errors.map((error) => bands.findIndex(({ limit }) => error <= limit));
    for (let start = 0, end = 1; start < side; start = end++) {
      while (shades[end] === shades[start]) end++;
      strokes[shades[start]!]!.push(`M${start} ${side - 1 - row}.5H${end}`);
    }
  });
  const text = (x: number, y: number, anchor: string, content: string | number) =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;
  const ticks = [values[0]!, -1, 0, 1, values.at(-1)!].flatMap((value) => {
    const place = values.indexOf(value);
    return [text(place, side + 9, 'middle', value), text(-3, side - place + 2, 'end', value)];
  });
  const layers = bands.flatMap(({ label, colour }, band) => [
    `<path stroke="${colour}" shape-rendering="crispEdges" d="${strokes[band]!.join('')}"/>`,
    `<rect x="${side + 8}" y="${12 * band}" width="8" height="8" fill="${colour}"/>`,
    text(side + 19, 12 * band + 7, 'start', label),
  ]);
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" width="1110" height="900" viewBox="-36 -20 370 300" ' +
      'font-family="sans-serif" font-size="7">',
    '<rect x="-36" y="-20" width="370" height="300" fill="#fff"/>',
    text(side / 2, -8, 'middle', title),
    text(side / 2, side + 19, 'middle', 'b'),
    text(-24, side / 2 + 2, 'middle', 'a'),
    ...ticks,
    ...layers,
    '</svg>\n',
  ].join('\n');
}
