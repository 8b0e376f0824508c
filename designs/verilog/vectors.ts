import { quote } from '../../common/input-error.ts';
import { eachRow, findDelimiter, openingRows, type Row, textOf } from '../csv.ts';
import { numeralReader } from '../network/datasets/numerals.ts';
import { refuse } from '../network/refuse.ts';

/** A whole number, a pattern of bits, a fraction, null for `x`, or nothing. */
export type Cell = bigint | { bits: bigint } | number | null | undefined;

export interface Vectors {
  columns: string[];
  rows: { line: number; cells: Cell[] }[];
}

const MOST_BYTES = 32 * 2 ** 20;
const radixPrefixes: Partial<Record<string, string>> = {
  h: '0x',
  x: '0x',
  b: '0b',
  o: '0o',
  d: '',
};

const isOpen = (cell: string) => /^(x+|-|)$/i.test(cell);
/** What a spreadsheet leaves of a formula that failed: `#N/A`, `#DIV/0!`, `#NAME?`. */
const isErrorValue = (cell: string) => /^#(N\/[AD]|NV|[A-Z/0]+[!?])$/.test(cell);
const isComment = ({ cells: [first = ''] }: Row) => /^(#|\/\/)/.test(first) && !isErrorValue(first);
const hasValue = (row: Row) =>
  !isComment(row) && row.cells.some((cell) => /^[-+−]?[\d'.,]/.test(cell));

/** Reads a table of ports and cycles, as spreadsheets, pandas, NumPy and testbenches write one. */
export function readVectors(bytes: Uint8Array): Vectors {
  if (bytes.length > MOST_BYTES) refuse(`Vectors may have at most ${MOST_BYTES / 2 ** 20} MiB`);
  const { text } = textOf(bytes);
  const delimiter = findDelimiter(text.replace(/^(#|\/\/).*/gm, ''));
  const all: Row[] = [];
  eachRow(text, delimiter, (row) => all.push(row));

  const start = all.findIndex(hasValue);
  if (start < 0) refuse('The vectors have no row of values');
  const header = headerAmong(all.slice(0, start));
  const names = namesIn(header);
  const body = all.filter((row) => row.line > header.line && !isComment(row));
  const opening = body.slice(0, openingRows).flatMap(({ cells }) => cells);
  const numerals = numeralReader(opening, delimiter === ';' ? ',' : '.');

  // pandas and R write row numbers in a first column without a name.
  const skipped = names[0] === '' ? 1 : 0;
  const columns = names.slice(skipped);
  const twice = columns.find((name, index) => columns.indexOf(name) !== index);
  if (twice !== undefined) refuse(`The vectors have two columns called ${quote(twice)}`);
  const rows = body.map(({ line, cells }) => {
    if (cells.length > names.length) {
      refuse(`Line ${line} has ${cells.length} values, and the header has ${names.length} names`);
    }
    const read = (name: string, index: number) => {
      const cell = cells[index + skipped] ?? '';
      if (isOpen(cell)) return /x/i.test(cell) ? null : undefined;
      return readCell(cell, numerals.read, (fault) =>
        refuse(`Line ${line}, ${name}: ${quote(cell)} ${fault}`),
      );
    };
    return { line, cells: columns.map(read) };
  });
  return { columns, rows };
}

/** Titles come before the header, and rows of unknown values after it. NumPy makes it a comment. */
function headerAmong(preamble: Row[]): Row {
  const plain = preamble.filter((row) => !isComment(row));
  const header = plain.findLast(({ cells }) => !cells.every(isOpen)) ?? plain[0] ?? preamble.at(-1);
  return header ?? refuse('The first row of the vectors must name the ports');
}

function namesIn({ cells }: Row): string[] {
  return cells
    .slice(cells[0] === '#' ? 1 : 0)
    .map((cell) => cell.replace(/^#\s*|\s*\[\d+:\d+\]$/g, ''));
}

function readCell(
  cell: string,
  readNumeral: (cell: string) => number,
  fail: (fault: string) => never,
): Cell {
  const malformed = "is not a number, such as -5, 0x1F or 8'b11111";
  const [, size, sign, radix, digits] =
    /^(?:0(?=[xbo])|(\d{0,6})'(s?))([hxbod])([\da-f_]+)$/i.exec(cell) ?? [];
  if (radix && digits) {
    const literal = radixPrefixes[radix.toLowerCase()]! + digits.replaceAll('_', '');
    if (Number.isNaN(Number(literal)) || /^\d+e/i.test(literal)) fail(malformed);
    const bits = BigInt(literal);
    if (size && bits >> BigInt(size) > 0n) fail(`does not fit in its ${size} bits`);
    return sign ? BigInt.asIntN(Number(size || 32), bits) : { bits };
  }
  if (/^0\d+$/.test(cell))
    fail(`could be decimal or binary: write 0b${cell}, or drop the leading zeros`);
  if (/^[-+]?\d+$/.test(cell)) return BigInt(cell);
  const value = readNumeral(cell);
  if (Number.isNaN(value)) fail(malformed);
  // A spreadsheet saves 123456789012 as 1.23457E+11.
  const [, fraction = '', exponent = '0'] = /(?:[.,](\d*))?e\+?(\d+)$/i.exec(cell) ?? [];
  if (fraction.length < Number(exponent) || Math.abs(value) >= 2 ** 53) {
    fail('may have been rounded: write all its digits');
  }
  return Number.isInteger(value) ? BigInt(value) : value;
}
