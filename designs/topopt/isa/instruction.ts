/** The instruction set: its codes, its sizes, and instructions as data. */
import { vectorNames } from '../memory-map.ts';

export const registerCounts = { v: 4, x: 8, s: 16 } as const;
export type RegisterFile = keyof typeof registerCounts;

/** From `pstart` to `pend`, both included. */
export const PACKET_WORDS = 64;
/** The instruction memory. */
export const PROGRAM_WORDS = 1024;
export const IMMEDIATE_FRACTION_BITS = 7;

export const formatCodes = { r: 0, s: 1, o: 2, b: 3 } as const;

/** The `head` opcodes, which the processor runs. */
// prettier-ignore
export const opcodes = {
  add: 8, sub: 9, max: 10, min: 11, abs: 12, nez: 13, mul: 16, mac: 17, red: 19, div: 32,
} as const;
export type Operation = keyof typeof opcodes;

export const operandModes = { vv: 0, xv: 4, xx: 5, sv: 8, sx: 9, ss: 10, kv: 12 } as const;
export type OperandMode = keyof typeof operandModes;

// prettier-ignore
export const accessModes = {
  elem: 2, edn1: 4, edn2: 5, fcn: 6, sel: 7, dof: 8, fdof: 9, vec: 12,
} as const;
export type AccessMode = keyof typeof accessModes;

/** A base's code is its place in this list. */
export const bases = [...vectorNames, 'uart'] as const;
type Base = (typeof bases)[number];

export const controlModes = { packet: 1, exec: 2, timer: 4 } as const;

// prettier-ignore
export const lengths = {
  ndof: 0, single: 2, double: 3, nelemvec: 4, nelemdof: 5, nelemstep: 6,
} as const;
export type Length = keyof typeof lengths;

export const timerActions = { clear: 0, run: 2 } as const;

export const comparisons = { beq: 0, bne: 1, blt: 2, bge: 3 } as const;
export type Comparison = keyof typeof comparisons;

export interface Arithmetic {
  kind: 'arithmetic';
  operation: Operation;
  mode: OperandMode;
  rd: number;
  rs1: number;
  rs2: number;
  /** In 128ths. It takes the place of `rs1`, which is then 0. */
  immediate?: number;
}

export interface Access {
  kind: 'load' | 'store';
  mode: AccessMode;
  register: number;
  base: Base;
}

interface Branch {
  kind: 'branch';
  comparison: Comparison;
  rs1: number;
  rs2: number;
  /** In words, from the branch itself. */
  offset: number;
}

export type Instruction =
  | Arithmetic
  | Access
  | Branch
  | { kind: 'pstart'; length: Length }
  | { kind: 'tstart'; action: keyof typeof timerActions }
  | { kind: 'estart' | 'eend' | 'pend' | 'tend' };

/** A program ends on a taken branch to itself. */
export const halt: Branch = { kind: 'branch', comparison: 'beq', rs1: 0, rs2: 0, offset: 0 };

/** Whether `rs2` goes unread. */
export function isUnary({ operation, mode }: Pick<Arithmetic, 'operation' | 'mode'>): boolean {
  return operation === 'abs' || operation === 'nez' || mode === 'kv';
}

/** Whether it is the `mac` that sums over a whole packet into an S register. */
export function isScalarMac({ operation, mode }: Pick<Arithmetic, 'operation' | 'mode'>): boolean {
  return operation === 'mac' && mode !== 'kv';
}

/** The register file that each field of an arithmetic instruction names. */
export function filesOf(
  instruction: Pick<Arithmetic, 'operation' | 'mode'>,
): Record<'rd' | 'rs1' | 'rs2', RegisterFile> {
  const { operation, mode } = instruction;
  const [rs1, rs2] = (mode === 'kv' ? 'vv' : mode).split('') as [RegisterFile, RegisterFile];
  if (operation === 'red') return { rd: mode === 'vv' ? 'x' : 's', rs1, rs2 };
  return { rd: isScalarMac(instruction) ? 's' : rs2, rs1, rs2 };
}

export function fileOfAccess(mode: AccessMode): RegisterFile {
  return mode === 'vec' || mode === 'dof' || mode === 'fdof' ? 'v' : 'x';
}

/** Why an instruction or a word is not one of the set. */
export class IllegalInstruction extends Error {
  override readonly name = 'IllegalInstruction';
}
