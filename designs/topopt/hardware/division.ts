import type { Builder, Wire } from '../../../rtl/index.ts';
import type { Machine } from '../parameters.ts';
import {
  ITERATIVE_LATENCY,
  iterativeDivider,
  PIPELINED_LATENCY,
  pipelinedDivider,
} from './divider.ts';
import { laneSelector } from './register-files.ts';
import { counter, range, type Bundle } from './wires.ts';

/** For a row of P divisions: the cycles until all are done, and until the next row may start. */
export function divisionTiming({ divider, pes }: Machine): { latency: number; interval: number } {
  return {
    pipelined: { latency: PIPELINED_LATENCY, interval: 1 },
    shared: { latency: PIPELINED_LATENCY + pes - 1, interval: pes },
    iterative: { latency: ITERATIVE_LATENCY, interval: ITERATIVE_LATENCY + 1 },
  }[divider];
}

/** What a PE gets from its divider. Only an iterative one borrows the multiplier. */
type DividerLane = Bundle<'done' | 'quotient' | 'borrow' | 'factorA' | 'factorB'>;

/** Divides every PE's operands, which hold from `start` for the row's interval. */
export function divide(
  m: Builder,
  machine: Machine,
  start: Wire,
  lanes: readonly Bundle<'a' | 'b' | 'result'>[],
): DividerLane[] {
  if (machine.divider === 'iterative') {
    const divider = iterativeDivider(machine);
    return lanes.map((lane) => m.instance('divider', divider, { start, ...lane }));
  }
  const divider = pipelinedDivider(machine);
  const zero = m.constant(0, lanes[0]!.a.width);
  const idle = { borrow: m.constant(0, 1), factorA: zero, factorB: zero };
  if (machine.divider === 'pipelined') {
    return lanes.map(({ a, b }) => ({
      ...idle,
      ...m.instance('divider', divider, { start, a, b }),
    }));
  }

  const feeding = m.wire('feeding', 1);
  const fed = counter(m, 'fed_lane', machine.pes, feeding).value;
  feeding.assign(start.or(fed.any()));
  const pick = laneSelector(m, machine);
  const operand = (name: 'a' | 'b') =>
    pick(
      fed,
      lanes.map((lane) => lane[name]),
    );
  const { done, quotient } = m.instance('divider', divider, {
    start: feeding,
    a: operand('a'),
    b: operand('b'),
  });
  const answered = counter(m, 'answered_lane', machine.pes, done).value;
  return range(machine.pes).map((lane) => ({
    ...idle,
    quotient,
    done: done.and(answered.eq(lane)),
  }));
}
