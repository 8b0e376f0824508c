import { checkCount, checkText } from '../arguments.ts';
import { checkInteger } from '../build/checks.ts';
import { bitIndex, checkWire, concat, pack, sized, type Value, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { bitCount } from '../ir/bits.ts';

/** The field names in a pattern, so that TypeScript knows them. */
type Letters<Pattern extends string, Found extends string = never> = string extends Pattern
  ? string
  : Pattern extends `${infer First}${infer Rest}`
    ? Letters<Rest, First extends '0' | '1' | '?' | '_' | ' ' ? Found : Found | First>
    : Found;

/**
 * Compares a wire with a pattern, most significant bit first. `0` and `1` must match, `?` is any
 * bit, and the bits under a letter make up that letter's field. Spaces and `_` only separate.
 */
export function matchBits<Pattern extends string>(
  wire: Wire,
  pattern: Pattern,
): { matches: Wire; fields: Record<Letters<Pattern>, Wire> } {
  checkWire(wire, 'What matchBits matches');
  checkText(pattern, 'A pattern');
  const symbols = pattern.replace(/[ _]/g, '');
  if (!/^[01?A-Za-z]*$/.test(symbols) || symbols.length !== wire.width) {
    throw new RtlError(
      `A pattern for ${bitCount(wire.width)} takes as many of 0, 1, ? and letters, unlike ${JSON.stringify(pattern)}`,
    );
  }
  const where = (wanted: string) =>
    BigInt(`0b${Array.from(symbols, (symbol) => Number(wanted.includes(symbol))).join('')}`);
  const bits = wire.split().reverse();
  const fields = [...new Set(symbols.match(/[A-Za-z]/g))].map((letter) => [
    letter,
    concat(...bits.filter((_, at) => symbols[at] === letter)),
  ]);
  return {
    matches: wire.asUnsigned().and(where('01')).eq(where('1')),
    fields: Object.fromEntries(fields) as Record<Letters<Pattern>, Wire>,
  };
}

/** `wire` with bits `high` down to `low` replaced by `value`. */
export function replaceBits(wire: Wire, high: number, low: number, value: Value): Wire {
  checkCount(arguments.length, 4, 'replaceBits');
  const { width } = checkWire(wire, 'What replaceBits changes').slice(high, low);
  [high, low] = [bitIndex(wire, high), bitIndex(wire, low)];
  const replaced = pack([
    ...(low > 0 ? [wire.slice(low - 1, 0)] : []),
    sized(wire.graph, value, width, `The value for bits ${high} to ${low}`),
    ...(high < wire.width - 1 ? [wire.slice(wire.width - 1, high + 1)] : []),
  ]);
  return wire.signed ? replaced.asSigned() : replaced;
}

/** Parts of the given widths, most significant first: the inverse of `concat`. */
export function chop<Widths extends number[]>(
  wire: Wire,
  ...widths: Widths
): { [Part in keyof Widths]: Wire } {
  checkWire(wire, 'What is chopped');
  for (const width of widths) checkInteger(width, 'The width of a part', 1);
  let end = widths.reduce((sum, width) => sum + width, 0);
  if (end !== wire.width)
    throw new RtlError(`The parts of ${bitCount(wire.width)} cannot add up to ${end}`);
  return widths.map((width) => wire.slice(end - 1, (end -= width))) as {
    [Part in keyof Widths]: Wire;
  };
}
