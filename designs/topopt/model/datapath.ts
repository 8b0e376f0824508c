import type { Operation } from '../isa/instruction.ts';

export type Elementwise = Exclude<Operation, 'mac' | 'red'>;

/** A running sum of products takes this many words, which start at 0. */
export const SUM_WORDS = 2;

/**
 * Arithmetic on one array of 64-bit words, which holds all of a machine's state. Operands are
 * places in that array. `aStep` is 1 to move through a along with b, or 0 to keep to one word.
 */
export interface Datapath<Words> {
  words: Words;
  /** The same storage, for moving words about whatever they are. */
  halves: Int32Array;
  elementwise: Record<
    Elementwise,
    (to: number, a: number, aStep: number, b: number, count: number) => void
  >;
  /** Adds `count` products to the running sum at `sum`. */
  accumulate(sum: number, a: number, aStep: number, b: number, count: number): void;
  /** Writes the running sum to `to`, and starts it afresh. */
  settle(to: number, sum: number): void;
  /** Writes an immediate, given in 128ths. */
  setImmediate(to: number, immediate: number): void;
  /** KE times the vector at `a`, which may be `to`, in the word order of a colour. */
  multiplyByStiffness(to: number, a: number, colour: number): void;
  /** Negative, zero or positive, as a − b. */
  compare(a: number, b: number): number;
}

/** The word in which a datapath counts its overflows. */
export const OVERFLOWS_AT = 0;
