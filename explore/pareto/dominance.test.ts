import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dominanceRanks, nonDominated } from './dominance.ts';
import { seededRandom } from '../../common/random.ts';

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

/** Takes off one front after another. */
function ranksByPeeling(rows: number[][], frontOf: (rows: number[][]) => number[]): number[] {
  const ranks = rows.map(() => 0);
  for (let rank = 1; ranks.includes(0); rank++) {
    const left = ranks.flatMap((given, index) => (given ? [] : [index]));
    for (const at of frontOf(left.map((index) => rows[index]!))) ranks[left[at]!] = rank;
  }
  return ranks;
}

it.each([1, 2, 3, 4, 6])('agrees with the definition for %i objectives', (objectives) => {
  fc.assert(
    fc.property(tables(objectives), fc.nat(3), (rows, tolerance) => {
      for (const tolerances of [[], [tolerance]]) {
        const frontOf = (some: number[][]) => byDefinition(some, tolerances);
        expect(nonDominated(rows, tolerances)).toEqual(frontOf(rows));
        expect(dominanceRanks(rows, tolerances)).toEqual(ranksByPeeling(rows, frontOf));
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

it('agrees with the definition where several objectives have tolerances', () => {
  const tolerances = fc.array(fc.constantFrom(0, 2, 3), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(tables(4), tolerances, (rows, sizes) => {
      const beats = (a: number[], b: number[]) => {
        const leads = a.map((cost, at) => b[at]! - cost);
        const clear = leads.map((lead, at) => (Math.abs(lead) >= sizes[at]! ? lead : 0));
        if (clear.some((lead) => lead < 0) || !clear.some((lead) => lead > 0)) return false;
        const inSixths = leads.map((lead, at) => (sizes[at] ? (lead * 6) / sizes[at] : 0));
        const net = inSixths.reduce((sum, lead) => sum + lead);
        return net > 0 || clear.some((lead, at) => lead > 0 && !sizes[at]);
      };
      const frontOf = (some: number[][]) =>
        some.flatMap((row, index) => (some.some((other) => beats(other, row)) ? [] : [index]));
      expect(nonDominated(rows, sizes)).toEqual(frontOf(rows));
      expect(dominanceRanks(rows, sizes)).toEqual(ranksByPeeling(rows, frontOf));
    }),
    { seed: 1 },
  );
});

it.each([
  [2, 0],
  [3, 0],
  [3, 40],
  [4, 0],
])('is right on a wide front of %i objectives, at a tolerance of %i', (objectives, tolerance) => {
  const random = seededRandom(objectives);
  const rows = Array.from({ length: 4200 }, () => {
    const free = Array.from({ length: objectives - 1 }, () => Math.floor(random() * 3000));
    const lag = Math.floor(random() ** 4 * 2000);
    return [...free, lag - free.reduce((sum, cost) => sum + cost)];
  });
  const ranks = dominanceRanks(rows, [tolerance]);
  const front = ranks.flatMap((rank, index) => (rank === 1 ? [index] : []));
  expect(nonDominated(rows, [tolerance])).toEqual(front);
  // A rank is one more than the highest among the row's dominators.
  for (let index = 0; index < rows.length; index += 300) {
    const above = ranks.filter(
      (_, other) => !byDefinition([rows[index]!, rows[other]!], [tolerance]).includes(0),
    );
    expect(ranks[index]).toBe(Math.max(0, ...above) + 1);
  }
});

it('refuses what is no number', () => {
  expect(() => nonDominated([[1, NaN]])).toThrow('Costs must be 2 finite numbers (got 1, NaN)');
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
