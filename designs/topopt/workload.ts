import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { artifactUrl, uploadNameSchema } from '../../explore/sweep/upload.ts';
import type { WorkloadUploads } from '../family.ts';
import { type Grid, memoryWords } from './memory-map.ts';
import type { TopoptParameters } from './parameters.ts';
import { fittingLoadScale } from './problem.ts';

const kernels = ['state-operator', 'inner-product', 'density-filter', 'solve', 'optimize'] as const;
export type Kernel = (typeof kernels)[number];

const MOST_MEMORY_WORDS = 2 ** 20;
const LEAST_LOAD_SCALE = 2 ** -16;

const gridSchema = z
  .tuple([z.int().min(2), z.int().min(2), z.int().min(2)], {
    error: 'must be the three counts of elements along x, y and z, such as [6, 4, 4]',
  })
  .refine((grid) => grid.every((count) => count % 2 === 0), {
    error:
      'must have even counts, because each row of the eight memory banks holds a 2×2×2 block of elements',
    abort: true,
  })
  .refine((grid) => memoryWords(grid) <= MOST_MEMORY_WORDS, {
    error: `must fit in ${MOST_MEMORY_WORDS.toLocaleString('en')} words of memory, as [32, 32, 30] does`,
  });

export const workloadSchema = z
  .strictObject({
    kernel: z.enum(kernels).optional().describe('A built-in program (default: state-operator)'),
    program: uploadNameSchema
      .optional()
      .describe("In place of a kernel, a user's assembly: an upload, or a path for the CLI"),
    grid: gridSchema
      .default((): Grid => [4, 4, 4])
      .describe('Elements along x, y and z, each even'),
    load_scale: z
      .number()
      .min(LEAST_LOAD_SCALE)
      .max(1)
      .optional()
      .describe(
        'Scales the load, to keep numbers in range (default: 1, or less on a flexible grid)',
      ),
    digests: z
      .strictObject({ program: z.string() })
      .optional()
      .describe('The upload that a point runs. Submission fills it in, or checks it'),
  })
  .refine(({ kernel, program }) => kernel === undefined || program === undefined, {
    path: ['program'],
    error: 'takes the place of kernel: give one or the other',
  })
  .overwrite(({ load_scale, ...workload }) => {
    if (workload.program !== undefined) return { ...workload, load_scale: load_scale ?? 1 };
    const { kernel = 'state-operator', grid } = workload;
    if (kernel !== 'solve' && kernel !== 'optimize') return { ...workload, kernel };
    return {
      ...workload,
      load_scale: load_scale ?? Math.max(LEAST_LOAD_SCALE, fittingLoadScale(grid)),
    };
  });
export type TopoptWorkload = z.output<typeof workloadSchema>;

export function workloadFiles({ digests }: TopoptWorkload): Record<string, URL> {
  return digests ? { program: artifactUrl(digests.program) } : {};
}

export const workloadUploads: WorkloadUploads<TopoptParameters, TopoptWorkload> = {
  settings: { program: 'program' },

  bind(workload, { program }) {
    if (workload.digests && workload.digests.program !== program?.digest) {
      throw InputError.at(
        'workload.digests.program',
        `is not that of ${program?.name ?? 'a program'} now`,
      );
    }
    return program ? { ...workload, digests: { program: program.digest! } } : workload;
  },
};
