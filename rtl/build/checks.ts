import { RtlError } from '../error.ts';
import { reservedNames } from '../ir/names.ts';

/** A width, or `signed(width)`. */
export type Shape = number | { readonly width: number; readonly signed: boolean };

export function signed(width: number): Shape {
  return { width, signed: true };
}

export function resolveShape(shape: Shape, what: string): { width: number; signed: boolean } {
  const { width, signed } = typeof shape === 'number' ? { width: shape, signed: false } : shape;
  checkInteger(width, `The width of ${what}`, 1);
  return { width, signed };
}

export function checkInteger(value: number, what: string, least: number, most = Infinity): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new RtlError(`${what} must be an integer ${range}, not ${value}`);
}

export function checkChoice<Choice extends string>(
  value: Choice,
  what: string,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value)) return value;
  throw new RtlError(`${what} must be one of ${choices.join(', ')}, not ${value}`);
}

export function checkName(name: string): string {
  if (/^[A-Za-z]\w*$/.test(name)) return name;
  throw new RtlError(`A name is a letter, then letters, digits or _, not ${JSON.stringify(name)}`);
}

/** Modules and ports keep their names in Verilog, where inner names can give way. */
export function checkPublicName(name: string): string {
  if (!reservedNames.has(name)) return checkName(name);
  throw new RtlError(`A module or port cannot be named clk, rst or a Verilog keyword: ${name}`);
}
