import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../common/random.ts';
import { machineFor, randomWord } from '../../../testing/topopt.ts';
import { stiffnessWords } from '../stiffness.ts';
import { type Elementwise, OVERFLOWS_AT } from './datapath.ts';
import { fixedDatapath } from './fixed-datapath.ts';

describe.each([
  [15, 38],
  [3, 7],
  [31, 32],
  [7, 56],
])('with %i integer and %i fraction bits', (integer_bits, fraction_bits) => {
  const machine = machineFor([2, 2, 2], { integer_bits, fraction_bits });
  const one = 1n << BigInt(fraction_bits);
  const limit = one << BigInt(integer_bits);
  const wrap = (value: bigint) => BigInt.asIntN(1 + integer_bits + fraction_bits, value);
  const times = (a: bigint, b: bigint) => (a * b + one / 2n) >> BigInt(fraction_bits);
  const total = (a: bigint[], b: bigint[]) => a.reduce((sum, x, n) => sum + times(x, b[n]!), 0n);

  /** Saturation is given as a value that wraps to the largest or smallest word. */
  function divide(a: bigint, b: bigint): bigint {
    let [n, d] = [a, b < 0n ? -b : b || 1n];
    while (d >= one) [n, d] = [n >> 1n, d >> 1n];
    while (d < one / 2n) [n, d] = [n * 2n, d * 2n];
    if (n !== wrap(n)) return a < 0n !== b < 0n ? limit : -limit - 1n;
    let x = (96n * one + 17n) / 34n - times((64n * one + 17n) / 34n, d);
    for (let step = 0; step < 3; step++) x += times(x, one - times(d, x));
    return b < 0n ? -times(n, x) : times(n, x);
  }

  const exactly: Record<Elementwise, (a: bigint, b: bigint) => bigint> = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    max: (a, b) => (a > b ? a : b),
    min: (a, b) => (a < b ? a : b),
    abs: (a) => (a < 0n ? -a : a),
    nez: (a) => (a === 0n ? 0n : one),
    mul: times,
    div: divide,
  };

  const count = 2400;
  const [sum, aAt, bAt, to] = [2, 4, 4 + count, 4 + 2 * count];
  const datapath = fixedDatapath(machine, to + count);
  const random = seededRandom(fraction_bits);
  const [a, b] = [aAt, bAt].map((place) => {
    const words = Array.from({ length: count }, () => randomWord(machine, random));
    datapath.words.set(words, place);
    return words;
  }) as [bigint[], bigint[]];

  function expectResults(run: () => void, exact: bigint[]): void {
    datapath.words[OVERFLOWS_AT] = 0n;
    run();
    expect([...datapath.words.subarray(to, to + exact.length)]).toEqual(exact.map(wrap));
    expect(Number(datapath.words[OVERFLOWS_AT])).toBe(
      exact.filter((value) => value !== wrap(value)).length,
    );
  }

  test.each(Object.keys(exactly) as Elementwise[])('%s equals bigint arithmetic', (operation) => {
    expectResults(
      () => datapath.elementwise[operation](to, aAt, 1, bAt, count),
      a.map((word, n) => exactly[operation](word, b[n]!)),
    );
  });

  test('sums of products overflow only by their totals', () => {
    const starts = Array.from({ length: count / 24 }, (_, n) => 24 * n);
    const vector = (words: bigint[], start: number) => words.slice(start, start + 24);
    const accumulate = () =>
      starts.forEach((start, n) => {
        datapath.accumulate(sum, aAt + start, 1, bAt + start, 24);
        datapath.settle(to + n, sum);
      });
    expectResults(
      accumulate,
      starts.map((start) => total(vector(a, start), vector(b, start))),
    );

    const matrices = Array.from({ length: 8 }, (_, colour) => stiffnessWords(colour, machine));
    expectResults(
      () =>
        starts.forEach((start, n) => datapath.multiplyByStiffness(to + start, aAt + start, n % 8)),
      starts.flatMap((start, n) => matrices[n % 8]!.map((row) => total(row, vector(a, start)))),
    );
  });
});
