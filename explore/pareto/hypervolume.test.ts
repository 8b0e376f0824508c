import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hypervolume, hypervolumeWithin } from './hypervolume.ts';
import { seededRandom, shuffled } from '../../common/random.ts';

/** Counts the unit cells below the reference that some row is at or below. */
function byCounting(rows: number[][], reference: number[]): number {
  if (reference.length === 0) return rows.length > 0 ? 1 : 0;
  let cells = 0;
  for (let at = 0; at < reference.at(-1)!; at++) {
    const below = rows.filter((row) => row[reference.length - 1]! <= at);
    cells += byCounting(below, reference.slice(0, -1));
  }
  return cells;
}

it.each([1, 2, 3, 4, 5, 6])('equals a count of cells for %i objectives', (objectives) => {
  const vectors = (min: number, max: number) =>
    fc.array(fc.integer({ min, max }), { minLength: objectives, maxLength: objectives });
  const tables = fc.array(vectors(0, 4), { maxLength: 25, size: 'max' });
  fc.assert(
    fc.property(tables, vectors(3, 5), (rows, reference) => {
      expect(hypervolume(rows, reference)).toBe(byCounting(rows, reference));
    }),
    { seed: 1, numRuns: 50 },
  );
});

it('is right where one row covers hundreds of steps', () => {
  const diagonal = Array.from({ length: 1000 }, (_, x) => [x, 999 - x, 0]);
  const rows = shuffled([...diagonal, [100, 100, 1], [50, 900, 2]], seededRandom(1));
  // A triangle; then a smaller one of side 799 is filled in, and one of side 49.
  const triangle = (side: number) => (side * (side + 1)) / 2;
  const volume = 3 * triangle(1000) + 2 * triangle(799) + triangle(49);
  expect(hypervolume(rows, [1000, 1000, 3])).toBe(volume);
});

it('gives no figure, and never a partial one, when its budget runs out', () => {
  const rows = [0, 1, 2, 3].map((best) => [0, 1, 2, 3].map((at) => (at === best ? 0 : 1)));
  expect(hypervolumeWithin(3, rows, [2, 2, 2, 2])).toBeUndefined();
  expect(hypervolumeWithin(1000, rows, [2, 2, 2, 2])).toBe(5);
});
