import { describe, expect, it } from 'vitest';
import {
  BitSlicedSimulator,
  concat,
  defineModule,
  Interpreter,
  mux,
  pack,
  select,
} from '../index.ts';
import type { Wire } from '../index.ts';

type Case = [
  hardware: (a: Wire, b: Wire) => Wire,
  width: number,
  expected: (a: number, b: number) => number | boolean,
];

/** `a` has 4 bits and `b` has 3. */
const cases: Record<string, Case> = {
  add: [(a, b) => a.add(b), 5, (a, b) => a + b],
  sub: [(a, b) => b.sub(a), 5, (a, b) => b - a],
  addWrap: [(a, b) => a.addWrap(b), 4, (a, b) => a + b],
  subWrap: [(a) => a.subWrap(3), 4, (a) => a - 3],
  negate: [(a) => a.negate(), 4, (a) => -a],
  mul: [(a, b) => a.mul(b), 7, (a, b) => a * b],
  eq: [(a, b) => a.eq(b), 1, (a, b) => a === b],
  ne: [(a) => a.ne(5), 1, (a) => a !== 5],
  lt: [(a, b) => a.lt(b), 1, (a, b) => a < b],
  le: [(a, b) => a.le(b), 1, (a, b) => a <= b],
  gt: [(a, b) => a.gt(b), 1, (a, b) => a > b],
  ge: [(a, b) => a.ge(b), 1, (a, b) => a >= b],
  bitwise: [(a, b) => a.not().and(b.extend(4)).or(8).xor(1, 2), 4, (a, b) => ((~a & b) | 8) ^ 3],
  all: [(a) => a.all(), 1, (a) => (a & 15) === 15],
  any: [(a) => a.any(), 1, (a) => a !== 0],
  parity: [(a) => a.parity(), 1, (a) => a ^ (a >> 1) ^ (a >> 2) ^ (a >> 3)],
  shl: [(a, b) => a.shl(b.asUnsigned()), 4, (a, b) => a << (b & 7)],
  shr: [(a, b) => a.shr(b.asUnsigned()), 4, (a, b) => a >> (b & 7)],
  'shr by a number': [(a) => a.shr(2), 4, (a) => a >> 2],
  slice: [(a) => a.slice(2, 1).extend(4), 4, (a) => (a >> 1) & 3],
  extend: [(a) => a.extend(9), 9, (a) => a],
  repeat: [(_, b) => b.repeat(2), 6, (_, b) => (b & 7) * 9],
  concat: [(a, b) => concat(a, b), 7, (a, b) => a * 8 + (b & 7)],
  'split and pack': [(a) => pack(a.split(2).reverse()), 4, (a) => (a << 2) | ((a >> 2) & 3)],
  mux: [(a, b) => mux(b.msb, a, 6), 4, (a, b) => (b & 4 ? a : 6)],
  select: [(a, b) => select(b, [1, a, 3], 7), 4, (a, b) => [1, a, 3][b & 7] ?? 7],
};

describe.each([false, true])('with signed = %s', (signed) => {
  const pairs = Array.from({ length: 128 }, (_, lane) =>
    signed ? { a: (lane & 15) - 8, b: (lane >> 4) - 4 } : { a: lane & 15, b: lane >> 4 },
  );

  it.each(Object.entries(cases))(
    '%s is right for all operands',
    (_, [hardware, width, expected]) => {
      const shapes = { a: { width: 4, signed }, b: { width: 3, signed } };
      const top = defineModule('top', shapes, (_, { a, b }) => ({ y: hardware(a, b) }));
      expect(top.outputs[0]!.width).toBe(width);
      for (const Engine of [Interpreter, BitSlicedSimulator]) {
        const simulator = new Engine(top, { lanes: pairs.length });
        for (const port of ['a', 'b'] as const)
          simulator.pokeLanes(
            port,
            pairs.map((pair) => pair[port]),
          );
        expect(simulator.peekLanes('y')).toEqual(
          pairs.map(({ a, b }) => BigInt.asUintN(width, BigInt(expected(a, b)))),
        );
      }
    },
  );
});
