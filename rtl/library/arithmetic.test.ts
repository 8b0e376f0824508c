import { describe, expect, it } from 'vitest';
import { barrelShift, BitSlicedSimulator, carryLookaheadAdd, daddaReduce } from '../index.ts';
import { defineModule, divide, fusedMultiplyAdd, koggeStoneAdd } from '../index.ts';
import { rippleAdd, sequentialMultiplier, signed, sumOfProducts, treeMultiply } from '../index.ts';
import { treeSum, wallaceReduce, type Wire } from '../index.ts';

type Triple<Item> = [Item, Item, Item];

/** Compares a circuit with plain arithmetic on every input. The result must hold the exact value. */
function exhaust(
  widths: Triple<number>,
  isSigned: boolean,
  build: (...inputs: Triple<Wire>) => Wire,
  model: (...inputs: Triple<number>) => number | undefined,
): void {
  const [a, b, c] = widths.map((width) => (isSigned ? signed(width) : width)) as Triple<number>;
  const top = defineModule('top', { a, b, c }, (_, it) => ({ y: build(it.a, it.b, it.c) }));
  const range = (width: number) =>
    Array.from({ length: 2 ** width }, (_, at) => at - (isSigned ? 2 ** (width - 1) : 0));
  const cases = range(widths[0]).flatMap((x) =>
    range(widths[1]).flatMap((y) => range(widths[2]).map((z): Triple<number> => [x, y, z])),
  );
  const simulator = new BitSlicedSimulator(top, { lanes: Math.min(128, cases.length) });
  const output = top.outputs[0]!;
  for (let start = 0; start < cases.length; start += 128) {
    const batch = cases.slice(start, start + 128);
    (['a', 'b', 'c'] as const).forEach((port, at) =>
      simulator.pokeLanes(
        port,
        batch.map((it) => it[at]!),
      ),
    );
    const results = simulator
      .peekLanes('y')
      .map((bits) => Number(output.signed ? BigInt.asIntN(output.width, bits) : bits));
    expect(results).toEqual(batch.map((it, lane) => (model(...it) ?? results[lane]!) + 0));
  }
}

it.each([rippleAdd, carryLookaheadAdd, koggeStoneAdd])('adds with %o', (add) => {
  for (const width of [1, 2, 6]) {
    const wrapped = (sum: number) => sum % 2 ** width;
    exhaust(
      [width, width, 1],
      false,
      (a, b, carryIn) => add(a, b, { carryIn }),
      (a, b, c) => wrapped(a + b + c),
    );
  }
  exhaust(
    [4, 4, 1],
    true,
    (a, b) => add(a.extend(5), b.extend(5)),
    (a, b) => a + b,
  );
});

describe.each([false, true])('with signed %s', (isSigned) => {
  it.each([wallaceReduce, daddaReduce])('multiplies and sums through %o', (reducer) => {
    for (const widths of [
      [1, 1, 1],
      [1, 3, 2],
      [4, 3, 3],
    ] as Triple<number>[]) {
      exhaust(
        widths,
        isSigned,
        (a, b) => treeMultiply(a, b, { reducer }),
        (a, b) => a * b,
      );
      exhaust(
        widths,
        isSigned,
        (a, b, c) => fusedMultiplyAdd(a, b, c, { reducer, finalAdd: rippleAdd }),
        (a, b, c) => a * b + c,
      );
      exhaust(
        widths,
        isSigned,
        (a, b, c) => treeSum([a, b, c, a, a], { reducer }),
        (a, b, c) => 3 * a + b + c,
      );
      exhaust(
        widths,
        isSigned,
        (a, b, c) =>
          sumOfProducts(
            [
              [a, b],
              [b, c],
              [a, a],
            ],
            [c],
            { reducer },
          ),
        (a, b, c) => a * b + b * c + a * a + c,
      );
    }
  });

  it('divides towards zero', () => {
    const overflows = (a: number, b: number) => b === 0 || (a === -16 && b === -1);
    exhaust(
      [5, 3, 1],
      isSigned,
      (a, b) => divide(a, b).quotient,
      (a, b) => (overflows(a, b) ? undefined : Math.trunc(a / b)),
    );
    exhaust(
      [3, 4, 1],
      isSigned,
      (a, b) => divide(a, b).remainder,
      (a, b) => (b === 0 ? undefined : a % b),
    );
  });

  it.each([1, 2, 3])('multiplies in sequence, %i bits a cycle', (bitsPerCycle) => {
    const shape = (width: number) => ({ width, signed: isSigned });
    const chip = new BitSlicedSimulator(sequentialMultiplier(shape(4), shape(3), { bitsPerCycle }));
    const operands = (width: number, shift: number) =>
      Array.from({ length: 128 }, (_, lane) =>
        BigInt[isSigned ? 'asIntN' : 'asUintN'](width, BigInt(lane >> shift)),
      );
    const [a, b] = [operands(4, 0), operands(3, 4)];
    chip.pokeLanes('a', a);
    chip.pokeLanes('b', b);
    chip.poke('start', 1);
    chip.step();
    chip.poke('start', 0);
    chip.poke('a', 0);
    chip.step(Math.ceil(3 / bitsPerCycle) - 1);
    expect(chip.peek('done')).toBe(0n);
    for (const wait of [1, 5]) {
      chip.step(wait);
      expect(chip.peek('done')).toBe(1n);
      expect(chip.peekLanes('product')).toEqual(
        a.map((x, lane) => BigInt.asUintN(7, x * b[lane]!)),
      );
    }
  });
});

it("gives Dadda's 8×8 tree its 35 full and 7 half adders", () => {
  expect.assertions(1);
  defineModule('top', { x: 1 }, (_, { x }) => {
    const columns = Array.from({ length: 16 }, (_, weight) =>
      Array<Wire>(8 - Math.abs(weight - 7)).fill(x),
    );
    daddaReduce(columns);
    const count = (op: string) => x.graph.nodes.filter((node) => node.op === op).length;
    expect([count('or'), count('xor') - 2 * count('or')]).toEqual([35, 7]);
    return { y: x };
  });
});

it('shifts and rotates both ways', () => {
  const digits = (value: number) => value.toString(2).padStart(5, '0');
  exhaust(
    [5, 3, 2],
    false,
    (a, b, c) => barrelShift(a, b, { left: c.bit(0), fill: c.bit(1) }),
    (a, b, c) => {
      const fill = String(c >> 1).repeat(b);
      return parseInt(c & 1 ? (digits(a) + fill).slice(-5) : (fill + digits(a)).slice(0, 5), 2);
    },
  );
  exhaust(
    [5, 4, 1],
    false,
    (a, b, left) => barrelShift(a, b, { left, fill: 'rotate' }),
    (a, b, left) => {
      const start = left ? b : 15 - b;
      return parseInt(
        digits(a)
          .repeat(5)
          .slice(start, start + 5),
        2,
      );
    },
  );
});
