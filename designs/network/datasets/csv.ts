import { CsvError, parse } from 'csv-parse/sync';
import { decodeText } from '../../../explore/document.ts';
import { quote } from '../../../explore/input-error.ts';
import { refuse } from '../refuse.ts';
import { checkSize, type Dataset } from './array.ts';
import { looksNumeric, numeralReader } from './numerals.ts';
import { hasRowNames, namedLabelColumn, splitTable } from './table.ts';

interface Row {
  line: number;
  cells: string[];
}

/** Where a file holds several, the later ones are more likely to be inside its cells. */
const delimiters = ['\t', ';', '|', ',', ' '];
/** The layout and the decimal mark are judged from this many rows. */
const openingRows = 200;

export function readCsv(bytes: Uint8Array): Dataset {
  const { text, isUnicode } = textOf(bytes);
  const delimiter = findDelimiter(text);
  const opening: Row[] = [];
  eachRow(text, delimiter, (row) => opening.push(row), openingRows);
  const usualWidth = opening.at(-1)?.cells.length ?? 0;
  const start = opening.findIndex((row) => isData(row, usualWidth));
  if (start < 0)
    refuse('The file holds no rows of numbers: datasets are IDX, NPY, NPZ or CSV files');
  const first = opening[start]!;
  const columns = first.cells.length;
  const header = findHeader(opening.slice(0, start), columns);
  const cells = opening.slice(start).flatMap((row) => row.cells);
  const numerals = numeralReader(cells, delimiter === ';' ? ',' : '.');

  const skipped = hasRowNames(header) ? 1 : 0;
  const named = header && namedLabelColumn(header);
  const textColumn = (named === undefined ? [columns - 1, skipped] : [named]).find((column) =>
    isName(first.cells[column]!),
  );
  const names: string[] = [];
  const rows: Float64Array[] = [];
  eachRow(text, delimiter, ({ line, cells }) => {
    if (line < first.line) return;
    if (cells.length !== columns) {
      refuse(`Line ${line} has ${cells.length} values, but line ${first.line} has ${columns}`);
    }
    const row = new Float64Array(columns);
    for (let column = skipped; column < columns; column++) {
      const cell = cells[column]!;
      if (column === textColumn) names.push(checkedLabel(cell, line, isUnicode));
      else row[column] = numerals.read(cell);
      if (cell !== '' && !Number.isNaN(row[column])) continue;
      const fault = cell
        ? `${quote(cell)} is not a number with the decimal mark "${numerals.mark}"`
        : 'the value is missing';
      refuse(`Line ${line}, column ${column + 1}: ${fault}`);
    }
    checkSize(rows.push(row), rows.length * columns);
  });

  return splitTable(
    {
      header,
      rows: rows.length,
      columns,
      isFloat: false,
      cell: (row, column) => rows[row]![column]!,
      text: textColumn === undefined ? undefined : { column: textColumn, cells: names },
    },
    [`Samples start at line ${first.line}, with the decimal mark "${numerals.mark}"`],
  );
}

function textOf(bytes: Uint8Array): { text: string; isUnicode: boolean } {
  // DOS ends a file with the character SUB.
  const tidy = (text: string) => text.replace(/\r\n?/g, '\n').replace(/\cZ$/, '');
  try {
    return { text: tidy(decodeText(bytes)), isUnicode: true };
  } catch {
    // Numbers are the same in every code page, so it matters only to labels.
    return { text: tidy(new TextDecoder('latin1').decode(bytes)), isUnicode: false };
  }
}

function checkedLabel(label: string, line: number, isUnicode: boolean): string {
  if (isUnicode || /^\p{ASCII}*$/u.test(label)) return label;
  return refuse(`Line ${line} has a label in an unknown code page: save the file as UTF-8`);
}

/** The first delimiter that most lines with digits hold outside quotes. */
function findDelimiter(text: string): string {
  const lines = text
    .split('\n', openingRows)
    .filter((line) => /\d/.test(line))
    .map((line) => line.trim().replace(/"[^"]*"/g, ''));
  const counts = delimiters.map((each) => lines.filter((line) => line.includes(each)).length);
  return delimiters.find((_, index) => counts[index]! > Math.max(...counts) / 2) ?? ',';
}

/** Visits the rows that hold anything, without their trailing empty cells. */
function eachRow(text: string, delimiter: string, visit: (row: Row) => void, most = Infinity) {
  let visited = 0;
  const stop = new Error('enough rows');
  try {
    parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines }) {
        const all = record.map(bareCell);
        const cells =
          delimiter === ' ' ? all.filter(Boolean) : all.slice(0, all.findLastIndex(Boolean) + 1);
        if (cells.length === 0) return null;
        visit({ line: lines, cells });
        if (++visited === most) throw stop;
        return null;
      },
    });
  } catch (error) {
    if (error instanceof CsvError) refuse(`The file is not valid CSV: ${error.message}`);
    if (error !== stop) throw error;
  }
}

/** A quote that follows a space is left in the cell by the parser. */
function bareCell(cell: string): string {
  const trimmed = cell.trim();
  return trimmed.startsWith('"') && trimmed.endsWith('"') ? trimmed.slice(1, -1) : trimmed;
}

const missingValue = /^(|\?|-|na|n\/a|#n\/a|nan|null|none)$/i;
const isName = (cell: string) => !looksNumeric(cell) && !missingValue.test(cell);

function isData({ cells }: Row, usualWidth: number): boolean {
  const numbers = cells.filter(looksNumeric);
  // pandas numbers the columns that have no name.
  const isNumbering = numbers.length > 2 && numbers.every((cell, at) => cell === String(at));
  if (isNumbering || /^#(\s|$)/.test(cells[0]!) || namedLabelColumn(cells) !== undefined)
    return false;
  // A sample with a faulty cell must be refused, and not skipped as if it were a title.
  const mostOtherCells = cells.length === usualWidth ? usualWidth - 1 : (cells.length - 1) / 2;
  return cells.length > 1 && cells.length - numbers.length <= mostOtherCells;
}

/** A row as wide as the samples. NumPy writes it as a comment. */
function findHeader(preamble: Row[], columns: number): string[] | undefined {
  const candidates = preamble.flatMap(({ cells }) => {
    const uncommented =
      cells[0] === '#' ? cells.slice(1) : cells.with(0, cells[0]!.replace(/^#\s*/, ''));
    return [cells, uncommented].filter(({ length }) => length === columns).slice(-1);
  });
  return candidates.find((cells) => namedLabelColumn(cells) !== undefined) ?? candidates.at(-1);
}
