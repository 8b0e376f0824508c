import { arithmeticOf, type Arithmetic } from './arithmetic.ts';
import type { SystolicParameters } from '../parameters.ts';

/** What the hardware and its compiler must agree on. */
export interface Architecture {
  parameters: SystolicParameters;
  arithmetic: Arithmetic;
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
  return {
    parameters,
    arithmetic,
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
