import type { Simulator } from '../../rtl/index.ts';
import { fromPlanes, toPlanes } from '../../rtl/internal.ts';

/**
 * Lanes as a grid of jobs: those of one grid column share their weights, and those of one grid row
 * their inputs. So each value is turned into bit planes once, and not once for every lane.
 */
export interface LaneGrid {
  /** A power of two, so that the rows repeat word by word. */
  rows: number;
  columns: number;
}

/** The grid that covers the blocks in the fewest passes. */
export function gridFor(lanes: number, rowBlocks: number, columnBlocks: number): LaneGrid {
  const passes = ({ rows, columns }: LaneGrid) =>
    Math.ceil(rowBlocks / rows) * Math.ceil(columnBlocks / columns);
  let best = { rows: 1, columns: lanes };
  for (let rows = 2; rows <= lanes; rows *= 2) {
    const grid = { rows, columns: Math.floor(lanes / rows) };
    if (passes(grid) <= passes(best)) best = grid;
  }
  return best;
}

/** A port that carries a row of `size` values, each `width` bits wide. */
export interface RowPort {
  name: string;
  size: number;
  width: number;
}

/** Drives a port whose values depend on the lane's grid row, from a tape that is packed once. */
export class RowTape {
  /** The values of each grid row, position by position, transposed 32 at a time. */
  readonly #tape: Uint32Array;
  readonly #planes: Uint32Array;

  constructor(
    private readonly simulator: Simulator,
    private readonly port: RowPort,
    private readonly grid: LaneGrid,
    length: number,
    valueAt: (count: number, position: number, gridRow: number) => number,
  ) {
    const { size, width } = port;
    this.#tape = new Uint32Array(Math.ceil((length * size * grid.rows) / 32) * width);
    this.#planes = new Uint32Array(size * width * simulator.planeWords);
    const values = new Uint32Array(32);
    let at = 0;
    const pack = () => toPlanes(values, width, this.#tape, ((at - 1) >> 5) * width);
    for (let count = 0; count < length; count++) {
      for (let position = 0; position < size; position++) {
        for (let gridRow = 0; gridRow < grid.rows; gridRow++) {
          values[at++ & 31] = valueAt(count, position, gridRow);
          if ((at & 31) === 0) pack();
        }
      }
    }
    pack();
  }

  poke(count: number): void {
    const tape = this.#tape;
    const planes = this.#planes;
    const { size, width, name } = this.port;
    const { rows } = this.grid;
    const { planeWords } = this.simulator;
    const mask = rows < 32 ? (1 << rows) - 1 : -1;
    // A product with this repeats the rows' bits all through a word.
    const repeater = (0xffffffff / (mask >>> 0)) | 0;
    for (let position = 0; position < size; position++) {
      for (let word = 0; word < planeWords; word++) {
        const at = (count * size + position) * rows + ((32 * word) & (rows - 1));
        const from = (at >> 5) * width;
        let to = position * width * planeWords + word;
        for (let bit = 0; bit < width; bit++, to += planeWords) {
          planes[to] = Math.imul((tape[from + bit]! >> at) & mask, repeater);
        }
      }
    }
    this.simulator.pokePlanes(name, planes);
  }
}

/** Drives a port whose values depend on the lane's grid column. */
export class ColumnDriver {
  readonly #values: Uint32Array;
  readonly #planes: Uint32Array;

  constructor(
    private readonly simulator: Simulator,
    private readonly port: RowPort,
    private readonly grid: LaneGrid,
  ) {
    this.#values = new Uint32Array(simulator.lanes);
    this.#planes = new Uint32Array(port.size * port.width * simulator.planeWords);
  }

  poke(valueAt: (position: number, gridColumn: number) => number): void {
    const { size, width, name } = this.port;
    const { rows, columns } = this.grid;
    const { planeWords } = this.simulator;
    const planes = this.#planes;
    const values = this.#values;
    for (let position = 0; position < size; position++) {
      for (let column = 0, lane = 0; column < columns; column++) {
        const value = valueAt(position, column);
        for (let row = 0; row < rows; row++) values[lane++] = value;
      }
      toPlanes(values, width, planes, position * width * planeWords);
    }
    this.simulator.pokePlanes(name, planes);
  }
}

/** Calls `take` with every value of an output port in every lane of the grid. */
export function readGrid(
  simulator: Simulator,
  { name, size, width }: RowPort,
  { rows, columns }: LaneGrid,
  take: (value: number, position: number, gridRow: number, gridColumn: number) => void,
): void {
  const planes = simulator.peekPlanes(name);
  const values = new Uint32Array(simulator.lanes);
  for (let position = 0; position < size; position++) {
    fromPlanes(planes, width, values, position * width * simulator.planeWords);
    for (let lane = 0; lane < rows * columns; lane++) {
      take(values[lane]!, position, lane % rows, Math.floor(lane / rows));
    }
  }
}
