import { InputError, mapOrRefuse, quote } from '../../../common/input-error.ts';
import { at } from './assemble.ts';
import { decode, type OpcodeSet } from './encoding.ts';
import {
  type Arithmetic,
  fileOfAccess,
  filesOf,
  IMMEDIATE_FRACTION_BITS,
  type Instruction,
  isUnary,
} from './instruction.ts';
import { faultsOf } from './legality.ts';

export function hexOf(word: number): string {
  return word.toString(16).toUpperCase().padStart(8, '0');
}

/** Reads one word a line, or throws `InputError`. */
export function readHex(text: string): number[] {
  const words = mapOrRefuse(text.split(/\r\n?|\n/), (line, index) => {
    const digits = /^(?:(?:0x)?([\da-f]{8}))?$/i.exec(line.trim());
    if (!digits)
      throw InputError.at(`line ${index + 1}`, `expected 8 hex digits, found ${quote(line)}`);
    return digits[1] ? [parseInt(digits[1], 16)] : [];
  }).flat();
  if (words.length === 0) throw InputError.at('', 'the program has no instructions');
  return words;
}

const labelAt = (address: number) => `L${address}`;

function arithmeticText(instruction: Arithmetic): string {
  const { operation, mode, immediate } = instruction;
  const files = filesOf(instruction);
  const name = (field: keyof typeof files) => `${files[field]}${instruction[field]}`;
  if (immediate !== undefined) {
    const value = immediate / 2 ** IMMEDIATE_FRACTION_BITS;
    return `${operation}.${mode.replace('s', 'i')} ${name('rd')}, ${name('rs2')}, ${value}`;
  }
  const sources = isUnary(instruction) ? name('rs1') : `${name('rs1')}, ${name('rs2')}`;
  return `${operation}.${mode} ${name('rd')}, ${sources}`;
}

function textOf(instruction: Instruction, address: number): string {
  switch (instruction.kind) {
    case 'arithmetic':
      return `  ${arithmeticText(instruction)}`;
    case 'load':
    case 'store': {
      const { kind, mode, register, base } = instruction;
      return `  ${kind === 'load' ? 'ld' : 'st'}.${mode} ${fileOfAccess(mode)}${register}, ${base}`;
    }
    case 'branch': {
      const { comparison, rs1, rs2, offset } = instruction;
      return `${comparison} s${rs1}, s${rs2}, ${labelAt(address + offset)}`;
    }
    case 'pstart':
      return `pstart ${instruction.length}`;
    case 'tstart':
      return `tstart ${instruction.action}`;
    default:
      return instruction.kind;
  }
}

/** Text that assembles to the same words. Throws `InputError` if they are no legal program. */
export function disassemble(words: readonly number[], set: OpcodeSet = 'head'): string {
  const placeOf = (address: number) => `word ${address + 1} (${hexOf(words[address]!)})`;
  const program = mapOrRefuse(words, (word, address) =>
    at(placeOf(address), () => decode(word, set)),
  );
  const { errors } = faultsOf(program, set);
  if (errors.length > 0) {
    throw new InputError(
      errors.map(({ address, message }) => ({ field: placeOf(address), message })),
    );
  }
  const targets = new Set(
    program.flatMap((each, address) => (each.kind === 'branch' ? [address + each.offset] : [])),
  );
  const label = (address: number) => (targets.has(address) ? [`${labelAt(address)}:`] : []);
  return [
    ...program.flatMap((instruction, address) => [...label(address), textOf(instruction, address)]),
    ...label(program.length),
  ].join('\n');
}
