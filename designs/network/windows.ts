import { axisOffsets, indexMap, sequence, sizeOf } from './shape.ts';

/** How a convolution or a pool slides along one spatial axis. */
export interface WindowAxis {
  length: number;
  kernel: number;
  stride: number;
  dilation: number;
  padBefore: number;
  padAfter: number;
  /** How many windows there are. */
  positions: number;
}

/** The windows of a convolution. Each holds its taps channel by channel. */
export interface Windows {
  channels: number;
  axes: readonly WindowAxis[];
}

/** Where each tap of each window lies along an axis: below 0 or past its length in the padding. */
export function tapCoordinates(axis: WindowAxis): number[][] {
  return sequence(axis.positions, -axis.padBefore, axis.stride).map((start) =>
    sequence(axis.kernel, start, axis.dilation),
  );
}

/**
 * The im2col map: for each window, channel and tap in that order, the index into a channels-first
 * image, or -1 in the padding.
 */
export function windowMap(channels: number, axes: readonly WindowAxis[]): Int32Array {
  const [channelOffsets, ...spatialOffsets] = axisOffsets([
    channels,
    ...axes.map((axis) => axis.length),
  ]);
  let windows = [[channelOffsets!]];
  for (const [index, axis] of axes.entries()) {
    const taps = tapCoordinates(axis).map((coordinates) =>
      coordinates.map((coordinate) => spatialOffsets[index]![coordinate] ?? -Infinity),
    );
    windows = windows.flatMap((window) => taps.map((offsets) => [...window, offsets]));
  }
  const width = channels * sizeOf(axes.map((axis) => axis.kernel));
  const map = new Int32Array(windows.length * width);
  windows.forEach((window, position) => map.set(indexMap(window), position * width));
  return map;
}

/** Picks `map`'s elements out of each sample, `first` further on. Padding is 0. */
export function gatherSamples(
  source: Float64Array,
  samples: number,
  map: Int32Array,
  first = 0,
): Float64Array {
  const result = new Float64Array(samples * map.length);
  const sampleSize = Math.floor(source.length / samples);
  for (let sample = 0, next = 0; sample < samples; sample++) {
    const start = sample * sampleSize + first;
    for (let index = 0; index < map.length; index++, next++) {
      if (map[index]! >= 0) result[next] = source[start + map[index]!]!;
    }
  }
  return result;
}
