/** How a layer is cut into the pieces that lie in the buffer, and how many words each takes. */
import { sizeOf, stridesOf } from '../../../network/shape.ts';
import type { WindowAxis, Windows } from '../../../network/windows.ts';
import { tilePeriod, type Architecture } from '../../hardware/architecture.ts';
import { tailCycles } from '../../hardware/buffered/job-timer.ts';
import { biasWords } from '../../hardware/dimensions.ts';
import type { Settings } from '../../hardware/instruction.ts';

/** All that the compiler knows of a layer. No schedule depends on a value. */
export interface LayerShape {
  rows: number;
  inputs: number;
  outputs: number;
  /** Whether a bias column follows the inputs. */
  ones: boolean;
  settings: Settings;
  windows?: Windows | undefined;
}

/** The rows or the columns of a layer's output: blocks of `length`, in strips of `blocks`. */
export interface Side {
  lines: number;
  length: number;
  blocks: number;
  /** A side that streams ends in a shorter block. One that lies across the array is padded. */
  streams: boolean;
}

/** Equally long blocks, from line `first` on. */
export interface Strip {
  first: number;
  length: number;
  blocks: number;
}

export function wholeBlocks({ lines, length, streams }: Omit<Side, 'blocks'>): number {
  return streams ? Math.floor(lines / length) : Math.ceil(lines / length);
}

export function stripCount(side: Side): number {
  const isRagged = side.streams && side.lines % side.length > 0;
  return Math.ceil(wholeBlocks(side) / side.blocks) + Number(isRagged);
}

export function stripOf(side: Side, index: number): Strip {
  const { lines, length, blocks } = side;
  const left = wholeBlocks(side) - index * blocks;
  if (left > 0) return { first: index * blocks * length, length, blocks: Math.min(left, blocks) };
  return { first: lines - (lines % length), length: lines % length, blocks: 1 };
}

/**
 * A convolution's inputs as they lie in the buffer, each once: a word is one pixel of as many images
 * as the array takes inputs. A band holds the image rows for `height` rows of windows, in the order
 * row, channel, column, with the padding.
 */
export interface Bands extends Windows {
  height: number;
  images: number;
  /** Of one group of images. */
  count: number;
  /** How many pixels the windows touch along each axis. */
  extents: number[];
  /** The words from one pixel to the next along each axis, and from one channel to the next. */
  pitches: number[];
  channelPitch: number;
}

function extentOf({ stride, kernel, dilation }: WindowAxis, positions: number): number {
  return (positions - 1) * stride + (kernel - 1) * dilation + 1;
}

export function positionsOf({ axes }: Windows): number {
  return sizeOf(axes.map((axis) => axis.positions));
}

export function bandsOf(windows: Windows, rows: number, height: number): Bands {
  const { channels, axes } = windows;
  const extents = axes.map((axis) => extentOf(axis, axis.positions));
  const [rowPitch, channelPitch, ...pitches] = stridesOf([1, channels, ...extents.slice(1)]);
  return {
    channels,
    axes,
    height,
    images: rows / positionsOf(windows),
    count: Math.ceil(axes[0]!.positions / height),
    extents,
    pitches: [rowPitch!, ...pitches],
    channelPitch: channelPitch!,
  };
}

/** The words of a band with so many rows of windows. */
export function bandWords({ axes, pitches }: Bands, height: number): number {
  return extentOf(axes[0]!, height) * pitches[0]!;
}

/** How a layer is cut. With `bands`, `rows` is one run of windows along their last axis. */
export interface Cut {
  shape: LayerShape;
  rows: Side;
  columns: Side;
  bands?: Bands | undefined;
  /** The terms that one command adds up, a multiple of `size`. */
  chunk: number;
  /** Whether the inputs are the last layer's results, still in the buffer; likewise the outputs. */
  keptInputs: boolean;
  keptOutputs: boolean;
}

/** Some terms of every sum: `terms` in all, of which `inputs` are stored. */
export interface Chunk {
  first: number;
  terms: number;
  inputs: number;
  finishes: boolean;
}

export function chunkCount({ shape, chunk }: Cut): number {
  return Math.ceil((shape.inputs + Number(shape.ones)) / chunk);
}

export function chunkOf({ shape, chunk }: Cut, index: number): Chunk {
  const first = index * chunk;
  const left = shape.inputs + Number(shape.ones) - first;
  return {
    first,
    terms: Math.min(left, chunk),
    inputs: Math.min(shape.inputs - first, chunk),
    finishes: left <= chunk,
  };
}

/** Whether a word of inputs holds `size` terms of one sample, rather than one term of many. */
export function spansTerms({ parameters: { dataflow } }: Architecture, cut: Cut): boolean {
  return dataflow === 'os' ? cut.keptInputs : dataflow !== 'is' && !cut.bands;
}

export const pieceKinds = ['weights', 'biases', 'inputs', 'outputs'] as const;
export type PieceKind = (typeof pieceKinds)[number];

/** The words of each kind that one job reads or writes, unless its inputs are windows. */
export function jobWords(
  architecture: Architecture,
  cut: Cut,
  block: Record<'rows' | 'columns', number>,
  chunk: Pick<Chunk, 'terms' | 'inputs'>,
): Record<PieceKind, number> {
  const { dataflow, size, multiplier } = architecture.parameters;
  const tiles = Math.ceil(chunk.terms / size);
  const biases = dataflow === 'is' ? block.columns : biasWords;
  return {
    weights: dataflow === 'os' ? chunk.terms : tiles * (dataflow === 'is' ? block.columns : size),
    biases: multiplier === 'int8' ? biases : 0,
    inputs: spansTerms(architecture, cut)
      ? Math.ceil(chunk.inputs / size) * block.rows
      : chunk.inputs,
    outputs: dataflow === 'is' ? block.columns : block.rows,
  };
}

/** Cycles from tile to tile. The transposer needs `size` cycles to run empty, unless it never does. */
export function periodOf(architecture: Architecture, cut: Cut, length: number): number {
  const { dataflow, size } = architecture.parameters;
  const period = tilePeriod(architecture, length);
  const transposes = cut.bands && dataflow !== 'is';
  return transposes && period > length ? Math.max(period, length + size) : period;
}

/** The cycles that the sequencer spends on one job that streams `length` rows past each tile. */
export function jobCycles(architecture: Architecture, cut: Cut, length: number, chunk: Chunk) {
  const { size } = architecture.parameters;
  const ends = 1 + tailCycles(architecture, chunk.finishes);
  if (!architecture.banked) return ends + (cut.keptInputs ? size : 0) + chunk.terms;
  const earlierTiles = Math.ceil(chunk.terms / size) - 1;
  return ends + earlierTiles * periodOf(architecture, cut, length) + size + length;
}
