import { describe, expect, it } from 'vitest';
import { arrayOf, chop, defineModule, demux, Interpreter, matchBits, Matrix } from '../index.ts';
import { pack, priorityMux, replaceBits, signed, sparseMux, struct } from '../index.ts';
import type { Builder, Wire } from '../index.ts';

/** The values of the wires that `build` makes from the byte `value`. */
function evaluate(value: number, build: (x: Wire, m: Builder) => readonly Wire[]): number[] {
  const top = defineModule('top', { x: 8 }, (m, { x }) =>
    Object.fromEntries(build(x, m).map((wire, at) => [`y${at}`, wire])),
  );
  const chip = new Interpreter(top);
  chip.poke('x', value);
  return top.outputs.map(({ name, width, signed }) =>
    Number(signed ? BigInt.asIntN(width, chip.peek(name)) : chip.peek(name)),
  );
}

describe('a struct', () => {
  const packet = struct({ tag: 1, offset: signed(3), pair: arrayOf(2, 2) });

  it('has its first field on top, and element 0 of an array at the bottom', () => {
    const parts = (x: Wire) => {
      const { tag, offset, pair } = packet.unpack(x);
      return [
        tag,
        offset,
        ...pair,
        packet.pack({ tag: 0, offset, pair: [pair[1]!, 0] }),
        packet.pack({ tag, offset: -1, pair: x.truncate(4) }),
      ];
    };
    expect(evaluate(0b1_110_10_01, parts)).toEqual([1, -2, 1, 2, 0b0_110_00_10, 0b1_111_10_01]);
    expect(packet.encode({ tag: 1, offset: -2, pair: [1, 2] })).toBe(0b1_110_10_01n);
    expect(packet.decode(0b1_110_10_01)).toEqual({ tag: 1n, offset: -2n, pair: [1n, 2n] });
  });

  it('names a part that is missing, stray or too large', () => {
    expect(() => packet.encode({ tag: 1, offset: 0, pair: [1] })).toThrow(
      'Field pair.1 is missing',
    );
    expect(() => packet.encode({ tag: 1, offset: 0, pair: [1, 1, 1] })).toThrow('no field pair.2');
    expect(() => packet.encode({ tag: 2, offset: 0, pair: 0 })).toThrow(
      'Field tag must fit in 1 bit',
    );
  });
});

it('matches patterns, and gathers the fields', () => {
  const match = (x: Wire) => {
    const { matches, fields } = matchBits(x, '1a?b_b0 aa');
    return [matches, fields.a, fields.b];
  };
  expect(evaluate(0b1101_0001, match)).toEqual([1, 0b101, 0b10]);
  expect([0b1111_0001, 0b0101_0001, 0b1101_0101].map((x) => evaluate(x, match)[0])).toEqual([
    1, 0, 0,
  ]);
});

it('chops and replaces bits', () => {
  expect(
    evaluate(0b101_1001_0, (x) => [
      ...chop(x, 3, 4, 1),
      replaceBits(x, 7, 6, 1),
      replaceBits(x, 2, 0, 7),
    ]),
  ).toEqual([5, 9, 0, 0b0111_0010, 0b1011_0111]);
});

it('selects by priority and by key, and decodes', () => {
  const muxes = (x: Wire) => [
    priorityMux(
      [
        [x.bit(0), 10],
        [x.bit(1), x],
      ],
      30,
    ),
    sparseMux(
      x,
      [
        [200, 1],
        [2, x.not()],
        [3, 7],
      ],
      9,
    ),
    pack(demux(x.truncate(2))),
  ];
  expect([0, 2, 3, 200].map((x) => evaluate(x, muxes))).toEqual([
    [30, 9, 1],
    [2, 253, 4],
    [10, 7, 8],
    [30, 1, 1],
  ]);
});

describe('a matrix', () => {
  const of = (m: Builder, rows: number[][]) =>
    new Matrix(rows.map((row) => row.map((value) => m.constant(value, signed(4)))));
  const square = [
    [1, -2],
    [3, -8],
  ];

  it.each<[string, (a: Matrix, m: Builder) => Matrix | Wire, number[]]>([
    ['transpose', (a) => a.transpose(), [1, 7, -8, 7, 3, -8]],
    ['matmul', (a) => a.matmul(a.transpose()), [74, -73, -73, 162]],
    ['add and sub', (a) => a.add(a).sub(1), [1, -17, 5, 13, 13, -17]],
    ['mul', (a) => a.mul(a), [1, 64, 9, 49, 49, 64]],
    [
      'power',
      (_, m) => Matrix.vstack(of(m, square).power(3), of(m, square).power(0)),
      [37, -102, 153, -422, 1, 0, 0, 1],
    ],
    ['hstack', (a, m) => Matrix.hstack(a.block(0, 1, 2, 1), of(m, square)), [-8, 1, -2, 7, 3, -8]],
    ['sum', (a) => a.sum(), [2]],
    ['sum of columns', (a) => a.sum('columns'), [8, -1, -5]],
    ['min', (a) => a.reshape(3, 2).min('rows'), [-8, 3, -8]],
    ['max', (a) => a.with(1, 0, -1).max('columns'), [1, 7, 3]],
    ['argmax', (a) => a.argmax('rows'), [2, 0]],
    ['unpack', (a) => Matrix.unpack(a.pack(), 3, 2, signed(4)).block(1, 0, 1, 2), [3, 7]],
  ])('computes %s', (_, apply, expected) => {
    const elements = (_: Wire, m: Builder) => {
      const result = apply(
        of(m, [
          [1, -8, 3],
          [7, 7, -8],
        ]),
        m,
      );
      return result instanceof Matrix ? result.elements.flat() : [result];
    };
    expect(evaluate(0, elements)).toEqual(expected);
  });
});

it.each<[string, (x: Wire) => unknown]>([
  ['A pattern for 8 bits takes as many', (x) => matchBits(x, '01')],
  ['The parts of 8 bits cannot add up to 7', (x) => chop(x, 3, 4)],
  [
    'The key 1 is listed twice',
    (x) =>
      sparseMux(
        x,
        [
          [1, x],
          [1, x],
        ],
        0,
      ),
  ],
  ['needs a default, as it lists 1 of 256 keys', (x) => sparseMux(x, [[1, x]])],
  [
    'A 1×2 matrix cannot be multiplied by a 1×2 one',
    (x) => new Matrix([[x, x]]).matmul(new Matrix([[x, x]])),
  ],
  ['rows of one length', (x) => new Matrix([[x, x], [x]])],
])('refuses: %s', (message, build) => {
  expect(() => evaluate(0, (x) => [build(x) as Wire])).toThrow(message);
});
