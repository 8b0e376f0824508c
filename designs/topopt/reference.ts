/** The float64 solver, on fields in plain order. It shares only KE with the processor. */
import { StepFailure } from '../../explore/point/failure.ts';
import { multiply } from '../network/multiply.ts';
import {
  BANKS,
  ELEMENT_DOFS,
  elementCount,
  type Grid,
  isInside,
  offsetBy,
  originOf,
  type Position,
} from './memory-map.ts';
import { dofCount, filterWeight, nodeCounts, plainIndex, positionsIn, problem } from './problem.ts';
import { stiffness } from './stiffness.ts';

type Field = Float64Array;

/** Tight enough to stand for a direct solve. */
const RESIDUAL = 1e-9;
const MULTIPLIER_TOLERANCE = 1e-6;
const matrix = {
  rows: ELEMENT_DOFS,
  columns: ELEMENT_DOFS,
  values: Float64Array.from(stiffness(0).flat()),
};

export function dot(a: Field, b: Field): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n]! * b[n]!;
  return sum;
}

const modulusOf = (density: number) =>
  problem.voidModulus + density ** 3 * (1 - problem.voidModulus);

export class Cantilever {
  /** Each element's 24 DOFs, in the order of KE. */
  readonly #dofs: Int32Array;
  readonly #supports: number[];
  /** Each element's neighbourhood, with weights that add up to 1. */
  readonly #kernels: { element: number; weight: number }[][];

