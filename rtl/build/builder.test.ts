import { describe, expect, it } from 'vitest';
import { runVectors } from '../../testing/icarus.ts';
import { defineModule, Interpreter, mux, select, type Builder, type Wire } from '../index.ts';

function column(
  simulator: Interpreter,
  output: string,
  vectors: Record<string, number>[],
): number[] {
  return runVectors(simulator, vectors).map((sample) => Number(sample[output]));
}

describe('conditional assignment', () => {
  it('takes the first branch that holds, and the last assignment in it', () => {
    const top = defineModule('top', { c: 3 }, (m, { c }) => {
      const y = m.wire('y', 4);
      y.assign(9);
      m.when(c.bit(0), () => {
        y.assign(1);
        m.when(c.bit(2), () => y.assign(5));
      }).elseWhen(c.bit(1), () => y.assign(2));
      return { y };
    });
    const vectors = Array.from({ length: 8 }, (_, c) => ({ c }));
    expect(column(new Interpreter(top), 'y', vectors)).toEqual([9, 1, 2, 1, 9, 5, 2, 5]);
  });

  it('guards memory writes, but not a delay', () => {
    const top = defineModule('top', { c: 1, x: 4 }, (m, { c, x }) => {
      const memory = m.memory('memory', { width: 4, depth: 2 });
      let delayed = x;
      m.when(c, () => (delayed = m.delay('delayed', x))).otherwise(() => memory.write(1, x));
      return { delayed, stored: memory.read(1) };
    });
    const vectors = [
      { c: 0, x: 3 },
      { c: 1, x: 4 },
      { c: 1, x: 5 },
    ];
    expect(column(new Interpreter(top), 'stored', vectors)).toEqual([0, 3, 3]);
    expect(column(new Interpreter(top), 'delayed', vectors)).toEqual([0, 3, 4]);
  });
});

it('resets a register whatever its enable is', () => {
  const top = defineModule('top', { enable: 1 }, (m, { enable }) => {
    const count = m.register('count', 4, { reset: 14, enable });
    count.assign(count.addWrap(1));
    return { count };
  });
  const vectors: Record<string, number>[] = [{ enable: 1 }, {}, { enable: 0 }, { rst: 1 }, {}];
  expect(column(new Interpreter(top), 'count', vectors)).toEqual([14, 15, 0, 0, 14]);
});

it('reads old data synchronously, lets the later write win, and has nothing past the depth', () => {
  const top = defineModule('top', { address: 2, x: 4, read: 1 }, (m, { address, x, read }) => {
    const memory = m.memory('memory', { width: 4, depth: 3 });
    memory.write(address, 15);
    memory.write(address, x);
    return { y: memory.readSync(address, read) };
  });
  const vectors: Record<string, number>[] = [
    { address: 2, x: 5, read: 1 },
    { x: 6 },
    { address: 3, read: 0 },
    { read: 1 },
    {},
  ];
  expect(column(new Interpreter(top), 'y', vectors)).toEqual([0, 0, 5, 5, 0]);
});

it('builds chains deeper than the call stack', () => {
  const top = defineModule('top', { x: 1 }, (_, { x }) => {
    let y = x;
    for (let depth = 0; depth < 20_001; depth++) y = y.not();
    return { y };
  });
  expect(new Interpreter(top).peek('y')).toBe(1n);
});

