/** The loops of a tiling, walked: a step is the jobs of one `compute` command. */
import { sequence, sizeOf } from '../../../network/shape.ts';
import type { Architecture } from '../../hardware/architecture.ts';
import { chunkCount, chunkOf, stripCount, stripOf } from './pieces.ts';
import type { Chunk, Strip } from './pieces.ts';
import type { TiledLayer, Tiling } from './tiling.ts';

/** Windows along the last axis, at one place in a group of images. A line is a window of one image. */
interface Run {
  firstImage: number;
  /** The band's first row of windows, and how many it has. */
  bandStart: number;
  bandHeight: number;
  /** The run's first window: among those of an image, and as a word of the band. */
  position: number;
  word: number;
}

export interface Step {
  layer: TiledLayer;
  parts: Record<'rows' | 'columns', number>;
  /** With `run`, its lines are that run's. */
  rows: Strip;
  run?: Run | undefined;
  columns: Strip;
  chunk: Chunk;
}

export function* stepsOf(architecture: Architecture, { choice, layers }: Tiling): Generator<Step> {
  const { outer, group } = choice;
  const inner = outer === 'rows' ? 'columns' : 'rows';
  const outerParts = layers[0]!.parts[outer];
  for (let start = 0; start < outerParts; start += group) {
    for (const layer of layers) {
      for (let passing = 0; passing < layer.parts[inner]; passing++) {
        for (let kept = start; kept < Math.min(start + group, outerParts); kept++) {
          const [rows, columns] = outer === 'rows' ? [kept, passing] : [passing, kept];
          yield* stepsOfParts(architecture, layer, { rows, columns });
        }
      }
    }
  }
}

function* stepsOfParts(
  architecture: Architecture,
  layer: TiledLayer,
  parts: Step['parts'],
): Generator<Step> {
  const columns = stripOf(layer.columns, parts.columns);
  const { bands } = layer;
  if (!bands) {
    const rows = stripOf(layer.rows, parts.rows);
    for (let chunk = 0; chunk < chunkCount(layer); chunk++) {
      yield { layer, parts, rows, columns, chunk: chunkOf(layer, chunk) };
    }
    return;
  }
  const lanes = architecture.lanes.inputs;
  const { axes, pitches, height, count } = bands;
  const bandStart = (parts.rows % count) * height;
  const bandHeight = Math.min(height, axes[0]!.positions - bandStart);
  const band = { firstImage: Math.floor(parts.rows / count) * lanes, bandStart, bandHeight };
  const positions = axes.map((axis) => axis.positions).with(0, bandHeight);
  const side = { ...layer.rows, lines: positions.at(-1)! * lanes };
  const chunk = chunkOf(layer, 0);
  for (const first of sequence(sizeOf(positions.slice(0, -1)), 0, positions.at(-1))) {
    const word = coordinatesOf(first, positions).reduce(
      (sum, at, axis) => sum + at * axes[axis]!.stride * pitches[axis]!,
      0,
    );
    const run = { ...band, position: bandStart * sizeOf(positions.slice(1)) + first, word };
    for (let strip = 0; strip < stripCount(side); strip++) {
      yield { layer, parts, rows: stripOf(side, strip), run, columns, chunk };
    }
  }
}

/** Where the `index`th element of a row-major tensor lies. */
export function coordinatesOf(index: number, shape: readonly number[]): number[] {
  return shape.map((length, axis) => Math.floor(index / sizeOf(shape.slice(axis + 1))) % length);
}
