import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../common/random.ts';
import { BitHeap, type Word } from './bit-heap.ts';
import { GateGraph, type Literal, nodeOf, not, one, zero } from './gate-graph.ts';

/** Each literal's value, given those of the inputs in their order. */
function evaluate({ nodes }: GateGraph, nextInput: () => number): (literal: Literal) => number {
  const values: number[] = [];
  const valueOf = (literal: Literal) => values[nodeOf(literal)]! ^ (literal & 1);
  for (const { kind, inputs } of nodes) {
    const [a = 0, b = 0] = inputs.map(valueOf);
    values.push(values.length === 0 ? 0 : { input: nextInput(), and: a & b, xor: a ^ b }[kind]);
  }
  return valueOf;
}

describe.each([
  ['ripple', Infinity],
  ['ripple', 1],
  ['sklansky', Infinity],
  ['sklansky', 1],
] as const)('with %s carries, and Booth rows from %d bits', (network, boothFrom) => {
  it('adds words and products of any sign, with constant and repeated bits', () => {
    const random = seededRandom(7);
    const below = (limit: number) => Math.floor(random() * limit);
    for (let trial = 0; trial < 300; trial++) {
      const graph = new GateGraph();
      const word = (): Word => {
        const bits: Literal[] = [];
        const isConstant = below(6) === 0;
        for (let left = 1 + below(9); left > 0; left--) {
          const last = bits.at(-1) ?? zero;
          bits.push(
            isConstant ? below(2) : ([zero, one, last, not(last)][below(12)] ?? graph.input()),
          );
        }
        return { bits, signed: below(2) === 0 };
      };
      const width = 1 + below(20);
      const heap = new BitHeap(graph, width);
      const terms = Array.from({ length: 1 + below(3) }, () => {
        const a = word();
        const [b, negated] = [[undefined, a, word(), word()][below(4)], below(3) === 0];
        if (b) heap.addProduct([a, b], negated, boothFrom);
        else heap.addWord(a, negated);
        return { factors: b ? [a, b] : [a], negated };
      });
      const sum = heap.sum(network);

      for (let sample = 0; sample < 6; sample++) {
        const bitOf = evaluate(graph, () => below(2));
        const numberOf = ({ bits, signed }: Word) => {
          const value = BigInt(`0b${bits.map(bitOf).reverse().join('')}`);
          return signed ? BigInt.asIntN(bits.length, value) : value;
        };
        const expected = terms
          .map(({ factors, negated }) =>
            factors.reduce((x, y) => x * numberOf(y), negated ? -1n : 1n),
          )
          .reduce((x, y) => x + y);
        expect(numberOf({ bits: sum, signed: false })).toBe(BigInt.asUintN(width, expected));
      }
    }
  });
});

it('multiplies n by n bits with n(n − 2) full adders', () => {
  const graph = new GateGraph();
  const word = () => ({ bits: Array.from({ length: 8 }, () => graph.input()), signed: false });
  const heap = new BitHeap(graph, 16);
  heap.addProduct([word(), word()], false, Infinity);
  heap.sum('ripple');
  expect(graph.fullAdders).toHaveLength(48);
});
