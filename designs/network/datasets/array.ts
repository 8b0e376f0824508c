import { isIntegerType, type NumberType } from '../binary.ts';
import { refuse } from '../refuse.ts';
import { type Shape, sizeOf } from '../shape.ts';

const datasetLimits = { values: 2 ** 26, samples: 1_000_000, classes: 10_000, label: 100 };

/** An array as a file holds it. */
export type StoredArray = NumberArray | { shape: Shape; type: 'text'; at(index: number): string };

export interface NumberArray {
  shape: Shape;
  type: NumberType;
  at(index: number): number;
  /** The file's own bytes, if they are the values in order. */
  bytes?: Uint8Array;
}

export interface Dataset {
  /** Of one sample. */
  shape: Shape;
  /** Sample after sample. Bytes are pixels, which a workload scales to 0..1. */
  values: Uint8Array | Float32Array;
  labels: string[];
  /** What was decided in reading it, for the user to check. */
  notes: string[];
}

export function checkSize(samples: number, values: number): void {
  if (samples > datasetLimits.samples || values > datasetLimits.values) {
    refuse(
      `A dataset may hold ${datasetLimits.samples} samples and ${datasetLimits.values} values in all`,
    );
  }
}

export function datasetOf(samples: StoredArray, labels: StoredArray, notes: string[]): Dataset {
  const [count = 0, ...shape] = samples.shape;
  if (samples.type === 'text') refuse('The samples must be numbers, not text');
  if (count * sizeOf(shape) === 0) refuse('The dataset holds no samples');
  checkSize(count, count * sizeOf(shape));
  if (labels.shape[0] !== count) {
    refuse(`The dataset has ${count} samples but ${labels.shape[0] ?? 0} labels`);
  }
  const values = valuesOf(samples);
  return { shape: shape.length > 0 ? shape : [1], values, labels: labelsOf(labels), notes };
}

function valuesOf(samples: NumberArray): Dataset['values'] {
  if (samples.bytes) return new Uint8Array(samples.bytes);
  const size = sizeOf(samples.shape);
  const values = samples.type === 'uint8' ? new Uint8Array(size) : new Float32Array(size);
  let [lowest, highest] = [Infinity, -Infinity];
  for (let index = 0; index < size; index++) {
    values[index] = samples.at(index);
    const value = values[index]!;
    if (!Number.isFinite(value)) {
      const sample = Math.floor(index / sizeOf(samples.shape.slice(1))) + 1;
      refuse(`Sample ${sample} holds ${samples.at(index)}: values must be finite in float32`);
    }
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  // Tables and NumPy's default integers lose the fact that pixels were bytes.
  const spansBytes = isIntegerType(samples.type) && lowest === 0 && highest === 255;
  return spansBytes && values instanceof Float32Array ? new Uint8Array(values) : values;
}

function labelsOf(array: StoredArray): string[] {
  const [count = 0, ...shape] = array.shape;
  const width = sizeOf(shape);
  const labels = Array.from({ length: count }, (_, sample) => {
    const label = width === 1 ? array.at(sample) : oneHotClass(array, sample, width);
    if (typeof label === 'number' && !Number.isInteger(label)) {
      refuse(`Sample ${sample + 1} has the label ${label}: labels are whole numbers or names`);
    }
    if (String(label).length > datasetLimits.label || /[\p{Cc}\p{Cs}]/u.test(String(label))) {
      refuse(
        `Sample ${sample + 1} needs a label of at most ${datasetLimits.label} characters, none of them control characters`,
      );
    }
    return String(label).normalize();
  });
  if (new Set(labels).size > datasetLimits.classes) {
    refuse(`A dataset may have ${datasetLimits.classes} different labels`);
  }
  return labels;
}

function oneHotClass(array: StoredArray, sample: number, width: number): number {
  const row = Array.from({ length: width }, (_, column) => array.at(sample * width + column));
  if (!row.includes(1) || row.filter((value) => value !== 0).length !== 1) {
    refuse(`Sample ${sample + 1} has ${width} labels, which are not one-hot`);
  }
  return row.indexOf(1);
}
