import { describe, expect, it } from 'vitest';
import { hasChecker } from '../../testing/checkers.ts';
import { icarusLog } from '../../testing/icarus.ts';
import { randomCircuit, randomVectors } from '../../testing/random-circuit.ts';
import { BitSlicedSimulator, defineModule, Interpreter, renderWaves, signed } from '../index.ts';
import { Testbench, toVcd, toVerilog, toVerilogTestbench, WordSimulator } from '../index.ts';

const core = defineModule('core', { x: signed(4), store: 1 }, (m, { x, store }) => {
  const sum = m.register('sum', signed(8), { reset: 1 });
  const log = m.memory('log', { width: 8, depth: 3 });
  sum.assign(sum.addWrap(x).named('next'));
  m.when(store, () => {
    m.assert(x.ne(-8), 'x is "100%" in range');
    log.write(1, sum);
  });
  m.probe('negative', x.msb);
  return { sum, last: log.readSync(2) };
});
const top = defineModule('top', { x: signed(4), store: 1 }, (m, inputs) =>
  m.instance('core', core, inputs),
);

it.each([Interpreter, WordSimulator, BitSlicedSimulator])(
  'looks inside, and loads state, on %o',
  (engine) => {
    const bench = new Testbench(top, { engine });
    expect(bench.step({ x: 2, store: 1 })).toEqual({ sum: 1n, last: 0n });
    bench.writeMemory('core.log', [7], 2);
    bench.writeRegister('core.sum', 20);
    expect(['core.sum', 'core.next', 'last'].map((name) => bench.inspect(name))).toEqual([
      20n,
      22n,
      0n,
    ]);
    expect(bench.readMemory('core.log')).toEqual([0n, 1n, 7n]);
    expect(bench.run({ x: [-3, 0] })).toEqual({ sum: [20n, 17n], last: [0n, 7n] });
    bench.reset();
    expect([bench.inspect('sum'), bench.trace.cycles]).toEqual([1n, 4]);
  },
);

it('watches a register that nothing reads', () => {
  const bench = new Testbench(
    defineModule('top', { x: 4 }, (m, { x }) => (m.delay('unread', x), {})),
  );
  bench.run({ x: [5, 6] });
  expect(bench.trace.signals.get('unread')?.values).toEqual([0n, 5n]);
});

it('reports every wrong output, or the first', () => {
  const run = (stopEarly: boolean) => () =>
    new Testbench(top).run({ x: [-3, 1, 1, 1] }, { sum: [1, 2, null, 5] }, { stopEarly });
  expect(run(false)).toThrow(
    /outputs:\n {2}cycle 1: sum is -2, not 2\n {2}cycle 3: sum is 0, not 5$/,
  );
  expect(run(true)).toThrow(/not 2$/);
});

it('checks an assertion only under its conditions, and names its line', () => {
  const bench = new Testbench(top);
  bench.step({ x: -8 });
  expect(() => bench.step({ store: 1 })).toThrow(
    /cycle 1: x is "100%" in range \(core.assertion, testbench.test.ts:\d+\)/,
  );
});

it('refuses bad input before it runs a cycle', () => {
  const bench = new Testbench<string, string>(top);
  expect(() => bench.run({ x: [1, 99] })).toThrow('A value of x must fit in 4 bits');
  expect(() => bench.run({ x: [1, 2] }, { sum: [1] })).toThrow(
    'takes as many values of sum, not 1',
  );
  expect(() => bench.step({ y: 1 })).toThrow('top has no input y: it has x, store');
  expect(() => bench.writeMemory('core.log', [1, 2], 2)).toThrow('from 0 to 1, not 2');
  expect(() => bench.inspect('next')).toThrow(/no signal next: .*core.next/);
  expect(bench.trace.cycles).toBe(0);
});

it('writes a trace as waves and as VCD', () => {
  const bench = new Testbench(top, { watch: ['core.negative'] });
  bench.run({ x: [-3, -3, 2] });
  expect(
    renderWaves(bench.trace, { signals: ['x', 'core.negative'], ascii: true }).split('\n'),
  ).toEqual(['        cycle 0   1   2', '            x |-3     |2', 'core.negative --------\\___']);
  const vcd = toVcd(bench.trace);
  expect(vcd).toContain('$scope module core $end\n$var wire 1 s4 negative $end\n$upscope $end');
  expect(vcd).toContain('#10\n1c\nb11111110 s2\n#15\n0c\n#20\n1c\nb10 s0\nb11111011 s2\n0s4\n');
});

describe.skipIf(!hasChecker('iverilog'))('the Verilog testbench in Icarus', () => {
  it.each([
    ['sync', 1],
    ['async', 2],
    ['none', 3],
  ] as const)('replays a random circuit with reset %s', (reset, seed) => {
    const circuit = randomCircuit(seed);
    const bench = new Testbench(circuit);
    randomVectors(circuit, seed, 20).forEach(({ rst, ...inputs }, cycle) => {
      if (cycle === 9 && reset !== 'none') bench.reset();
      bench.step(inputs);
    });
    const text = toVerilog(circuit, { reset });
    expect([text.includes('input rst'), text.includes('posedge rst')]).toEqual([
      reset !== 'none',
      reset === 'async',
    ]);
    expect(icarusLog(text + toVerilogTestbench(circuit, bench.trace, { reset }))).toMatch(
      /^PASS$/m,
    );
  });

  it('replays loaded state, and fails on a changed design or a broken assertion', () => {
    const bench = new Testbench(top);
    bench.writeMemory('core.log', [7], 2);
    bench.writeRegister('core.sum', 20);
    bench.run({ x: [1, 2, 3] }, { sum: [20, 21, 23], last: [0, 7, 7] });
    const replay = (design = toVerilog(top)) =>
      icarusLog(design + toVerilogTestbench(top, bench.trace, { vcd: 'waves.vcd' }));
    expect(replay()).toMatch(/waves.vcd.*^PASS$/ms);
    expect(replay(toVerilog(top).replace('sum_1 + ', 'sum_1 - '))).toMatch(
      /cycle 1: sum is 19, not 21.*FAIL: 2 wrong/s,
    );
    expect(() => bench.step({ x: -8, store: 1 })).toThrow('assertion');
    expect(replay()).toMatch(/Assertion failed in .*core: x is "100%" in range/);
  });
});
