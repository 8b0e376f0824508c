/** Pieces from which the programs' assembly text is put together. */
import { IMMEDIATE_FRACTION_BITS, type Length } from '../isa/instruction.ts';
import type { FixedFormat } from '../parameters.ts';

type Lines = (string | string[])[];

export function lines(...parts: Lines): string {
  return parts.flat().join('\n');
}

export function packet(
  length: Length,
  { load = [], run = [], store = [] }: Partial<Record<'load' | 'run' | 'store', Lines>>,
): string {
  const indented = (section: Lines) => section.flat().map((line) => `  ${line}`);
  return lines(
    `pstart ${length}`,
    indented(load),
    'estart',
    indented(run),
    'eend',
    indented(store),
    'pend',
    '',
  );
}

export function once(...run: Lines): string {
  return packet('single', { run });
}

const RADIX = 2 ** IMMEDIATE_FRACTION_BITS;
/** The smallest immediate. Loops count in it, so that their counters need few integer bits. */
export const TICK = 1 / RADIX;

/** Builds a number from immediates, digit by digit from the lowest, since S registers cannot load. */
export function constant(
  register: string,
  value: number,
  { fraction_bits }: FixedFormat,
): string[] {
  const quarterings = Math.abs(value) < 8 ? 0 : Math.floor(Math.log2(Math.abs(value)) / 2);
  const places = Math.ceil(fraction_bits / IMMEDIATE_FRACTION_BITS);
  const digits: number[] = [];
  for (let rest = Math.abs(value) / 4 ** quarterings; digits.length < places && rest > 0;) {
    const digit = Math.floor(rest * RADIX) / RADIX;
    digits.unshift(Math.sign(value) * digit);
    rest = (rest - digit) * RADIX;
  }
  const [lowest = 0, ...higher] = digits;
  return [
    `add.is ${register}, s0, ${lowest} // ${register} = ${Number(value.toPrecision(7))}`,
    ...higher.flatMap((digit) => [
      `mul.is ${register}, ${register}, ${TICK}`,
      ...(digit === 0 ? [] : [`add.is ${register}, ${register}, ${digit}`]),
    ]),
    ...Array<string>(quarterings).fill(`mul.is ${register}, ${register}, 4`),
  ];
}

/** Sets a counter for `turns` ticks, or for as many as the format can count. */
export function counter(register: string, turns: number, format: FixedFormat): string[] {
  return constant(register, Math.min(turns * TICK, 2 ** format.integer_bits - 1), format);
}
