/** Walks a job's inputs in the buffer, and says which of their lanes are padding. */
import { mux, pack, type Builder, type Wire } from '../../../../rtl/index.ts';
import { bitsToCount, onlyIf } from '../../../float/datapath.ts';
import { sequence } from '../../../network/shape.ts';
import type { Architecture } from '../architecture.ts';
import { burst, type Command, type JobTimer } from './job-timer.ts';

interface Job {
  command: Command;
  timer: JobTimer;
  setup: Wire;
  /** Where its inputs start. */
  base: Wire;
}

/** What is read in a cycle: the word at `position`, or at the window's offset for `term` from there. */
interface Walk {
  reads: Wire;
  term: Wire;
  position: Wire;
  /** Whether the word holds a term in each lane, from `term` on, or else one term of many samples. */
  spansTerms: Wire;
}

export function inputReader(
  m: Builder,
  architecture: Architecture,
  job: Job,
  offsetOf: (term: Wire, enable: Wire) => Wire,
) {
  const { dataflow, size } = architecture.parameters;
  const { command, timer, setup } = job;
  const streamsTiles = dataflow === 'dip' || dataflow === 'ws';
  const transposes = streamsTiles ? command.windows : command.transposed;
  const rows = streamsTiles
    ? burst(m, 'read', mux(transposes, timer.startsLoad, timer.startsStream), command.lastRow)
    : undefined;
  // The transposer is filled a block ahead of the stream, and shifts until it is empty again.
  const shifts = transposes.and((rows ?? timer.load).active.or(timer.stream.active));
  const phase = m.register('phase', bitsToCount(size), { enable: shifts.or(setup) });
  const turns = shifts.and(phase.eq(size - 1));
  phase.assign(mux(setup.or(turns), 0, phase.addWrap(1)));
  const sideways = m.register('sideways', 1, { reset: 0, enable: turns });
  sideways.assign(sideways.not());

  const term = m.register('term', command.terms.width);
  const position = m.register('position', job.base.width);
  const advance = (register: typeof term, condition: Wire, by: Wire | number) =>
    m.when(condition, () => register.assign(register.addWrap(by)));
  let walk: Walk;
  if (dataflow === 'is') {
    // The bottom row of a tile is loaded first.
    const { active, index, ends } = timer.load;
    const row = term.addWrap(size - 1).subWrap(index);
    advance(term, ends, size);
    walk = { reads: active, term: row, position, spansTerms: m.constant(0, 1) };
  } else if (rows) {
    advance(term, rows.ends, size);
    advance(position, rows.active.and(transposes.not()), 1);
    advance(position, turns.and(rows.active), command.windowStride);
    m.when(transposes.and(rows.ends), () => position.assign(job.base));
    const spansTerms = transposes.not();
    walk = { reads: rows.active, term: term.addWrap(phase), position, spansTerms };
  } else {
    const reads = timer.load.active.or(timer.stream.active);
    advance(term, reads.and(transposes.not()), 1);
    advance(term, turns, size);
    advance(position, reads.and(command.windows.not()), 1);
    walk = { reads, term, position, spansTerms: transposes };
  }
  m.when(setup, () => {
    term.assign(0);
    position.assign(job.base);
  });

  const held = (name: string, value: Wire) => m.delay(name, value, { enable: walk.reads });
  const isReading = m.delay('is_reading', walk.reads, { reset: 0 });
  const readTerm = held('read_term', walk.term);
  const windowOffset = offsetOf(walk.term, walk.reads.and(command.windows));
  const offset =
    dataflow === 'is'
      ? mux(command.windows, windowOffset, readTerm.resize(windowOffset.width))
      : onlyIf(command.windows, windowOffset);

  // The term after the last input is the bias column. Neither it nor the padding is stored.
  const left = command.terms.extend(readTerm.width + 1).subWrap(readTerm);
  const isNear = left.msb.not();
  const byLane = (name: string, test: (lane: number) => Wire) => {
    const bits = sequence(architecture.lanes.inputs).map((lane) =>
      isNear.and(mux(walk.spansTerms, test(lane), test(0))),
    );
    return m.delay(name, pack(bits), { enable: isReading });
  };
  return {
    read: isReading.and(isNear, left.any()),
    address: held('read_position', walk.position).addWrap(offset),
    stored: byLane('stored', (lane) => left.gt(lane)),
    ones: byLane('ones', (lane) => command.ones.and(left.eq(lane))),
    transposes,
    shifts,
    sideways,
  };
}
