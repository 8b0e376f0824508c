import { arithmeticOf, type Arithmetic } from './arithmetic.ts';
import { lanesOf } from './dimensions.ts';
import type { SystolicParameters } from '../parameters.ts';

/** What the hardware and its compiler must agree on. */
export interface Architecture {
  parameters: SystolicParameters;
  arithmetic: Arithmetic;
  /** The array has `size` rows and this many columns. */
  columns: number;
  /** How many values a row of each port holds. */
  lanes: Record<'weights' | 'inputs' | 'results', number>;
  /** Whether partial sums leave the array for accumulator banks, as in all dataflows but `os`. */
  banked: boolean;
  /** A bank's `batch` words are addressed in tiles of `size`. */
  bankTiles: number;
  /** Whether the activation units are pipelined: wherever they would set the clock otherwise. */
  stagedActivation: boolean;
  /** Cycles from `emit` to the result. */
  activationLatency: number;
}

export function architectureOf(parameters: SystolicParameters): Architecture {
  const arithmetic = arithmeticOf(parameters);
  const stagedActivation = parameters.pipeline !== 'none' || parameters.multiplier === 'int8';
  const lanes = lanesOf(parameters);
  return {
    parameters,
    arithmetic,
    columns: lanes.results,
    lanes,
    banked: parameters.dataflow !== 'os',
    bankTiles: Math.ceil(parameters.batch / parameters.size),
    stagedActivation,
    activationLatency: 1 + (stagedActivation ? arithmetic.activation.stages : 1),
  };
}

/**
 * How many cycles after the top row a row of PEs needs its operand, to meet the sum from above. The
 * top row has nothing to add to, and hands its product down in one cycle.
 */
export function rowLag({ arithmetic }: Architecture, row: number): number {
  return row === 0 ? 0 : 1 + (row - 1) * arithmetic.adderLatency;
}

/** How many cycles after the first PE of a banked dataflow another one uses a streamed row. */
export function elementLag(architecture: Architecture, row: number, column: number): number {
  return rowLag(architecture, row) + (architecture.parameters.dataflow === 'dip' ? 0 : column);
}

/** The lag of the last PE. */
export function crossingOf(architecture: Architecture): number {
  return elementLag(architecture, architecture.parameters.size - 1, architecture.columns - 1);
}

/** Cycles from a row's `stream` until its sums stand at the banks. */
export function transitOf(architecture: Architecture): number {
  const { productLatency, adderLatency } = architecture.arithmetic;
  return 1 + crossingOf(architecture) + productLatency + adderLatency;
}

/**
 * Cycles from one tile to the next, when `length` rows stream past each. A load must wait until the
 * last PE is done with the tile or, with `overlap`, has taken it from its spare register. And no sum
 * may be read before it is written.
 */
export function tilePeriod(architecture: Architecture, length: number): number {
  const { size, overlap } = architecture.parameters;
  const reload = crossingOf(architecture) + size;
  const period = overlap ? Math.max(reload, length) : reload + length;
  return Math.max(period, architecture.arithmetic.adderLatency + 1);
}

/** Cycles from the last `stream` of an output-stationary job to its first `drain`. */
export function settlingOf({ parameters, columns, arithmetic }: Architecture): number {
  return parameters.size + columns + arithmetic.productLatency;
}