  constructor(readonly grid: Grid) {
    const nodes = nodeCounts(grid);
    const elements = positionsIn(grid);
    const dofsOf = (element: Position) =>
      Array.from({ length: ELEMENT_DOFS }, (_, lane) => {
        const corner = offsetBy(element, originOf(lane % BANKS));
        return 3 * plainIndex(nodes, corner) + Math.floor(lane / BANKS);
      });
    this.#dofs = Int32Array.from(elements.flatMap(dofsOf));
    this.#supports = positionsIn(nodes).flatMap(([i], node) =>
      i === 0 ? [3 * node, 3 * node + 1, 3 * node + 2] : [],
    );
    const offsets = positionsIn([3, 3, 3]).map((place): Position => offsetBy(place, [-1, -1, -1]));
    this.#kernels = elements.map((centre) => {
      const near = offsets.filter((offset) => isInside(grid, offsetBy(centre, offset)));
      const weights = near.map((offset) => filterWeight(Math.hypot(...offset)));
      const total = weights.reduce((sum, weight) => sum + weight);
      return near.map((offset, n) => ({
        element: plainIndex(grid, offsetBy(centre, offset)),
        weight: weights[n]! / total,
      }));
    });
  }

  /** K·u, with supported DOFs passed through. */
  stateOperator(densities: Field, u: Field): Field {
    const result = this.#assemble(densities, this.#elementForces(u).forces);
    for (const dof of this.#supports) result[dof] = u[dof]!;
    return result;
  }

  filter(field: Field): Field {
    return field.map((_, centre) =>
      this.#kernels[centre]!.reduce(
        (sum, { element, weight }) => sum + weight * field[element]!,
        0,
      ),
    );
  }

  /** The transpose of `filter`. */
  filterGradient(field: Field): Field {
    const result = new Float64Array(field.length);
    this.#kernels.forEach((kernel, centre) => {
      for (const { element, weight } of kernel) result[element]! += weight * field[centre]!;
    });
    return result;
  }

  /** The displacements, by Jacobi-preconditioned conjugate gradients. */
  solve(densities: Field, load: Field, guess: Field = new Float64Array(load.length)): Field {
    const diagonal = this.#assemble(densities, new Float64Array(this.#dofs.length).fill(1));
    const u = guess.slice();
    const r = this.stateOperator(densities, u).map((force, n) => load[n]! - force);
    const [z, p] = [new Float64Array(u.length), new Float64Array(u.length)];
    const enough = RESIDUAL ** 2 * dot(load, load);
    for (let step = 0, lastRz = Infinity; !(dot(r, r) <= enough); step++) {
      if (step > 20 * dofCount(this.grid))
        throw new StepFailure('invalid', 'The float64 solver does not converge on this grid');
      for (let n = 0; n < u.length; n++) z[n] = r[n]! / diagonal[n]!;
      const rz = dot(r, z);
      for (let n = 0; n < u.length; n++) p[n] = z[n]! + (rz / lastRz) * p[n]!;
      const q = this.stateOperator(densities, p);
      const alpha = rz / dot(p, q);
      for (let n = 0; n < u.length; n++) {
        u[n]! += alpha * p[n]!;
        r[n]! -= alpha * q[n]!;
      }
      lastRz = rz;
    }
    return u;
  }

  /** SIMP with optimality criteria: the last filtered densities, and each iteration's compliance. */
  optimize(load: Field): { densities: Field; compliances: number[] } {
    let design = new Float64Array(elementCount(this.grid)).fill(problem.volumeFraction) as Field;
    let densities = design;
    let u: Field | undefined;
    const volumeSlopes = this.filterGradient(design.map(() => 1));
    const compliances: number[] = [];
    for (
      let change = 1;
      change > problem.settledChange && compliances.length < problem.mostIterations;
    ) {
      u = this.solve(densities, load, u);
      compliances.push(dot(load, u));
      const gains = this.filterGradient(this.#gains(densities, u));
      const next = updated(design, densities, gains, volumeSlopes);
      change = design.reduce((most, x, n) => Math.max(most, Math.abs(next[n]! - x)), 0);
      design = next;
      densities = this.filter(design);
    }
    return { densities, compliances };
  }

  /** How fast compliance falls as each density grows. */
  #gains(densities: Field, u: Field): Field {
    const { displacements, forces } = this.#elementForces(u);
    return densities.map((density, element) => {
      const own = (all: Field) =>
        all.subarray(element * ELEMENT_DOFS, (element + 1) * ELEMENT_DOFS);
      return 3 * (1 - problem.voidModulus) * density ** 2 * dot(own(displacements), own(forces));
    });
  }

  /** Each element's displacements, and KE times them. */
  #elementForces(u: Field): { displacements: Field; forces: Field } {
    const dofs = this.#dofs;
    const displacements = new Float64Array(dofs.length);
    for (let n = 0; n < dofs.length; n++) displacements[n] = u[dofs[n]!]!;
    const rows = { rows: elementCount(this.grid), columns: ELEMENT_DOFS, values: displacements };
    return { displacements, forces: multiply(rows, matrix).values };
  }

  /** Adds up the elements' 24 values, each times its element's modulus, at their DOFs. */
  #assemble(densities: Field, values: Field): Field {
    const dofs = this.#dofs;
    const result = new Float64Array(dofCount(this.grid));
    densities.forEach((density, element) => {
      const modulus = modulusOf(density);
      for (let n = element * ELEMENT_DOFS; n < (element + 1) * ELEMENT_DOFS; n++) {
        result[dofs[n]!]! += modulus * values[n]!;
      }
    });
    return result;
  }
}

/** Bisects the Lagrange multiplier of the volume constraint. */
function updated(design: Field, densities: Field, gains: Field, volumeSlopes: Field): Field {
  const { move, volumeFraction } = problem;
  const excess = densities.reduce((sum, x) => sum + x) / densities.length - volumeFraction;
  let next = design;
  for (let [low, high] = [0, 1e9]; high - low > MULTIPLIER_TOLERANCE * (high + low);) {
    const multiplier = (low + high) / 2;
    next = design.map((x, n) => {
      const wanted = x * Math.sqrt(Math.max(0, gains[n]!) / (volumeSlopes[n]! * multiplier));
      return Math.max(x - move, Math.min(1, x + move, wanted));
    });
    const added = dot(volumeSlopes, next) - dot(volumeSlopes, design);
    if (excess + added > 0) low = multiplier;
    else high = multiplier;
  }
  return next;
}
