/**
 * A design as straight-line code over vectors, each of which holds one bit of every lane. Nothing
 * here depends on the vectors' length or on the target: a backend translates it one to one.
 */
import type { GateKind } from '../../gates/network.ts';

/** A routine's parameter, which points at vectors, and a number of vectors past it. */
export interface Address {
  readonly base: number;
  readonly offset: number;
}

/** An instance's registers, memories and working values. Registers are overwritten in place. */
export const frameBase = 0;
/** Its input ports follow, each pointing at wherever the driver keeps its value. */
export const firstInputBase = 1;

export function past({ base, offset }: Address, vectors: number): Address {
  return { base, offset: offset + vectors };
}

/**
 * Values are numbered by the position of the instruction that makes them. From `if` to `end` is
 * skipped when the operand is 0 in all lanes, and the values made there are not used afterwards.
 */
export type Instruction =
  | { readonly op: GateKind | 'not' | 'zero'; readonly operands: readonly number[] }
  | { readonly op: 'load'; readonly operands: readonly []; readonly address: Address }
  | { readonly op: 'store'; readonly operands: readonly [number]; readonly address: Address }
  | { readonly op: 'if'; readonly operands: readonly [number] }
  | { readonly op: 'end'; readonly operands: readonly [] }
  | Call;

/** Whether it computes its value from its operands alone, which it has. */
export function isGate({ op, operands }: Instruction): boolean {
  return operands.length > 0 && op !== 'store' && op !== 'if';
}

export interface Call {
  readonly op: 'call';
  readonly operands: readonly [];
  readonly routine: Routine;
  readonly args: readonly Address[];
}

export interface Code {
  readonly kind: 'code';
  readonly parameters: number;
  readonly body: readonly Instruction[];
}

/**
 * Takes pointers to the words, the address, the enable and the data, and moves data in the enabled
 * lanes. After the last word come one that stays 0 and one that is never read, for reads and for
 * writes past the end.
 */
export interface MemoryAccess {
  readonly kind: 'read' | 'write';
  readonly width: number;
  readonly depth: number;
}
export const spareWords = 2;

export type Routine = Code | MemoryAccess;

/** Computes outputs that depend on the same inputs. */
interface Phase {
  readonly inputs: readonly number[];
  /** The phases that must have run, whose results this one reuses. */
  readonly after: readonly number[];
  readonly code: Code;
}

/** A word in the frame whose bits are the same in every lane. */
export interface Constant {
  readonly offset: number;
  readonly width: number;
  readonly value: bigint;
}

/** One compiled module. */
export interface Program {
  readonly frameSize: number;
  /** The part of the frame that is words of memories, few of which a cycle touches. */
  readonly memorySize: number;
  readonly inputs: readonly Address[];
  /** An output without a phase is a register or an input, and is read in place. */
  readonly outputs: readonly { readonly address: Address; readonly phase?: number }[];
  readonly phases: readonly Phase[];
  /** Computes the next state and writes the memories. It runs after every phase. */
  readonly edge: Code;
  readonly resetValues: readonly Constant[];
  readonly romWords: readonly Constant[];
}
