import { fromPlanes, toPlanes, type Simulator } from '../../rtl/index.ts';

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
  readonly #period: number;
  readonly #tape: Uint32Array;
  readonly #planes: Uint32Array;

  constructor(
    private readonly simulator: Simulator,
    private readonly port: RowPort,
    grid: LaneGrid,
    length: number,
    fill: (values: Uint32Array, count: number, position: number) => void,
  ) {
    const { size, width } = port;
    this.#period = Math.ceil(grid.rows / 32);
    this.#tape = new Uint32Array(length * size * width * this.#period);
    this.#planes = new Uint32Array(size * width * simulator.planeWords);
    const repeated = new Uint32Array(32 * this.#period);
    const values = repeated.subarray(0, grid.rows);
    for (let slot = 0; slot < length * size; slot++) {
      fill(values, Math.floor(slot / size), slot % size);
      for (let lane = grid.rows; lane < 32; lane++) repeated[lane] = repeated[lane - grid.rows]!;
      toPlanes(repeated, width, this.#tape, slot * width * this.#period);
    }
  }

  poke(count: number): void {
    const [tape, planes, period] = [this.#tape, this.#planes, this.#period];
    const { planeWords } = this.simulator;
    let from = count * this.port.size * this.port.width * period;
    for (let to = 0; to < planes.length; to += planeWords, from += period) {
      for (let word = 0; word < planeWords; word++) {
        planes[to + word] = tape[from + (word & (period - 1))]!;
      }
    }
    this.simulator.pokePlanes(this.port.name, planes);
  }
}

/** Drives a port whose values depend on the lane's grid column. */
export class ColumnDriver {
  readonly #planes: Uint32Array;

  constructor(
    private readonly simulator: Simulator,
    private readonly port: RowPort,
    private readonly grid: LaneGrid,
  ) {
    this.#planes = new Uint32Array(port.size * port.width * simulator.planeWords);
  }

  poke(valueAt: (position: number, gridColumn: number) => number): void {
    const { size, width, name } = this.port;
    const { rows, columns } = this.grid;
    const { planeWords } = this.simulator;
    const planes = this.#planes.fill(0);
    const span = Math.min(rows, 32);
    for (let position = 0; position < size; position++) {
      for (let lane = 0; lane < rows * columns; lane += span) {
        const value = valueAt(position, Math.floor(lane / rows));
        const mask = (-1 >>> (32 - span)) << (lane % 32);
        let at = position * width * planeWords + (lane >> 5);
        for (let bit = 0; bit < width; bit++, at += planeWords) {
          planes[at]! |= mask & -((value >>> bit) & 1);
        }
      }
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
