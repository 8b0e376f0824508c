import { IMMEDIATE_FRACTION_BITS } from '../isa/instruction.ts';
import { BANKS, ELEMENT_DOFS } from '../memory-map.ts';
import type { FixedFormat } from '../parameters.ts';
import { dot } from '../reference.ts';
import { stiffness } from '../stiffness.ts';
import type { Datapath } from './datapath.ts';

/** Float64 in place of the processor's arithmetic: the reference for a user's program. */
export function floatDatapath(format: FixedFormat, size: number): Datapath<Float64Array> {
  const words = new Float64Array(size);
  const matrices = Array.from({ length: BANKS }, (_, colour) =>
    stiffness(colour).map((row) => Float64Array.from(row)),
  );
  const each =
    (operation: (a: number, b: number) => number) =>
    (to: number, a: number, aStep: number, b: number, count: number) => {
      for (let n = 0; n < count; n++)
        words[to + n] = operation(words[a + n * aStep]!, words[b + n]!);
    };
  return {
    words,
    halves: new Int32Array(words.buffer),
    elementwise: {
      add: each((a, b) => a + b),
      sub: each((a, b) => a - b),
      max: each(Math.max),
      min: each(Math.min),
      abs: each(Math.abs),
      nez: each((a) => Number(a !== 0)),
      mul: each((a, b) => a * b),
      // Programs rely on 0 / 0 being 0, and on other divisions by 0 staying finite.
      div: each((a, b) => (b === 0 ? Math.sign(a) * 2 ** format.integer_bits : a / b)),
    },
    accumulate(sum, a, aStep, b, count) {
      let total = words[sum]!;
      for (let n = 0; n < count; n++) total += words[a + n * aStep]! * words[b + n]!;
      words[sum] = total;
    },
    settle(to, sum) {
      words[to] = words[sum]!;
      words[sum] = 0;
    },
    setImmediate: (to, immediate) => void (words[to] = immediate / 2 ** IMMEDIATE_FRACTION_BITS),
    multiplyByStiffness(to, a, colour) {
      const vector = words.slice(a, a + ELEMENT_DOFS);
      matrices[colour]!.forEach((row, index) => (words[to + index] = dot(row, vector)));
    },
    compare: (a, b) => words[a]! - words[b]!,
  };
}
