/** What a JavaScript user writes by habit. The slips are text, since TypeScript would refuse them. */
import { inspect } from 'node:util';
import { compileFunction } from 'node:vm';
import { expect, it } from 'vitest';
import * as rtl from '../index.ts';

/** Builds a module around `text`, which may use the library, its ports and a few parts. */
function build(text: string): unknown {
  let result: unknown;
  rtl.defineModule('top', { a: 8, b: 8, c: 1 }, (m, ports) => {
    const r = m.register('r', 8);
    r.assign(0);
    const ram = m.memory('ram', { width: 8, depth: 256 });
    ram.write(ports.a, ports.b);
    const not = rtl.defineModule('inverter', { data: 8 }, (_, { data }) => ({ y: data.not() }));
    const scope = { ...rtl, ...ports, m, r, ram, not, bench: new rtl.Testbench(not) };
    const slip = compileFunction(`return ${text}`, Object.keys(scope), { filename: 'mine.js' });
    result = Reflect.apply(slip, undefined, Object.values(scope));
    return {};
  });
  return result;
}

it.each([
  'a & b',
  'a | 1',
  '~a',
  'a + b',
  'a * 2',
  '-a',
  'a << 1',
  'a > b',
  'a == 3',
  'r += 1',
  'Number(a)',
  'BigInt(a)',
])('%s names the line and the methods', (text) => {
  expect(() => build(text)).toThrow(/cannot take a wire .* use the methods and, or, xor, not/);
  if (!text.endsWith(')')) expect(() => build(text)).toThrow('(mine.js:1)');
});

