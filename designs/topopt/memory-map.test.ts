import { expect, test } from 'vitest';
import { dofWords, elementDofs, type Grid, isPadding, neighboursOf } from './memory-map.ts';
import { storageOrder } from './problem.ts';
import { stiffness } from './stiffness.ts';

const upTo = (length: number) => [...Array(length).keys()];

test('places DOFs as the thesis does', () => {
  expect(elementDofs([4, 4, 4], [1, 1, 1]).slice(0, 8)).toEqual([
    312, 193, 170, 99, 100, 53, 30, 7,
  ]);
  expect(dofWords([6, 6, 6])).toBe(1536);
});

test('gives every element and DOF a word of its own, and calls the rest padding', () => {
  const grid: Grid = [2, 6, 4];
  const sorted = (kind: 'elements' | 'dofs') => storageOrder(grid, kind).sort((a, b) => a - b);
  expect(sorted('elements')).toEqual(upTo(48));
  expect(sorted('dofs')).toEqual(upTo(dofWords(grid)).filter((index) => !isPadding(grid, index)));
});

test('orders each triple of neighbours by bank', () => {
  expect(neighboursOf([1, 0, 0], 'fcn').join(' ')).toBe('2,0,0 1,1,0 1,0,1 0,0,0 1,-1,0 1,0,-1');
});

test('KE equals 2×2×2 Gauss quadrature of Bᵀ D B, in each colour', () => {
  const [lambda, mu] = [0.3 / (1.3 * 0.4), 1 / 2.6];
  // Voigt order: the three stretches, then the three shears.
  const strains = ['00', '11', '22', '01', '12', '02'].map((pair) => Array.from(pair).map(Number));
  const elasticity = (m: number, n: number) =>
    (m < 3 && n < 3 ? lambda : 0) + (m !== n ? 0 : m < 3 ? 2 * mu : mu);
  const signs = (corner: number) => [corner & 4 ? 1 : -1, corner & 1 ? -1 : 1, corner & 2 ? 1 : -1];
  const points = upTo(8).map((corner) => signs(corner).map((sign) => sign / Math.sqrt(3)));

  for (const colour of upTo(8)) {
    const strainsOf = (lane: number, point: number[]) => {
      const [corner, axis] = [signs((lane % 8) ^ colour), lane >> 3];
      const slope = (along: number) =>
        corner.reduce(
          (product, sign, t) => product * (t === along ? sign : (1 + sign * point[t]!) / 2),
          1,
        );
      return strains.map(([p, q]) => (p === axis ? slope(q!) : q === axis ? slope(p!) : 0));
    };
    const columns = points.map((point) => upTo(24).map((lane) => strainsOf(lane, point)));
    const errors = stiffness(colour).flatMap((entries, row) =>
      entries.map((entry, column) => {
        let integral = 0;
        for (const b of columns) {
          b[row]!.forEach((left, m) =>
            b[column]!.forEach((right, n) => (integral += (left * elasticity(m, n) * right) / 8)),
          );
        }
        return Math.abs(entry - integral);
      }),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-14);
  }
  expect(stiffness(0)[5]![5]).toBe(55 / 234);
});
