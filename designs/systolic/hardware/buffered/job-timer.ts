/** When a job does what. These signals lead the array by `readLatency` cycles. */
import { mux, type Builder, type Wire } from '../../../../rtl/index.ts';
import { bitsToCount } from '../../../float/datapath.ts';
import { settlingOf, transitOf, type Architecture } from '../architecture.ts';
import type { ComputeFields } from './command.ts';

/** A cycle to find a word's address, and one to read it. */
export const readLatency = 2;

export type Command = Record<keyof ComputeFields, Wire>;

export interface Burst {
  active: Wire;
  index: Wire;
  /** The last active cycle. */
  ends: Wire;
}

/** Active from the cycle after `start` until `index` is `last`. A start may come in that last cycle. */
export function burst(m: Builder, name: string, start: Wire, last: Wire | number): Burst {
  const width = typeof last === 'number' ? bitsToCount(last + 1) : last.width;
  const active = m.register(name, 1, { reset: 0 });
  const index = m.register(`${name}_index`, width, { enable: start.or(active) });
  const ends = active.and(index.eq(last));
  active.assign(start.or(active.and(ends.not())));
  index.assign(mux(start, 0, index.addWrap(1)));
  return { active, index, ends };
}

/** The cycles from a job's last streamed row until its results, or else its sums, are written. */
export function tailCycles(architecture: Architecture, finishes: boolean): number {
  const { banked, arithmetic, parameters, activationLatency } = architecture;
  const results = finishes ? activationLatency : 0;
  if (banked) return readLatency + transitOf(architecture) + arithmetic.adderLatency - 1 + results;
  return readLatency + (finishes ? settlingOf(architecture) + parameters.size - 1 + results : 0);
}

export interface JobTimer {
  /** The stationary rows of a tile. In `os`, the lead that the transposer needs. */
  load: Burst;
  stream: Burst;
  /** The cycles before the first of each. */
  startsLoad: Wire;
  startsStream: Wire;
  /** Of the rows that stream now. */
  accumulates: Wire;
  emits: Wire;
  /** The cycle after which no more weights are loaded or streamed. */
  hasWeights: Wire;
  tail: Burst;
}

/** `setup` is a job's first cycle. */
export function jobTimer(
  m: Builder,
  architecture: Architecture,
  command: Command,
  setup: Wire,
): JobTimer {
  const timer = (architecture.banked ? tiled : untiled)(m, architecture, command, setup);
  const [long, short] = [true, false].map((it) => tailCycles(architecture, it) - 1);
  const last = mux(command.finishes, m.constant(long!, bitsToCount(long! + 1)), short!);
  return { ...timer, tail: burst(m, 'tail', timer.stream.ends.and(timer.isLast), last) };
}

function tiled(m: Builder, { parameters }: Architecture, command: Command, setup: Wire) {
  const startsLoad = m.wire('starts_load', 1);
  const tile = m.register('tile', command.lastTile.width, { enable: startsLoad });
  tile.assign(mux(setup, 0, tile.addWrap(1)));
  const isLastTile = tile.eq(command.lastTile);
  const period = burst(m, 'period', startsLoad, command.lastCycle);
  startsLoad.assign(setup.or(period.ends.and(isLastTile.not())));
  const load = burst(m, 'load', startsLoad, parameters.size - 1);
  // With `overlap`, rows still stream while `tile` names the next one.
  const ofStream = (name: string, value: Wire) => m.delay(name, value, { enable: load.ends });
  const isLast = ofStream('streams_last', isLastTile);
  return {
    load,
    stream: burst(m, 'stream', load.ends, command.lastRow),
    startsLoad,
    startsStream: load.ends,
    accumulates: ofStream('accumulates', tile.any().or(command.continues)),
    emits: isLast.and(command.finishes),
    hasWeights: load.ends.and(isLastTile),
    isLast,
  };
}

function untiled(m: Builder, { parameters }: Architecture, command: Command, setup: Wire) {
  const startsLoad = setup.and(command.transposed);
  const load = burst(m, 'lead', startsLoad, parameters.size - 1);
  const startsStream = mux(command.transposed, load.ends, setup);
  const stream = burst(m, 'stream', startsStream, command.lastRow);
  const never = m.constant(0, 1);
  return {
    load,
    stream,
    startsLoad,
    startsStream,
    accumulates: never,
    emits: never,
    hasWeights: stream.ends,
    isLast: never.not(),
  };
}