it.each([
  ['new Matrix([[a]]) & 1', 'cannot take a matrix'],
  ['m.when(a === b, () => {})', 'not false: ===, !== and ! build no hardware, so use eq'],
  ['mux(!c, a, b)', 'so use eq, ne and not'],
  ["m.delay('d', a, { enable: b[0] })", 'A wire cannot be indexed: use bit(index)'],
  ['r[3] = c', 'A wire cannot be indexed'],
  ['ram[3] = a', 'use read(address) or write(address, data)'],
  ['r.next = a', 'call assign(value)'],
  ['a.slice(-4)', 'the top four slice(-1, -4)'],
  ['a.slice(0, 4)', 'The low end of a slice from bit 0 down'],
  ['a.bit(-9)', 'from -8 to 7, not -9'],

  [
    "m.register('s', 8, { reset_value: 5 })",
    'no option reset_value: it has reset, enable; did you mean reset?',
  ],
  ["m.delay('d', a, { enabel: c })", 'did you mean enable?'],
  ["m.delay('d', a, c)", 'must be an object, as { reset, enable }, not a Wire'],
  ["m.delay('d', 8)", 'The value to delay must be a wire, not 8'],
  ["m.register(8, 's')", 'A name is a letter'],
  ["m.register('s', 8, { reset: a })", 'The reset value of s must be a number'],
  ["m.wire('w', { width: 8, sign: true })", 'did you mean signed?'],
  ["m.memory('k', { bitwidth: 8, depth: 4 })", 'did you mean width?'],
  ["m.memory('k', { width: 8, addrwidth: 4 })", 'did you mean depth?'],
  ["m.memory('k', { width: signed(8), depth: 4 })", 'The width of k must be an integer'],
  ["m.rom('t', 8, (i) => i)", 'The size of t must be { width, depth }, not 8'],
  ["m.rom('t', { width: 2, depth: 8 }, (i) => i)", 'Word 4 of t must fit in 2 bits'],
  ["m.rom('t', 8, '1\\n2\\n'.split('\\n'))", 'Word 2 of t must be a number'],
  ["m.instance('i', not, { date: a })", 'did you mean data?'],
  ['rippleAdd(a, b, 1)', 'as { carryIn }, not 1'],
  ['koggeStoneAdd(a, b, { cin: c })', 'did you mean carryIn?'],
  ['treeMultiply(a.asSigned(), b.asSigned(), { finalAdd: (x, y) => x.add(y) })', 'as addWrap does'],
  ['sumOfProducts([[a, b, a]])', 'a list of 3 is no pair'],
  ['priorityMux([[c, a]])', 'when no case holds'],
  ['select(c, [, a])', 'Every choice must be a wire or a number, not undefined'],

  ['a.add(b, b)', 'add takes 1 argument, not 2'],
  ['a.any(b)', 'to combine wires, use or'],
  ['a.bit(3, 0)', 'use slice(high, low)'],
  ['a.extend(16, true)', 'call asSigned() first'],
  ['r.assign(a, c)', 'for a condition, use m.when'],
  ["m.wire('w', 8, 0)", 'give it a value with assign'],
  ['m.when(c, () => {}, () => {})', 'continue with .otherwise'],
  ['m.when(c, () => {}).elseWhen(c, () => {}, () => {})', 'continue with .otherwise'],
  ['ram.read(a, c)', 'only readSync has an enable'],
  ['mux(a.truncate(2), a, b, a, b)', 'use select'],
  ['halfAdd(a, b, a)', 'use fullAdd'],
  ['demux(c, a)', 'demux takes 1 argument'],
  ["new Interpreter(not, { lanes: 2 }).poke('data', 1, 1)", 'use pokeLanes'],

  ['select(c, a, b)', 'use mux(condition, ifTrue, ifFalse)'],
  ['concat(0, a)', 'm.constant(value, width)'],
  ['concat([a, b])', 'spread it, or use pack'],
  ['pack(a, b)', 'concat takes them one by one'],
  ['m.when(c, ram.write(a, b))', 'write () => { … }'],
  ['m.when(c, async () => {})', 'must not be async'],
  ["defineModule('x', { p: 1 }, (_, { p }) => { y: p })", 'as { y: wire }, not undefined'],
  ["defineModule('x', { p: 1 }, (_, { p }) => p)", 'as { y: wire }, not a Wire'],
  ["defineModule('x', { p: 1 }, async (_, { p }) => ({ y: p }))", 'not a Promise'],
  ["defineModule('x', { p: 1 }, () => ({ y: 1 }))", 'Output y of x must be a wire, not 1'],
  ["defineModule('x', { p: 1 }, ({ p }) => ({ y: p.not() }))", 'the body takes (m, {'],

  ["m.reg('s', 8)", 'm.reg is not a function (mine.js:1); did you mean register?'],
  ['a.zero_extended(9)', 'did you mean extend?'],
  ['a.addwrap(b)', 'did you mean addWrap?'],
  ['m.when(c, () => {}).else(() => {})', 'did you mean otherwise?'],
  ['a.nand(b)', 'and then not'],
  ['a.assign(b)', 'only what m.wire and m.register return'],
  ['a.msb()', 'leave out the ()'],
  ['[...a]', 'call split()'],
  ['(3).add(a)', 'm.constant makes a wire of a number'],

  ['bench.run({ data: 1 }, { y: 0 })', 'The values of data must be a list, not 1'],
  ['bench.step(10)', 'The inputs of a step must be an object'],
  ['bench.step({ date: 1 })', 'did you mean data?'],
  ["new Testbench(not, { watch: 'y' })", 'a list of names'],
  ['new WordSimulator(not, { lanes: 4 })', 'use a BitSlicedSimulator'],
  ['new Interpreter(not).step({ data: 1 })', 'set the inputs with poke'],
  ['toVcd(bench)', "a Testbench's field trace"],
  ["toVerilog(fromBlif('.model t\\n.end'))", 'take its field module'],
  ["toVerilog(not, { reset: 'asynch' })", 'did you mean async?'],
])('%s is refused with advice', (text, advice) => {
  expect(() => build(text)).toThrow(rtl.RtlError);
  expect(() => build(text)).toThrow(advice);
});

it("leaves an error in the user's own arithmetic as it is", () => {
  expect(() => build('1n + 1')).toThrow(TypeError);
});

it('prints a wire in a template string and on the console', () => {
  expect(build('`${a.asSigned()} and ${[c]}`')).toBe(
    'Wire(signed 8 bits) and Wire(unsigned 1 bit)',
  );
  expect(inspect(build('({ r })'))).toBe('{ r: Wire(unsigned 8 bits) }');
});

it.each([
  '[a, b, a].reduce(rippleAdd)',
  '[a, b].reduce(koggeStoneAdd)',
  '[a, b].reduce(carryLookaheadAdd)',
  '[a, b].reduce(treeMultiply)',
  '[[a, b], [b, a]].map(treeSum)',
  '[[a, b]].map(pack)',
  '[4, 8].map(signed)',
  '[c].map(demux)',
  '[not, not].map(toVerilog)',
  '[not, not].map(estimateArea)',
  '[not, not].map(estimateTiming)',
  "m.delay('d', a, { enable: true, reset: undefined })",
  "m.wire('w', a).assign(false)",
  "m.rom('t', 8, ['0xff', '12\\r'])",
  "bench.run({ data: '0123' })",
])('takes %s', (text) => {
  expect(() => build(text)).not.toThrow();
});
