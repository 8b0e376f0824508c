import { CsvError, parse } from 'csv-parse/sync';
import { decodeText } from '../explore/sweep/document.ts';
import { refuse } from './network/refuse.ts';

export interface Row {
  line: number;
  cells: string[];
}

/** Where a file holds several, the later ones are more likely to be inside its cells. */
const delimiters = ['\t', ';', '|', ',', ' '];
/** The layout and the decimal mark are judged from this many rows. */
export const openingRows = 200;

export function textOf(bytes: Uint8Array): { text: string; isUnicode: boolean } {
  // DOS ends a file with the character SUB.
  const tidy = (text: string) => text.replace(/\r\n?/g, '\n').replace(/\cZ$/, '');
  try {
    return { text: tidy(decodeText(bytes)), isUnicode: true };
  } catch {
    // Numbers are the same in every code page, so it matters only to labels.
    return { text: tidy(new TextDecoder('latin1').decode(bytes)), isUnicode: false };
  }
}

/** The first delimiter that most lines with digits hold outside quotes. */
export function findDelimiter(text: string): string {
  const lines = text
    .split('\n', openingRows)
    .filter((line) => /\d/.test(line))
    .map((line) => line.trim().replace(/"[^"]*"/g, ''));
  const counts = delimiters.map((each) => lines.filter((line) => line.includes(each)).length);
  return delimiters.find((_, index) => counts[index]! > Math.max(...counts) / 2) ?? ',';
}

/** Visits the rows that hold anything, without their trailing empty cells. */
export function eachRow(
  text: string,
  delimiter: string,
  visit: (row: Row) => void,
  most = Infinity,
) {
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
