import Table from 'cli-table3';
import { StepFailure } from '../explore/point/failure.ts';

/** Returns a tool's or a library's figure, or fails the step if it is missing or out of range. */
export function checked(
  what: string,
  value: number | undefined,
  least: number,
  most: number,
  unit: string,
): number {
  if (value === undefined || Number.isNaN(value)) {
    throw new StepFailure('tool', `${what} is missing`);
  }
  if (value < least || value > most) {
    throw new StepFailure(
      'tool',
      `${what}, ${value} ${unit}, is implausible: expected ${least} to ${most}. Check the PDK's units.`,
    );
  }
  return value;
}

/** The analyser computes in single precision, so further digits would be noise. */
export function rounded(value: number): number {
  return Number(value.toPrecision(6));
}

/** A plain-text table of a heading and rows: names on the left, numbers on the right. */
export function table([head = [], ...rows]: string[][]): string {
  const text = new Table({
    head,
    colAligns: head.map((_, column) => (column === 0 ? 'left' : 'right')),
    style: { head: [], border: [], compact: true },
  });
  text.push(...rows);
  return `${text.toString()}\n`;
}
