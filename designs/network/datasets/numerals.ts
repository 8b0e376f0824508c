/** Reads a cell as a number, or gives NaN. */
type NumeralReader = (cell: string) => number;

const numberLike = /^[-+−]?(?=.*\d)[\d.,'’\s]+(e[-+]?\d+)?$/i;
const thousandsOrFraction = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

export function looksNumeric(cell: string): boolean {
  return cell.length < 400 && numberLike.test(cell);
}

/** The decimal mark that a number gives away: none for 12, nor for 1,234. */
function decimalMarkOf(cell: string): string | undefined {
  if (!looksNumeric(cell) || thousandsOrFraction.test(cell)) return undefined;
  const [last, before] = (cell.match(/[.,]/g) ?? []).reverse();
  if (last === undefined || last !== before) return last;
  return last === '.' ? ',' : '.';
}

/**
 * Reads numbers with the decimal mark that `cells` show. If they show none it is `usualMark`, and
 * the other mark is then not taken for a separator of thousands.
 */
export function numeralReader(cells: string[], usualMark: string) {
  const shown = cells.map(decimalMarkOf).find(Boolean);
  const mark = shown ?? usualMark;
  const grouping = `['’\\s${shown === undefined ? '' : mark === '.' ? ',' : '.'}]`;
  const whole = `\\d+|[1-9]\\d{0,2}(${grouping}\\d{3})+`;
  const numeral = new RegExp(
    `^[-+−]?((${whole})([${mark}]\\d*)?|[${mark}]\\d+)(e[-+]?\\d+)?$`,
    'i',
  );
  const separators = new RegExp(grouping, 'g');
  const read: NumeralReader = (cell) => {
    if (/^\d+$/.test(cell)) return Number(cell);
    if (!numeral.test(cell)) return NaN;
    return Number(cell.replace(separators, '').replace(mark, '.').replace('−', '-'));
  };
  return { mark, read };
}
