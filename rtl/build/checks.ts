import { checkOptions, refuse, show } from '../arguments.ts';
import { RtlError } from '../error.ts';
import { reservedNames } from '../ir/names.ts';
import { suggestionFor } from '../suggestions.ts';

/** A width, or `signed(width)`. */
export type Shape = number | { readonly width: number; readonly signed: boolean };

export function signed(width: number): Shape {
  checkInteger(width, 'The width of signed', 1);
  return { width, signed: true };
}

export function resolveShape(shape: Shape, what: string): { width: number; signed: boolean } {
  if (typeof shape === 'number') {
    checkInteger(shape, `The width of ${what}`, 1);
    return { width: shape, signed: false };
  }
  if (!('width' in Object(shape))) {
    refuse(`The shape of ${what}`, 'a width, signed(width), a struct or an arrayOf', shape);
  }
  const { width, signed }: { width: number; signed?: unknown } = shape;
  checkInteger(width, `The width of ${what}`, 1);
  if (signed === undefined) checkOptions(shape, ['width', 'signed'], `The shape of ${what}`);
  return { width, signed: Boolean(signed) };
}

export function checkInteger(value: number, what: string, least: number, most = Infinity): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new RtlError(`${what} must be an integer ${range}, not ${show(value)}`);
}

export function checkChoice<Choice extends string>(
  value: Choice,
  what: string,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value)) return value;
  const given = typeof value === 'string' ? value : show(value);
  throw new RtlError(
    `${what} must be one of ${choices.join(', ')}, not ${given}${suggestionFor(value, choices)}`,
  );
}

export function checkName(name: string): string {
  if (typeof name === 'string' && /^[A-Za-z]\w*$/.test(name)) return name;
  throw new RtlError(`A name is a letter, then letters, digits or _, not ${show(name)}`);
}

/** Modules and ports keep their names in Verilog, where inner names can give way. */
export function checkPublicName(name: string): string {
  if (!reservedNames.has(name)) return checkName(name);
  throw new RtlError(`A module or port cannot be named clk, rst or a Verilog keyword: ${name}`);
}
