import { z } from 'zod';
import { builtInDatasets, builtInModels } from '../network/built-in.ts';

const perChannel = (value: z.ZodNumber) => z.union([value, z.array(value).min(1)]);

export const workloadSchema = z
  .strictObject({
    model: z
      .enum([...builtInModels.keys()])
      .default('mnist-mlp')
      .describe('The network to run'),
    dataset: z
      .enum([...builtInDatasets.keys()])
      .default('mnist')
      .describe('The labelled samples to classify'),
    samples: z
      .int()
      .min(1)
      .max(10_000)
      .default(10_000)
      .describe("How many of the dataset's samples to run, from the first"),
    normalize: z
      .strictObject({ mean: perChannel(z.number()), std: perChannel(z.number().positive()) })
      .optional()
      .describe('Inputs become (x - mean) / std, after bytes are scaled to 0..1'),
  })
  .overwrite((workload) => ({
    ...workload,
    normalize: workload.normalize ?? builtInModels.get(workload.model)?.normalize,
  }));

export type Workload = z.output<typeof workloadSchema>;

export function workloadFiles(workload: Workload): Record<string, URL> {
  return {
    model: builtInModels.get(workload.model)!.file,
    ...builtInDatasets.get(workload.dataset)!.files,
  };
}
