import { expect, it } from 'vitest';
import { defineModule, fanOut, toFirrtl, toGraphviz } from '../index.ts';

const counter = defineModule('counter', { by: 4 }, (m, { by }) => {
  const count = m.register('count', 4, { reset: 3 });
  count.assign(count.addWrap(by).named('next'));
  return { odd: count.bit(0) };
});

it('writes FIRRTL', () => {
  expect(toFirrtl(counter, { reset: 'async' })).toBe(`FIRRTL version 3.3.0
circuit counter :
  module counter :
    input clk : Clock
    input rst : AsyncReset
    input by : UInt<4>
    output odd : UInt<1>
    regreset count : UInt<4>, clk, rst, UInt<4>(0h3)
    node _1 = bits(count, 0, 0)
    node _3 = tail(add(count, by), 1)
    node next = _3
    connect count, next
    connect odd, _1
`);
});

it('draws a graph, with notes that stay text', () => {
  const dot = toGraphviz(counter, {
    notes: new Map<string, string | number>([...fanOut(counter), ['next', '"\\']]),
  });
  expect(dot).toContain('[label="next\\n\\"\\\\", shape=plaintext]');
  expect(dot).toContain('node4 -> register0 [label="/4", penwidth=2, style=dashed]');
  expect(dot.match(/->/g)).toHaveLength(6);
});
