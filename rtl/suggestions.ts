import { didYouMean } from '../common/keywords.ts';

/** What PyRTL, Chisel, Amaranth and Verilog call our options and methods, in lower case without `_`. */
const otherNames: Record<string, string[]> = {
  reset: ['resetvalue', 'init', 'initial', 'addreset'],
  enable: ['en', 'ce', 'we'],
  width: ['bitwidth', 'bits', 'shape'],
  depth: ['addrwidth', 'size', 'words'],
  carryIn: ['cin', 'carry'],
  finalAdd: ['finaladder', 'adder', 'adderfunc'],
  register: ['reg'],
  constant: ['const'],
  memory: ['mem', 'memblock', 'ram'],
  rom: ['romblock'],
  when: ['if'],
  elseWhen: ['elif', 'elseif'],
  otherwise: ['else', 'default'],
  assign: ['set', 'connect', 'drive'],
  add: ['plus'],
  sub: ['minus', 'subtract'],
  mul: ['times', 'multiply'],
  not: ['invert'],
  eq: ['equals'],
  ne: ['neq'],
  le: ['lte'],
  ge: ['gte'],
  shl: ['shiftleft'],
  shr: ['shiftright'],
  extend: ['zeroextended', 'signextended', 'zeroextend', 'signextend', 'pad'],
};

/** The end of a message that refuses a name: `; did you mean reset?`, or nothing. */
export function suggestionFor(written: unknown, known: readonly string[]): string {
  if (typeof written !== 'string') return '';
  const bare = written.toLowerCase().replaceAll('_', '');
  const ours = known.find(
    (name) => Object.hasOwn(otherNames, name) && otherNames[name]!.includes(bare),
  );
  return ours ? `; did you mean ${ours}?` : didYouMean(written, known);
}
