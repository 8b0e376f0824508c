/** The cantilever problem that the programs and the float64 solver both solve. */
import { dofIndex, elementIndex, type Grid, type Position } from './memory-map.ts';

export const problem = {
  /** The modulus of void. That of density x is void + x³·(1 − void). */
  voidModulus: 1e-6,
  /** The share of the volume to fill, and the first density of every element. */
  volumeFraction: 0.2,
  filterRadius: 1.5,
  /** The most that a density changes in one design iteration. */
  move: 0.2,
  /** Optimisation ends when no density changes by more. */
  settledChange: 0.01,
  mostIterations: 100,
  /** Relative to the load. */
  residual: 1e-5,
  mostSolverSteps: 10_000,
} as const;

export function filterWeight(distance: number): number {
  return Math.max(0, problem.filterRadius - distance);
}

/** Outside the processor, fields are in plain order: i fastest, then j, then k. */
export function positionsIn([x, y, z]: Position): Position[] {
  return Array.from({ length: x * y * z }, (_, n) => [
    n % x,
    Math.floor(n / x) % y,
    Math.floor(n / (x * y)),
  ]);
}

export function plainIndex([x, y]: Position, [i, j, k]: Position): number {
  return i + x * (j + y * k);
}

export function nodeCounts([x, y, z]: Grid): Position {
  return [x + 1, y + 1, z + 1];
}

export function dofCount(grid: Grid): number {
  return nodeCounts(grid).reduce((product, count) => product * count, 3);
}

/** Where the processor keeps each entry of a plain field. A node's three DOFs are adjacent there. */
export function storageOrder(grid: Grid, kind: 'elements' | 'dofs'): number[] {
  return kind === 'elements'
    ? positionsIn(grid).map((element) => elementIndex(grid, element))
    : positionsIn(nodeCounts(grid)).flatMap((node) =>
        [0, 1, 2].map((axis) => dofIndex(grid, node, axis)),
      );
}

/** A force of `scale` in −z on each node of the free end's lower edge. */
export function loadOf(grid: Grid, scale: number): Float64Array {
  const [x, y] = grid;
  const load = new Float64Array(dofCount(grid));
  for (let j = 0; j <= y; j++) load[3 * plainIndex(nodeCounts(grid), [x, j, 0]) + 2] = -scale;
  return load;
}

/**
 * The largest power of two, up to 1, by which the load keeps compliance and displacement well within
 * 15 integer bits. Beam theory gives the estimate: bending, shear, and the dent under the load.
 */
export function fittingLoadScale([x, y, z]: Grid): number {
  const flexibility = (4 * (x / z) ** 3 + 3 * (x / z) + 3) / y / problem.volumeFraction ** 3;
  const displacement = (y + 1) * flexibility;
  const scale = Math.min(1, Math.sqrt(2 ** 14 / ((y + 1) * displacement)), 2 ** 12 / displacement);
  return 2 ** Math.floor(Math.log2(scale));
}