describe('a mistake is refused', () => {
  const inverter = defineModule('inverter', { x: 8 }, (_, { x }) => ({ y: x.not() }));
  const elaborate = (body: (m: Builder, x: Wire) => unknown) => () =>
    defineModule('top', { x: 8 }, (m, { x }) => {
      body(m, x);
      return { y: x };
    });

  it.each<[string, (m: Builder, x: Wire) => unknown]>([
    ['The width of w must be an integer of at least 1, not 0', (m) => m.wire('w', 0)],
    ['A name is a letter, then letters, digits or _, not "a b"', (m) => m.wire('a b', 1)],
    ['A constant must fit in 4 bits, and 16 does not', (m) => m.constant(16, 4)],
    ['A value must be a safe integer or a bigint, not 0.5', (m) => m.constant(0.5, 4)],
    ['The value assigned to w must be 4 bits wide, not 8', (m, x) => m.wire('w', 4).assign(x)],
    ['The other operand of and must be 8 bits wide, not 1', (_, x) => x.and(x.msb)],
    ['A bit index into 8 bits must be an integer from -8 to 7, not 8', (_, x) => x.bit(8)],
    [
      'The low end of a slice from bit 2 down must be an integer from 0 to 2, not 5',
      (_, x) => x.slice(2, 5),
    ],
    ['8 bits cannot be split into parts of 3', (_, x) => x.split(3)],
    [
      'The operands of add must be both signed or both unsigned, not unsigned 8 bits and signed 8 bits',
      (_, x) => x.add(x.asSigned()),
    ],
    [
      'A literal in a comparison must be in the range of the other operand, unsigned 8 bits, and -1 is not',
      (_, x) => x.gt(-1),
    ],
    ['The condition of a mux must be 1 bit wide, not 8', (_, x) => mux(x, x, x)],
    [
      'An index of 2 bits selects among 4 choices, or fewer and a default, not 3',
      (_, x) => select(x.truncate(2), [x, x, x]),
    ],
    [
      'An address of r (3 words) has at most 2 bits, not 8',
      (m, x) => m.rom('r', 2, [0, 1, 2]).read(x),
    ],
    ['Memory r in top is never written', (m) => m.memory('r', { width: 1, depth: 2 })],
    ['Input x of i must be 8 bits wide, not 1', (m, x) => m.instance('i', inverter, { x: x.msb })],
    ['Input x of i must be connected', (m) => m.instance<string, string>('i', inverter, {})],
    [
      'inverter has no input z: it has x',
      (m, x) => m.instance<string, string>('i', inverter, { x, z: x }),
    ],
    [
      'A module or port cannot be named clk, rst or a Verilog keyword: input',
      () => defineModule('inner', { input: 1 }, () => ({})),
    ],
    [
      'A port is an input or an output, but x of inner is both',
      () => defineModule('inner', { x: 1 }, (_, ports) => ports),
    ],
    [
      'Wires cross modules only through ports, but a wire of top is used in inner',
      (_, x) => defineModule('inner', {}, () => ({ x })),
    ],
  ])('%s', (message, body) => {
    expect(elaborate(body)).toThrow(message);
  });

  it('after elaboration', () => {
    let escaped: Wire | undefined;
    elaborate((_, x) => (escaped = x))();
    expect(() => escaped!.not()).toThrow(
      'Module top is elaborated, so it can no longer be changed',
    );
  });

  /** The line `lines` below the caller's. */
  function below(lines: number): string {
    const line = /:(\d+):\d+\)?$/.exec(new Error().stack!.split('\n')[2]!)![1];
    return `builder.test.ts:${Number(line) + lines}`;
  }

  it('with the line of an undriven register', () => {
    const message = `r (${below(1)}) in top is never driven`;
    expect(elaborate((m) => m.register('r', 1))).toThrow(message);
  });

  it('with the line of a wire that would be a latch', () => {
    const message = `w (${below(2)}) in top is not driven under every condition`;
    const body = (m: Builder, x: Wire) => {
      const w = m.wire('w', 8);
      m.when(x.msb, () => w.assign(x));
    };
    expect(elaborate(body)).toThrow(message);
  });

  it('with both lines of a wire driven twice', () => {
    const message = `w in top is driven twice: at ${below(3)} and at ${below(4)}`;
    const body = (m: Builder, x: Wire) => {
      const w = m.wire('w', 8);
      m.when(x.msb, () => w.assign(x));
      w.assign(0);
    };
    expect(elaborate(body)).toThrow(message);
  });

  it('with the lines of a loop through an instance', () => {
    const message = `Module top has a combinational loop through i.y (${below(3)}), w (${below(2)})`;
    const body = (m: Builder) => {
      const w = m.wire('w', 8);
      w.assign(m.instance('i', inverter, { x: w }).y);
    };
    expect(elaborate(body)).toThrow(message);
  });
});
