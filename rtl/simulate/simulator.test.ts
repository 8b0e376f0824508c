import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectAsInterpreted, strobed } from '../../testing/playback.ts';
import { compile } from '../engines/bit-sliced/compile.ts';
import { BitSlicedSimulator, defineModule, Interpreter } from '../index.ts';
import { fromPlanes, simulatorPlayers, toPlanes, toWordPlanes } from '../internal.ts';
import type { Simulator } from '../index.ts';

it('transposes to bit planes and back', () => {
  const lanes = fc.uint32Array({ minLength: 1, maxLength: 130, size: 'max' });
  const property = fc.property(lanes, fc.integer({ min: 1, max: 32 }), (values, width) => {
    const words = Math.ceil(values.length / 32);
    const expected = new Uint32Array(3 + width * words);
    values.forEach((value, lane) => {
      for (let bit = 0; bit < width; bit++) {
        expected[3 + bit * words + (lane >> 5)]! |= ((value >>> bit) & 1) << (lane % 32);
      }
    });
    expect(toPlanes(values, width, new Uint32Array(expected.length), 3)).toEqual(expected);
    const back = fromPlanes(expected, width, new Uint32Array(values.length), 3);
    expect(back).toEqual(values.map((value) => value % 2 ** width));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

it('transposes many words of lanes, each by itself', () => {
  const values = new Uint32Array(32 * 130 + 5).map((_, lane) => Math.imul(lane, 0x9e3779b1));
  const planes = new Uint32Array(1 + 131 * 11);
  toWordPlanes(values, 11, planes, 1);
  const words = Array.from({ length: 131 }, (_, word) => values.slice(32 * word, 32 * word + 32));
  expect([...planes]).toEqual([0, ...words.flatMap((word) => [...toPlanes(word, 11)])]);
});

describe.each([Interpreter, BitSlicedSimulator])('%o', (Engine) => {
  const top = defineModule('top', { x: 8 }, (m, { x }) => ({ y: m.delay('y', x) }));

  it('takes and gives planes at an offset, and counts cycles', () => {
    const simulator = new Engine(top, { lanes: 2 });
    simulator.pokePlanes('x', Uint32Array.of(7, 1, 2, 0, 0, 0, 0, 0, 3), 1);
    simulator.reset();
    simulator.step(2);
    expect(simulator.peekLanes('y')).toEqual([129n, 130n]);
    expect([...simulator.peekPlanes('y', new Uint32Array(10), 2)]).toEqual([
      0, 0, 1, 2, 0, 0, 0, 0, 0, 3,
    ]);
    expect(simulator.cycles).toBe(2);
  });

  it.each<[string, (simulator: Simulator) => unknown]>([
    ['top has no input y: it has x', (it) => it.poke('y', 0)],
    ['top has no output x: it has y', (it) => it.peek('x')],
    ['Input x must fit in 8 bits, and 256 does not', (it) => it.poke('x', 256)],
    ["Input x takes 2 lanes' values, not 1", (it) => it.pokeLanes('x', [1])],
    ['A lane must be an integer from 0 to 1, not 2', (it) => it.peek('y', 2)],
    [
      '8 words of planes at 1 must lie within 8 words',
      (it) => it.pokePlanes('x', new Uint32Array(8), 1),
    ],
  ])('refuses: %s', (message, use) => {
    expect(() => use(new Engine(top, { lanes: 2 }))).toThrow(message);
  });
});

describe('the compiler', () => {
  const square = () =>
    defineModule(
      'square',
      { x: 32 },
      (m, { x }) => ({ y: m.delay('y', x.mul(x).addWrap(1).truncate(32)) }),
      { keep: true },
    );
  const chain = defineModule('chain', { x: 32 }, (m, { x }) => ({
    y: [0, 1, 2].reduce((value) => m.instance('stage', square(), { x: value }).y, x),
  }));

  it('compiles equal units once, and copies nothing between them', () => {
    const { phases, edge } = compile(chain);
    expect(phases).toEqual([]);
    expect(edge.body.map(({ op }) => op)).toEqual(['call', 'call', 'call']);
    expect(new Set(edge.body.map((call) => 'routine' in call && call.routine)).size).toBe(1);
  });

  const swapper = (keep: boolean) =>
    defineModule(
      'swapper',
      { x: 30, go: 1 },
      (m, { x, go }) => {
        const a = m.register('a', 30, { reset: 12345 });
        const b = m.register('b', 30, { reset: 1, enable: go });
        const c = m.register('c', 30, { reset: 2, enable: go });
        a.assign(b.xor(c).mul(a.xor(x)).slice(44, 15));
        b.assign(a.mul(c.xor(x)).slice(44, 15));
        c.assign(b);
        return { a, c };
      },
      { keep },
    );
  const ring = defineModule('ring', { x: 30, go: 1 }, (m, { x, go }) => {
    const [back, own] = [m.wire('back', 30), m.wire('own', 30)];
    const first = m.instance('first', swapper(true), { x: back, go: m.delay('late', go) });
    const second = m.instance('second', swapper(true), { x: first.a, go });
    const third = m.instance('third', swapper(true), { x: own, go });
    back.assign(second.c);
    own.assign(third.a);
    return { y: m.delay('y', first.c).xor(second.a, third.c, x) };
  });
  const resting = defineModule('resting', { x: 12, go: 1, flip: 1 }, (m, { x, go, flip }) => {
    const held = m.delay('held', x, { enable: go, reset: 5 });
    return { y: m.delay('y', held.mul(held.xor(flip.repeat(12))), { reset: 9 }) };
  });

  it.each([swapper(false), ring, resting])('reads all state of $name before it changes', (part) => {
    const top = strobed([part]);
    expectAsInterpreted(top, simulatorPlayers(new BitSlicedSimulator(top), 'strobe'), 1);
  });

  it('swaps registers around one whose enable, read from a memory, changes nothing', () => {
    const top = defineModule('top', { x: 2 }, (m, { x }) => {
      const ram = m.memory('ram', { width: 1, depth: 4 });
      ram.write(x, x.slice(0, 0), 1);
      const a = m.register('a', 8, { reset: 1 });
      const idle = m.register('idle', 8, { enable: ram.read(x) });
      const b = m.register('b', 8, { reset: 2 });
      idle.assign(idle.addWrap(0));
      a.assign(b);
      b.assign(a);
      return { a, b, idle };
    });
    const simulator = new BitSlicedSimulator(top);
    simulator.step();
    expect([simulator.peek('a'), simulator.peek('b')]).toEqual([2n, 1n]);
  });

  it('skips logic whose operands rest, but not after a reset', () => {
    expect(compile(resting).edge.body.filter(({ op }) => op === 'if')).toHaveLength(2);
    const simulator = new BitSlicedSimulator(resting);
    for (let round = 0; round < 2; round++) {
      expect(simulator.peek('y')).toBe(9n);
      simulator.step(2);
      expect(simulator.peek('y')).toBe(25n);
      simulator.reset();
    }
  });

  it('is right on logic that is too long for one function', () => {
    const top = defineModule('top', { a: 64, b: 64 }, (_, { a, b }) => ({ y: a.mul(b) }));
    const simulator = new BitSlicedSimulator(top);
    const [a, b] = [0xfedcba9876543211n, 0x89abcdef01234567n];
    simulator.poke('a', a);
    simulator.poke('b', b);
    expect(simulator.peek('y', 127)).toBe(a * b);
  });
});
