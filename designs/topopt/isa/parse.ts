import { quote } from '../../../common/input-error.ts';
import {
  accessModes,
  type Arithmetic,
  bases,
  comparisons,
  fileOfAccess,
  filesOf,
  IllegalInstruction,
  IMMEDIATE_FRACTION_BITS,
  type Instruction,
  isUnary,
  lengths,
  opcodes,
  operandModes,
  type OperandMode,
  type Operation,
  registerCounts,
  type RegisterFile,
  timerActions,
} from './instruction.ts';
import { modesOf } from './legality.ts';

interface Surroundings {
  /** How many words ahead a label lies, if there is one of that name. */
  distanceTo(label: string): number | undefined;
  warn(message: string): void;
}

const IMMEDIATE_SCALE = 2 ** IMMEDIATE_FRACTION_BITS;
const IMMEDIATE_BOUND = 8;
const BRANCH_REACH = 2 ** 15;

const namesIn = <Name extends string>(codes: Record<Name, number>) => Object.keys(codes) as Name[];

function isIn<Name extends string>(codes: Record<Name, number>, name: string): name is Name {
  return Object.hasOwn(codes, name);
}

function expected(what: string, token: string | undefined): never {
  throw new IllegalInstruction(`expected ${what}, found ${quote(token)}`);
}

function oneOf<Name extends string>(names: readonly Name[], what: string, token?: string): Name {
  return names.find((name) => name === token) ?? expected(`${what} (${names.join(', ')})`, token);
}

function register(file: RegisterFile, token: string | undefined): number {
  const number = new RegExp(`^${file}(\\d+)$`).exec(token ?? '')?.[1];
  const last = registerCounts[file] - 1;
  if (!number || Number(number) > last)
    expected(`a register from ${file}0 to ${file}${last}`, token);
  return Number(number);
}

function immediate(token: string | undefined, surroundings: Surroundings): number {
  if (!/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/.test(token ?? '')) expected('a number', token);
  const steps = Math.floor(IMMEDIATE_SCALE * Number(token) + 0.5);
  const value = steps / IMMEDIATE_SCALE;
  if (value < -IMMEDIATE_BOUND || value >= IMMEDIATE_BOUND) {
    const highest = IMMEDIATE_BOUND - 1 / IMMEDIATE_SCALE;
    expected(`an immediate from ${-IMMEDIATE_BOUND} to ${highest}`, token);
  }
  if (steps === 0 && Number(token) !== 0) surroundings.warn(`${quote(token)} rounds to 0`);
  return steps;
}

function arithmetic(
  operation: Operation,
  suffix: string | undefined,
  operands: string[],
  surroundings: Surroundings,
): Arithmetic {
  const modes = modesOf(operation);
  const scalarModes = modes.filter((mode) => mode.startsWith('s') && !isUnary({ operation, mode }));
  const suffixes = [...modes, ...scalarModes.map((mode) => mode.replace('s', 'i'))];
  const written = oneOf(suffixes, `a mode of ${operation}`, suffix);
  const mode = written.replace('i', 's') as OperandMode;
  const files = filesOf({ operation, mode });
  const next = (field: keyof typeof files) => register(files[field], operands.shift());
  const head = { kind: 'arithmetic', operation, mode, rd: next('rd') } as const;
  if (isIn(operandModes, written)) {
    return { ...head, rs1: next('rs1'), rs2: isUnary(head) ? 0 : next('rs2') };
  }
  return {
    ...head,
    rs1: 0,
    rs2: next('rs2'),
    immediate: immediate(operands.shift(), surroundings),
  };
}

/** Takes the operands that it needs off the list. */
function instruction(
  mnemonic: string,
  operands: string[],
  surroundings: Surroundings,
): Instruction {
  const [name = '', suffix] = mnemonic.split(/\.(.*)/);
  if (isIn(opcodes, name)) return arithmetic(name, suffix, operands, surroundings);
  if (name === 'ld' || name === 'st') {
    const mode = oneOf(namesIn(accessModes), `a mode of ${name}`, suffix);
    return {
      kind: name === 'ld' ? 'load' : 'store',
      mode,
      register: register(fileOfAccess(mode), operands.shift()),
      base: oneOf(bases, 'a base', operands.shift()),
    };
  }
  if (isIn(comparisons, mnemonic)) {
    const [rs1, rs2] = [register('s', operands.shift()), register('s', operands.shift())];
    const label = operands.shift();
    const offset =
      surroundings.distanceTo(label ?? '') ?? expected('a label of this program', label);
    if (offset < -BRANCH_REACH || offset >= BRANCH_REACH) {
      expected(`a label within ${BRANCH_REACH} words`, label);
    }
    return { kind: 'branch', comparison: mnemonic, rs1, rs2, offset };
  }
  switch (mnemonic) {
    case 'pstart':
      return { kind: mnemonic, length: oneOf(namesIn(lengths), 'a length', operands.shift()) };
    case 'tstart':
      return {
        kind: mnemonic,
        action: oneOf(namesIn(timerActions), 'an action', operands.shift()),
      };
    case 'estart':
    case 'eend':
    case 'pend':
    case 'tend':
      return { kind: mnemonic };
    default:
      throw new IllegalInstruction(`there is no instruction ${quote(mnemonic)}`);
  }
}

/** Throws `IllegalInstruction`. */
export function parseInstruction(tokens: string[], surroundings: Surroundings): Instruction {
  const [mnemonic, ...operands] = tokens;
  const parsed = instruction(mnemonic!, operands, surroundings);
  if (operands.length > 0) surroundings.warn(`${quote(operands.join(' '))} is ignored`);
  return parsed;
}
