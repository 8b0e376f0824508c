import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { withBuiltIns } from '../../explore/sweep/spelling.ts';
import { artifactUrl, type NamedFile, uploadNameSchema } from '../../explore/sweep/upload.ts';
import type { WorkloadUploads } from '../family.ts';
import { builtInDatasets, builtInModels } from '../network/built-in.ts';
import { type DatasetFacts, misfits, type ModelFacts } from '../network/fit.ts';
import { defaultDivisor } from '../network/inputs.ts';
import type { SystolicParameters } from './parameters.ts';

const perChannel = (value: z.ZodNumber) => z.union([value, z.array(value).min(1)]);

export const workloadSchema = z
  .strictObject({
    model: withBuiltIns(uploadNameSchema, builtInModels.keys())
      .default('mnist-mlp')
      .describe('An ONNX classifier: mnist-mlp, mnist-cnn, an upload, or a path for the CLI'),
    dataset: withBuiltIns(uploadNameSchema, builtInDatasets.keys())
      .default('mnist')
      .describe('The labelled samples: mnist, an upload, or a path for the CLI'),
    samples: z
      .int()
      .min(1)
      .optional()
      .describe("How many of the dataset's samples to run, from the first (default: all)"),
    divisor: z
      .number()
      .positive()
      .optional()
      .describe('What values are first divided by (default: 255 for bytes, otherwise 1)'),
    normalize: z
      .strictObject({ mean: perChannel(z.number()), std: perChannel(z.number().positive()) })
      .optional()
      .describe('Inputs then become (x - mean) / std; each a number, or one for each channel'),
    digests: z
      .partialRecord(z.enum(['model', 'dataset']), z.string())
      .optional()
      .describe('The uploads that a point runs on. Submission fills them in, or checks them'),
  })
  .overwrite((workload) => ({
    ...workload,
    samples: workload.samples ?? builtInDatasets.get(workload.dataset)?.facts.samples,
    normalize: workload.normalize ?? builtInModels.get(workload.model)?.normalize,
  }));

export type Workload = z.output<typeof workloadSchema>;

export function workloadFiles({ model, dataset, digests }: Workload): Record<string, URL> {
  return {
    model: digests?.model ? artifactUrl(digests.model) : builtInModels.get(model)!.file,
    ...(digests?.dataset
      ? { dataset: artifactUrl(digests.dataset) }
      : builtInDatasets.get(dataset)!.files),
  };
}

interface Files {
  [setting: string]: NamedFile;
  model: NamedFile<ModelFacts>;
  dataset: NamedFile<DatasetFacts>;
}

export const workloadUploads: WorkloadUploads<SystolicParameters, Workload> = {
  settings: { model: 'model', dataset: 'dataset' },

  bind(workload, files: Files) {
    const { model, dataset } = files;
    const problems = misfits(model.facts, dataset.facts, workload);
    for (const [setting, digest] of Object.entries(workload.digests ?? {})) {
      const file = files[setting]!;
      if (digest === file.digest) continue;
      problems.push({ field: `digests.${setting}`, message: `is not that of ${file.name} now` });
    }
    if (problems.length > 0) {
      const pair = `(${model.name} on ${dataset.name})`;
      throw new InputError(
        problems.map(({ field, message }) => ({
          field: `workload.${field}`,
          message: `${message} ${pair}`,
        })),
      );
    }
    const hasUploads = Boolean(model.digest ?? dataset.digest);
    return {
      ...workload,
      samples: workload.samples ?? dataset.facts.samples,
      divisor: workload.divisor ?? defaultDivisor(dataset.facts.bytes, model.facts.takes_integers),
      ...(hasUploads && { digests: { model: model.digest, dataset: dataset.digest } }),
    };
  },

  check({ lmul_layers = [] }, { model }: Files) {
    const count = model.facts.layers.length;
    const missing = lmul_layers.find((index) => index >= count);
    if (missing === undefined) return;
    throw InputError.at(
      'parameters.lmul_layers',
      `must be among the layers of ${model.name}, 0 to ${count - 1} (got ${missing})`,
    );
  },
};
