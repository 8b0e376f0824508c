/** What crosses the chip's input ports, as bit planes for the engine. */
import { toWordPlanes, type Feed, type StimulusChunk } from '../../../rtl/internal.ts';

export const wordLanes = 32;

/** A port that carries a row of `size` values, each `width` bits wide. */
export interface RowPort {
  name: string;
  size: number;
  width: number;
}

/** The rows that one port takes in some lanes during a job. They are packed a chunk at a time. */
export interface PortStimulus extends Pick<Feed, 'port' | 'lanes' | 'cycles'> {
  pack(firstRow: number, endRow: number): Uint32Array;
}

/** Sets `lanes` values from `values[at]` on: each lane's at one position of the `count`th row. */
export type Fill = (
  values: Uint32Array,
  at: number,
  lanes: number,
  count: number,
  position: number,
) => void;

/** Packs the rows for a word of lanes, or for one lane that stands for all. */
export function packRows({ size, width }: RowPort, fill: Fill, lanes: 1 | 32 = wordLanes) {
  return (firstRow: number, endRow: number): Uint32Array => {
    const rows = new Uint32Array((endRow - firstRow) * size * width);
    const values = new Uint32Array(size * lanes);
    for (let count = firstRow; count < endRow; count++) {
      for (let position = 0; position < size; position++) {
        fill(values, position * lanes, lanes, count, position);
      }
      let at = (count - firstRow) * size * width;
      if (lanes > 1) {
        toWordPlanes(values, width, rows, at);
        continue;
      }
      for (let position = 0; position < size; position++) {
        for (let bit = 0; bit < width; bit++) rows[at++] = -((values[position]! >>> bit) & 1);
      }
    }
    return rows;
  };
}

/** At 512 lanes, a port's rows and captures then take up to 8 MiB a chunk. */
const portBitsPerReel = 2 ** 17;

export function chunkLength({ size, width }: RowPort): number {
  return Math.ceil(portBitsPerReel / (size * width));
}

/** Cuts `cycles` cycles of stimuli into chunks of `length`. */
export function* chunksOf(
  stimuli: readonly PortStimulus[],
  cycles: number,
  length: number,
): Generator<StimulusChunk> {
  const rowsDone = stimuli.map(() => 0);
  for (let start = 0; start < cycles; start += length) {
    const feeds = stimuli.flatMap((stimulus, at) => {
      const first = rowsDone[at]!;
      let end = first;
      while (end < stimulus.cycles.length && stimulus.cycles[end]! < start + length) end++;
      rowsDone[at] = end;
      if (end === first) return [];
      const { port, lanes } = stimulus;
      const entering = stimulus.cycles.subarray(first, end).map((cycle) => cycle - start);
      return { port, lanes, rows: stimulus.pack(first, end), cycles: entering };
    });
    yield { cycles: Math.min(length, cycles - start), feeds };
  }
}

const mostKeptBytes = 64 * 2 ** 20;

/** Keeps packed rows for the passes that need them again. */
export class PackedRows {
  readonly #kept = new Map<string, Uint32Array>();
  #bytes = 0;

  /** `pack`, remembered under a key that tells all that its rows depend on. */
  remembering(key: string, pack: PortStimulus['pack']): PortStimulus['pack'] {
    return (firstRow, endRow) => {
      const part = `${key} ${firstRow} ${endRow}`;
      let rows = this.#kept.get(part);
      if (rows) return rows;
      rows = pack(firstRow, endRow);
      this.#bytes += rows.byteLength;
      if (this.#bytes > mostKeptBytes) {
        this.#kept.clear();
        this.#bytes = rows.byteLength;
      }
      this.#kept.set(part, rows);
      return rows;
    };
  }
}
