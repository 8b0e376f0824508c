/** KE, the stiffness matrix of a trilinear unit cube with E = 1 and ν = 0.3, in closed form. */
import { fixedRatio } from './fixed.ts';
import { BANKS, ELEMENT_DOFS, originOf } from './memory-map.ts';
import type { FixedFormat } from './parameters.ts';

/** The Lamé constants, in 26ths. */
const [LAMBDA, MU] = [15, 10];
/** Every entry is a whole multiple of one over this. */
const DENOMINATOR = 26 * 144;
const axes = [0, 1, 2];

/** The side of the cube, −1 or 1, on which a corner lies along each axis. y is mirrored. */
function signsOf(corner: number): number[] {
  const [di, dj, dk] = originOf(corner);
  return [2 * di - 1, 1 - 2 * dj, 2 * dk - 1];
}

/** ∫ ∂N_a/∂p · ∂N_b/∂q over the cube, in 144ths, for the shape functions of corners a and b. */
function gradientProduct(a: number[], b: number[], p: number, q: number): number {
  const overlaps = axes.filter((axis) => axis !== p && axis !== q).map((t) => 3 + a[t]! * b[t]!);
  return a[p]! * b[q]! * overlaps[0]! * (overlaps[1] ?? 3);
}

function numerators(colour: number): number[][] {
  const lanes = Array.from({ length: ELEMENT_DOFS }, (_, lane) => ({
    signs: signsOf((lane % BANKS) ^ colour),
    axis: Math.floor(lane / BANKS),
  }));
  return lanes.map(({ signs: a, axis: p }) =>
    lanes.map(({ signs: b, axis: q }) => {
      const trace = axes.reduce((sum, axis) => sum + gradientProduct(a, b, axis, axis), 0);
      const shear = gradientProduct(a, b, q, p) + (p === q ? trace : 0);
      return LAMBDA * gradientProduct(a, b, p, q) + MU * shear;
    }),
  );
}

/**
 * KE for elements of a colour, with rows and columns in the lane order of `ld.dof`. It is symmetric,
 * and the same for colours c and 7 − c.
 */
export function stiffness(colour: number): number[][] {
  return numerators(colour).map((row) => row.map((entry) => entry / DENOMINATOR));
}

/** The same as the processor holds it: each entry rounded to the nearest word. */
export function stiffnessWords(colour: number, format: FixedFormat): bigint[][] {
  return numerators(colour).map((row) =>
    row.map((entry) => fixedRatio(entry, DENOMINATOR, format)),
  );
}
