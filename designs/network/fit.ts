import type { InputProblem } from '../../common/input-error.ts';
import type { Dataset } from './datasets/array.ts';
import { channelStride, type Preprocessing } from './inputs.ts';
import type { Classifier, Operation } from './network.ts';
import { describeShape, sameShape, type Shape, sizeOf } from './shape.ts';

/** What is known of a model without reading it again. */
export interface ModelFacts {
  input: Shape;
  takes_integers: boolean;
  classes: string[];
  /** What the chip runs, in order, each with its inputs × outputs. */
  layers: string[];
  /** What the host computes. */
  host: string[];
}

export interface DatasetFacts {
  samples: number;
  shape: Shape;
  bytes: boolean;
  /** The labels that occur. */
  classes: string[];
}

export function modelFacts(model: Classifier): ModelFacts {
  const described = (onChip: boolean) =>
    model.operations.filter(({ layers }) => layers.length > 0 === onChip).map(describeOperation);
  return {
    input: model.inputShape,
    takes_integers: model.takesIntegers,
    classes: model.classes,
    layers: described(true),
    host: [...new Set(described(false))],
  };
}

function describeOperation({ operator, name, layers }: Operation): string {
  const node = `${operator} "${name}"`;
  if (!layers[0]) return node;
  const { weights, activation } = layers[0];
  const groups = layers.length > 1 ? `${layers.length} groups of ` : '';
  const fused = activation === 'none' ? '' : `, ${activation}`;
  return `${node}: ${groups}${weights.rows}×${weights.columns}${fused}`;
}

export function datasetFacts({ shape, values, labels }: Dataset): DatasetFacts {
  const classes = [...new Set(labels)].sort(new Intl.Collator('en', { numeric: true }).compare);
  return { samples: labels.length, shape, bytes: values instanceof Uint8Array, classes };
}

function listed(labels: string[]): string {
  const quoted = labels.slice(0, 12).map((label) => JSON.stringify(label));
  return quoted.join(', ') + (labels.length > quoted.length ? ', …' : '');
}

/** Why a workload cannot run this model on this dataset. Fields are the workload's. */
export function misfits(
  model: ModelFacts,
  dataset: DatasetFacts,
  { samples, normalize }: Preprocessing & { samples?: number | undefined },
): InputProblem[] {
  const problems: InputProblem[] = [];
  const report = (field: string, message: string) => problems.push({ field, message });

  const longAxes = (shape: Shape) => shape.filter((length) => length !== 1);
  const [wanted, given] = [longAxes(model.input), longAxes(dataset.shape)];
  const sameSize = sizeOf(wanted) === sizeOf(given);
  if (!sameShape(wanted, given) && !(sameSize && Math.min(wanted.length, given.length) === 1)) {
    report(
      'dataset',
      `its samples have the shape ${describeShape(dataset.shape)}, ` +
        `but the model takes ${describeShape(model.input)}` +
        (sameSize ? ": save them with their axes in the model's order" : ''),
    );
  }

  const known = new Set(model.classes);
  const strangers = dataset.classes.filter((label) => !known.has(label));
  if (strangers.length > 0) {
    report(
      'dataset',
      `it has the labels ${listed(strangers)}, but the model's classes are ${listed(model.classes)}`,
    );
  }

  if (samples !== undefined && samples > dataset.samples) {
    report('samples', `must be at most ${dataset.samples}, the dataset's size (got ${samples})`);
  }

  for (const [key, setting] of Object.entries(normalize ?? {})) {
    const channels = [setting].flat().length;
    if (channelStride(channels, model.input, dataset.shape) !== undefined) continue;
    report(
      `normalize.${key}`,
      `must be one number, or one for each channel of ${describeShape(model.input)} (got ${channels})`,
    );
  }
  return problems;
}
