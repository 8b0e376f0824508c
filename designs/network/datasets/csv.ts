import { quote } from '../../../common/input-error.ts';
import { eachRow, findDelimiter, openingRows, type Row, textOf } from '../../csv.ts';
import { refuse } from '../refuse.ts';
import { checkSize, type Dataset } from './array.ts';
import { looksNumeric, numeralReader } from './numerals.ts';
import { hasRowNames, namedLabelColumn, splitTable } from './table.ts';

export function readCsv(bytes: Uint8Array): Dataset {
  const { text, isUnicode } = textOf(bytes);
  const delimiter = findDelimiter(text);
  const opening: Row[] = [];
  eachRow(text, delimiter, (row) => opening.push(row), openingRows);
  const usualWidth = opening.at(-1)?.cells.length ?? 0;
  const start = opening.findIndex((row) => isData(row, usualWidth) && !namesLabels(row, opening));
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

function checkedLabel(label: string, line: number, isUnicode: boolean): string {
  if (isUnicode || /^\p{ASCII}*$/u.test(label)) return label;
  return refuse(`Line ${line} has a label in an unknown code page: save the file as UTF-8`);
}

const missingValue = /^(|\?|-|na|n\/a|#n\/a|nan|null|none)$/i;
const isName = (cell: string) => !looksNumeric(cell) && !missingValue.test(cell);

function isData({ cells }: Row, usualWidth: number): boolean {
  const numbers = cells.filter(looksNumeric);
  // pandas numbers the columns that have no name.
  const isNumbering = numbers.length > 2 && numbers.every((cell, at) => cell === String(at));
  if (isNumbering || /^#(\s|$)/.test(cells[0]!)) return false;
  // A sample with a faulty cell must be refused, and not skipped as if it were a title.
  const mostOtherCells = cells.length === usualWidth ? usualWidth - 1 : (cells.length - 1) / 2;
  return cells.length > 1 && cells.length - numbers.length <= mostOtherCells;
}

/** Whether a row heads the labels' column. A word that recurs in it, as Y does among N, is a label. */
function namesLabels(row: Row, rows: Row[]): boolean {
  const column = namedLabelColumn(row.cells);
  if (column === undefined) return false;
  return !rows.some((other) => other !== row && other.cells[column] === row.cells[column]);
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
