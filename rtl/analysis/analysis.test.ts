import { expect, it } from 'vitest';
import { carryLookaheadAdd, defineModule, estimateArea, estimateTiming, fanOut } from '../index.ts';
import { findPaths, koggeStoneAdd, mux, rippleAdd } from '../index.ts';

const cell = defineModule(
  'unit',
  { a: 4, b: 4, pick: 1 },
  (m, { a, b, pick }) => {
    const mixed = a.xor(b).named('mixed');
    const held = m.delay('held', mux(pick, mixed.and(a), mixed), { reset: 0 });
    return { y: held.any() };
  },
  { keep: true },
);

it('finds the longest path, with its named wires', () => {
  const { delay, criticalPaths, arrivals } = estimateTiming(cell);
  expect(delay).toBe(2 + 1 + 2 + 1);
  expect(
    criticalPaths.map(({ steps }) => steps.map(({ name, arrival }) => `${name} ${arrival}`)),
  ).toEqual([
    ['a 0', 'xor 2', 'mixed 2', 'and 3', 'mux 5', 'held 6'],
    ['held 3', 'any 5', 'y 5'],
  ]);
  expect(arrivals.get('mixed')).toBe(2);
  expect(estimateTiming(cell, { costs: { clockToOutput: 10 } }).delay).toBe(12);
  expect(() => estimateTiming(cell, { costs: { and: NaN } })).toThrow('The cost of and must be');
});

it('counts gates and state in every instance', () => {
  const top = defineModule('top', { a: 4 }, (m, { a }) => {
    const bank = m.memory('bank', { width: 1, depth: 16 });
    bank.write(a, m.instance('cell', cell, { a, b: 0, pick: 0 }).y);
    return { y: m.instance('cell', cell, { a, b: a, pick: bank.readSync(a) }).y };
  });
  const { counts, logic, memory } = estimateArea(top, {
    and: 1,
    xor: 10,
    mux: 100,
    flipFlop: 1000,
    ramBit: 2,
  });
  expect(counts).toEqual({
    and: 2 * (4 + 4 + 3),
    xor: 8,
    mux: 8,
    flipFlop: 9,
    ramBit: 16,
    romBit: 0,
  });
  expect([logic, memory]).toEqual([9902, 32]);
});

it('ranks the adders: each faster one is larger', () => {
  const adders = [rippleAdd, carryLookaheadAdd, koggeStoneAdd].map((add) =>
    defineModule('adder', { a: 32, b: 32 }, (_, { a, b }) => ({ y: add(a, b) })),
  );
  const [delays, areas] = [
    adders.map((it) => estimateTiming(it).delay),
    adders.map((it) => estimateArea(it).logic),
  ];
  expect([
    delays[0]! > delays[1]!,
    delays[1]! > delays[2]!,
    areas[0]! < areas[1]!,
    areas[1]! < areas[2]!,
  ]).toEqual([true, true, true, true]);
});

it('counts fan-out, and lists paths', () => {
  expect(Object.fromEntries(fanOut(cell))).toEqual({
    pick: 4,
    a: 2,
    mixed: 2,
    b: 1,
    held: 1,
    y: 1,
  });
  expect(findPaths(cell, 'b', 'held')).toEqual([
    ['b', 'xor', 'mixed', 'and', 'mux', 'held'],
    ['b', 'xor', 'mixed', 'mux', 'held'],
  ]);
  expect(findPaths(cell, 'a', 'y')).toEqual([]);
  expect(() => findPaths(cell, 'a', 'z')).toThrow('unit has no signal z');
});
