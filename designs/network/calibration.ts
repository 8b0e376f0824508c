import type { Backend, DenseLayer } from './dense.ts';
import { floatReference } from './reference.ts';

interface Int8Scales {
  inputScale: number;
  weightScale: number;
  /** Outputs have the scale `inputScale × weightScale × 2^shift`. */
  shift: number;
}

const calibrationCounts = { first: 256, perClass: 12 };
const largestInt8 = 127;
const sigmoidInputScale = 1 / 16;

function largestMagnitude(values: Float64Array, atLeast = 0): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), atLeast);
}

/** The first samples, and the first few of every class, as a dataset may be sorted by label. */
export function calibrationSamples(labels: readonly string[]): number[] {
  const met = new Map<string, number>();
  return labels.flatMap((label, sample) => {
    const before = met.get(label) ?? 0;
    met.set(label, before + 1);
    return sample < calibrationCounts.first || before < calibrationCounts.perClass ? sample : [];
  });
}

/** The float reference, which also widens each layer's `range` to what it meets. */
export const calibrating: Backend = (layer, inputs) => {
  const outputs = floatReference(layer, inputs);
  layer.range = {
    input: largestMagnitude(inputs.values, layer.range?.input),
    output: largestMagnitude(outputs.values, layer.range?.output),
  };
  return outputs;
};

/**
 * Symmetric scales, one per tensor. The chip rescales only by a shift, so the weights' scale takes
 * up the rest: an output then has the very scale that the next layer's input needs.
 */
export function int8Scales({ name, range, weights, activation }: DenseLayer): Int8Scales {
  if (!range) throw new Error(`Layer "${name}" has not been calibrated`);
  const scaleFor = (largest: number) => (largest || 1) / largestInt8;
  const inputScale = scaleFor(range.input);
  const finestSumScale = inputScale * scaleFor(largestMagnitude(weights.values));
  const outputScale =
    activation === 'sigmoid' ? sigmoidInputScale : Math.max(scaleFor(range.output), finestSumScale);
  const shift = Math.min(Math.max(Math.floor(Math.log2(outputScale / finestSumScale)), 0), 31);
  return { inputScale, weightScale: outputScale / (inputScale * 2 ** shift), shift };
}
