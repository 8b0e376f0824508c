import fc from 'fast-check';
import { expect, it } from 'vitest';
import { nonDominated } from './dominance.ts';

/** Few distinct values, so that ties are common. */
const tables = (objectives: number) =>
  fc.array(
    fc.array(fc.integer({ min: 0, max: 6 }), { minLength: objectives, maxLength: objectives }),
    {
      maxLength: 40,
      size: 'max',
    },
  );

function byDefinition(rows: number[][], tolerances: number[]): number[] {
  const isAhead = (a: number, b: number, at: number) => a < b && b - a >= (tolerances[at] ?? 0);
  const beats = (a: number[], b: number[]) =>
    a.some((cost, at) => isAhead(cost, b[at]!, at)) &&
    !a.some((cost, at) => isAhead(b[at]!, cost, at));
  return rows.flatMap((row, index) => (rows.some((other) => beats(other, row)) ? [] : [index]));
}

it.each([1, 2, 3, 5])('agrees with the definition for %i objectives', (objectives) => {
  fc.assert(
    fc.property(tables(objectives), fc.nat(3), (rows, tolerance) => {
      expect(nonDominated(rows)).toEqual(byDefinition(rows, []));
      expect(nonDominated(rows, [tolerance])).toEqual(byDefinition(rows, [tolerance]));
    }),
    { seed: 1 },
  );
});

it('keeps a front where tolerances would let rows beat one another in a circle', () => {
  const circle = [
    [0, 2, 1],
    [1, 0, 2],
    [2, 1, 0],
  ];
  expect(byDefinition(circle, [2, 2, 2])).toEqual([]);
  expect(nonDominated(circle, [2, 2, 2])).toEqual([0, 1, 2]);
});

it('counts a difference of exactly the tolerance as a difference', () => {
  expect(nonDominated([[0.1], [0.3]], [0.2])).toEqual([0]);
});
