/** Small designs of the kinds that PyRTL's manual describes, each beside plain arithmetic. */
import { expect, it } from 'vitest';
import * as rtl from './index.ts';
import { concat, defineModule, mux, signed, Testbench } from './index.ts';

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at);

/** Every cycle's value of the output `y`. */
const outputsOf = (top: rtl.Module, inputs: Record<string, number[]>) =>
  new Testbench(top).run(inputs).y!.map(Number);

it('an adder with a comparison', () => {
  const top = defineModule('top', { a: 8, b: 8 }, (_, { a, b }) => ({
    y: concat(a.add(b).gt(5), a.addWrap(b)),
  }));
  expect(outputsOf(top, { a: [0, 3, 255], b: [2, 3, 4] })).toEqual([2, 256 + 6, 256 + 3]);
});

it('the top bits of a word, by negative indices', () => {
  const top = defineModule('top', { a: 8 }, (_, { a }) => ({
    y: concat(a.bit(-1), a.slice(-1, -4), a.slice(-2, 0), rtl.replaceBits(a, -2, -3, 0)),
  }));
  expect(outputsOf(top, { a: [0b1110_0101] })).toEqual([0b1_1110_1100101_10000101]);
});

it('a table of squares from a function, and one from bytes', () => {
  const top = defineModule('top', { a: 3 }, (m, { a }) => {
    const squares = m.rom('squares', { width: 6, depth: 7 }, (address) => address ** 2);
    return { y: squares.read(a).add(m.rom('bytes', 8, Uint8Array.of(100, 200)).read(a.bit(0))) };
  });
  expect(outputsOf(top, { a: upTo(8) })).toEqual([100, 201, 104, 209, 116, 225, 136, 200]);
});

it('a program counter with a default and a jump', () => {
  const top = defineModule('top', { word: 8 }, (m, { word }) => {
    const pc = m.register('pc', 8, { reset: 0 });
    pc.assign(pc.addWrap(1));
    m.when(word.slice(1, 0).eq(3), () => pc.assign(pc.addWrap(word.slice(-1, 2))));
    return { y: pc };
  });
  expect(outputsOf(top, { word: [0, (10 << 2) | 3, 1, 0] })).toEqual([0, 1, 11, 12]);
});

it('a state machine that finds 101', () => {
  const top = defineModule('top', { x: 1 }, (m, { x }) => {
    const state = m.register('state', 2, { reset: 0 });
    m.when(x, () => state.assign(1))
      .elseWhen(state.eq(1), () => state.assign(2))
      .otherwise(() => state.assign(0));
    return { y: state.eq(2).and(x) };
  });
  expect(outputsOf(top, { x: [1, 0, 1, 0, 1, 0, 0, 1] })).toEqual([0, 0, 1, 0, 1, 0, 0, 0]);
});

it('a queue in a memory with an enabled write', () => {
  const top = defineModule('top', { x: 8, push: 1, pop: 1 }, (m, { x, push, pop }) => {
    const [tail, head] = [push, pop].map((enable) => {
      const pointer = m.register('pointer', 1, { reset: 0, enable });
      pointer.assign(pointer.addWrap(1));
      return pointer;
    });
    const words = m.memory('words', { width: 8, depth: 2 });
    words.write(tail!, x, push);
    return { y: words.read(head!) };
  });
  const inputs = { x: [7, 8, 0, 9, 0], push: [1, 1, 0, 1, 0], pop: [0, 0, 1, 1, 1] };
  expect(outputsOf(top, inputs).slice(2)).toEqual([7, 8, 9]);
});

it('a linear-feedback shift register of full period', () => {
  const top = defineModule('top', { enable: 1 }, (m, { enable }) => {
    const bits = m.register('bits', 5, { reset: 1, enable });
    bits.assign(concat(bits.slice(-2, 0), bits.bit(-1).xor(bits.bit(2))));
    return { y: bits };
  });
  expect(new Set(outputsOf(top, { enable: upTo(40).fill(1) })).size).toBe(31);
});

it('an arithmetic unit that is chosen by a bit pattern', () => {
  const top = defineModule('top', { word: 10 }, (_, { word }) => {
    const { o, a, b } = rtl.matchBits(word, 'oo aaaa bbbb').fields;
    return { y: rtl.select(o, [a.addWrap(b), a.subWrap(b), a.and(b).not()], 0) };
  });
  expect(outputsOf(top, { word: upTo(4).map((o) => (o << 8) | 0x6c) })).toEqual([2, 10, 11, 0]);
});

it('a signed product that saturates', () => {
  const top = defineModule('top', { a: signed(4), b: signed(4) }, (_, { a, b }) => {
    const product = a.mul(b);
    return { y: mux(product.gt(7), 7, mux(product.lt(-8), -8, product.truncate(4))) };
  });
  expect(outputsOf(top, { a: [-2, -8, 5], b: [3, -8, -3] })).toEqual([-6 & 15, 7, -8 & 15]);
});

it('a count of ones, by reducing a list of bits', () => {
  const top = defineModule('top', { a: 6 }, (_, { a }) => ({
    y: a.split().reduce((sum, bit) => sum.add(bit)),
  }));
  const ones = upTo(64).map((a) => a.toString(2).replaceAll('0', '').length);
  expect(outputsOf(top, { a: upTo(64) })).toEqual(ones);
});
