import { z } from 'zod';
import type { Grid } from './memory-map.ts';

const MOST_WORD_BITS = 64;

export const parametersSchema = z
  .strictObject({
    pes: z
      .literal([6, 8, 12, 24])
      .default(8)
      .describe('Processing elements: also the lanes of an X register and the vectors of a V slot'),
    integer_bits: z.int().min(3).max(31).default(15).describe('Integer bits, the sign aside'),
    fraction_bits: z.int().min(7).max(56).default(38).describe('Fraction bits'),
    divider: z
      .enum(['pipelined', 'shared', 'iterative'])
      .default('pipelined')
      .describe('A pipelined divider in each PE, one shared by all, or iteration in each PE'),
    threads: z.literal([1, 2]).default(2).describe('Two threads overlap memory and execution'),
  })
  .superRefine((format, context) => {
    if (wordBits(format) <= MOST_WORD_BITS) return;
    context.addIssue({
      code: 'custom',
      path: ['fraction_bits'],
      message: `makes a word of ${wordBits(format)} bits with integer_bits and the sign; the most is ${MOST_WORD_BITS}`,
    });
  });
export type TopoptParameters = z.output<typeof parametersSchema>;

/** One processor. The grid is built in: it sizes the memory and the index generators. */
export type Machine = TopoptParameters & { grid: Grid };

export interface FixedFormat {
  integer_bits: number;
  fraction_bits: number;
}

export function wordBits({ integer_bits, fraction_bits }: FixedFormat): number {
  return 1 + integer_bits + fraction_bits;
}
