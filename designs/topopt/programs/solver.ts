import type { Machine } from '../parameters.ts';
import { dofCount, problem } from '../problem.ts';
import { clear, innerProduct, moduli, stateOperator } from './operators.ts';
import { constant, counter, lines, once, packet, TICK } from './text.ts';

/**
 * Squares of a small residual round to nothing in fixed point. So whenever the residual has fallen
 * by this factor, it is multiplied by it, and later corrections to u are scaled down to match.
 */
const GROWTH = 4;
const GROWTHS = 6;

const rz = 's6';
const scratch = 's7';
/** The squared residual at which it is grown, or in the end accepted. */
const threshold = 's8';
/** One over the growth so far, and over all of it. */
const [scale, lastScale] = ['s9', 's10'];
const stepsLeft = 's11';
const rr = 's12';
const nextRz = 's13';
/** First beta, then alpha. */
const factor = 's14';

/** All of KE's diagonal entries are equal, and a common factor does not matter to the method. */
function jacobi(machine: Machine): string {
  // Inverting the diagonal of a node in void would overflow.
  const leastDiagonal = 2 ** -Math.min(machine.integer_bits - 1, machine.fraction_bits);
  return lines(
    '// invd = 1 / the diagonal of K, up to a factor',
    clear('invd'),
    packet('nelemdof', {
      load: ['ld.elem x0, xphys', 'ld.dof v0, invd'],
      run: [moduli(), 'add.xv v0, x1, v0'],
      store: ['st.dof v0, invd'],
    }),
    once(constant(scratch, leastDiagonal, machine)),
    packet('ndof', {
      load: ['ld.vec v0, invd'],
      run: [`max.sv v0, ${scratch}, v0`, 'div.iv v0, v0, 1'],
      store: ['st.vec v0, invd'],
    }),
  );
}

/**
 * Solves K u = f from the present u by preconditioned conjugate gradients, and sends the compliance
 * to the uart and s5. Goes to the label `failed` if it breaks down or runs out of steps.
 */
export function solver(machine: Machine): string {
  const mostSteps = Math.min(problem.mostSolverSteps, 2 * dofCount(machine.grid));
  return lines(
    jacobi(machine),
    clear('q'),
    stateOperator('u', 'q'),
    '// r = f - q, p = 0',
    packet('ndof', {
      load: ['ld.vec v0, f', 'ld.vec v1, q'],
      run: ['sub.vv v1, v0, v1', `mac.vv ${rr}, v1, v1`, 'mul.sv v0, s0, v0'],
      store: ['st.vec v1, r', 'st.vec v0, p'],
    }),
    innerProduct(threshold, 'f', 'f'),
    once(
      constant(scratch, (problem.residual * GROWTH ** GROWTHS) ** 2, machine),
      `mul.ss ${threshold}, ${threshold}, ${scratch}`,
      constant(scale, 1, machine),
      constant(lastScale, GROWTH ** -GROWTHS, machine),
      counter(stepsLeft, mostSteps, machine),
      `mul.ss ${rz}, s0, s0`,
    ),

    'check:',
    `blt ${threshold}, ${rr}, step`,
    `bge ${lastScale}, ${scale}, solved`,
    packet('ndof', {
      load: ['ld.vec v0, r', 'ld.vec v1, p'],
      run: [`mul.iv v0, v0, ${GROWTH}`, `mul.iv v1, v1, ${GROWTH}`, `mac.vv ${rr}, v0, v0`],
      store: ['st.vec v0, r', 'st.vec v1, p'],
    }),
    once(
      `mul.is ${rz}, ${rz}, ${GROWTH}`,
      `mul.is ${scale}, ${scale}, ${1 / GROWTH}`,
      `mul.is ${rz}, ${rz}, ${GROWTH}`,
    ),
    'beq s0, s0, check',

    '',
    'step:',
    `bge s0, ${stepsLeft}, failed`,
    '// z = invd r',
    packet('ndof', {
      load: ['ld.vec v0, r', 'ld.vec v1, invd'],
      run: ['mul.vv v1, v0, v1', `mac.vv ${nextRz}, v0, v1`],
      store: ['st.vec v1, z'],
    }),
    '// p = z + beta p, q = 0. In the first step, beta is 0 / 0.',
    once(
      `nez.ss ${scratch}, ${rz}`,
      `add.is ${stepsLeft}, ${stepsLeft}, ${-TICK}`,
      `mul.ss ${scratch}, ${scratch}, ${nextRz}`,
      `div.ss ${factor}, ${scratch}, ${rz}`,
      `add.ss ${rz}, s0, ${nextRz}`,
    ),
    packet('ndof', {
      load: ['ld.vec v0, z', 'ld.vec v1, p'],
      run: [`mul.sv v1, ${factor}, v1`, 'add.vv v1, v0, v1', 'mul.sv v0, s0, v0'],
      store: ['st.vec v1, p', 'st.vec v0, q'],
    }),
    stateOperator('p', 'q'),
    innerProduct(scratch, 'p', 'q'),
    `bge s0, ${scratch}, failed`,
    '// u += alpha p, r -= alpha q',
    once(`div.ss ${factor}, ${rz}, ${scratch}`),
    packet('ndof', {
      load: ['ld.vec v0, u', 'ld.vec v1, p', 'ld.vec v2, r', 'ld.vec v3, q'],
      run: [
        `mul.sv v1, ${factor}, v1`,
        `mul.sv v3, ${factor}, v3`,
        `mul.sv v1, ${scale}, v1`,
        'sub.vv v2, v2, v3',
        'add.vv v0, v0, v1',
        `mac.vv ${rr}, v2, v2`,
      ],
      store: ['st.vec v0, u', 'st.vec v2, r'],
    }),
    'beq s0, s0, check',

    '',
    'solved:',
    innerProduct('s5', 'f', 'u'),
    packet('single', {
      run: ['mul.sx x0, s0, x0', 'add.sx x0, s5, x0'],
      store: ['st.sel x0, uart'],
    }),
  );
}
