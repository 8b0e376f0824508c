import type { Dataset } from './datasets/array.ts';
import { type Matrix, zeroMatrix } from './dense.ts';
import { type Shape, sizeOf } from './shape.ts';

/** A dataset's value x becomes (x / divisor - mean) / std. */
export interface Preprocessing {
  divisor?: number | undefined;
  normalize?: { mean: number | number[]; std: number | number[] } | undefined;
}

export function defaultDivisor(holdsBytes: boolean, modelTakesIntegers: boolean): number {
  return holdsBytes && !modelTakesIntegers ? 255 : 1;
}

/**
 * How many neighbouring values share a channel: channels are the first axis of a sample, or else
 * its last. Undefined if neither has that many.
 */
export function channelStride(channels: number, ...shapes: Shape[]): number | undefined {
  if (channels === 1) return 1;
  const shape = shapes.find((each) => each[0] === channels || each.at(-1) === channels);
  if (!shape) return undefined;
  return shape[0] === channels ? sizeOf(shape.slice(1)) : 1;
}

/** Returns a function that gives the chosen samples as a model's inputs, a row each. */
export function inputsOf(
  dataset: Dataset,
  model: { inputShape: Shape; takesIntegers: boolean },
  { divisor, normalize }: Preprocessing,
): (samples: readonly number[]) => Matrix {
  const { values, shape } = dataset;
  const size = sizeOf(shape);
  const scale = divisor ?? defaultDivisor(values instanceof Uint8Array, model.takesIntegers);
  const perValue = (setting: number | number[]) => {
    const channels = [setting].flat();
    const stride = channelStride(channels.length, model.inputShape, shape)!;
    const at = (index: number) => channels[Math.floor(index / stride) % channels.length]!;
    return Float64Array.from({ length: size }, (_, index) => at(index));
  };
  const [mean, std] = [perValue(normalize?.mean ?? 0), perValue(normalize?.std ?? 1)];
  return (samples) => {
    const inputs = zeroMatrix(samples.length, size);
    for (const [row, sample] of samples.entries()) {
      for (let index = 0; index < size; index++) {
        const value = values[sample * size + index]! / scale;
        inputs.values[row * size + index] = (value - mean[index]!) / std[index]!;
      }
    }
    return inputs;
  };
}
