import { elementCount } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { problem } from '../problem.ts';
import { densityFilter, filterGradient, prepareFilter } from './operators.ts';
import { solver } from './solver.ts';
import { constant, counter, lines, once, packet, TICK } from './text.ts';

/** From a first guess of (1 + a) / 2, enough for roots of 10⁻⁶ to 10⁶. */
const BABYLONIAN_STEPS = 14;
/** The bisection's range for 1 / √L, and its last width, both for gains scaled as below. */
const WIDEST_STEP = 64;
const NARROWEST_STEP = 2 ** -20;

const iterationsLeft = 's4';
const [low, width, leastWidth, middle] = ['s6', 's7', 's8', 's9'];
const [moveUp, moveDown] = ['s10', 's11'];
/** The volume that the update may add, and what it does add. */
const [room, added] = ['s12', 's13'];
const scratch = 's14';

/**
 * −dc, up to a factor that the Lagrange multiplier absorbs. uᵀ KE u alone would overflow. Divided by
 * the compliance in s5, the gains weighted by density add up to an eighth of the element count.
 */
function gains(machine: Machine): string {
  return lines(
    "// xnew = xphys^2 u' KE u, scaled to about 1",
    once(
      constant(scratch, elementCount(machine.grid) / 8, machine),
      `div.ss ${scratch}, ${scratch}, s5`,
    ),
    packet('nelemdof', {
      load: ['ld.elem x0, xphys', 'ld.dof v0, u'],
      run: [
        'mac.kv v1, v0',
        `mul.sv v0, ${scratch}, v0`,
        'mul.xv v1, x0, v1',
        'red.vv x1, v0, v1',
        'mul.xx x1, x0, x1',
      ],
      store: ['st.elem x1, xnew'],
    }),
    filterGradient('xnew', 'dc'),
  );
}

/** The root is taken once, outside the bisection: x √(−dc / (dv L)) is this times 1 / √L. */
function proposals(): string {
  const babylonianStep = ['div.vv v2, v0, v1', 'add.vv v1, v1, v2', 'mul.iv v1, v1, 0.5'];
  return lines(
    '// dc = x sqrt(dc / dv)',
    packet('nelemvec', {
      load: ['ld.vec v0, dc', 'ld.vec v1, dv', 'ld.vec v3, x'],
      run: [
        'div.vv v0, v0, v1',
        'max.sv v0, s0, v0',
        'add.iv v1, v0, 1',
        'mul.iv v1, v1, 0.5',
        ...Array<string[]>(BABYLONIAN_STEPS).fill(babylonianStep),
        'mul.vv v1, v1, v3',
      ],
      store: ['st.vec v1, dc'],
    }),
  );
}

function bisection(machine: Machine): string {
  const widest = Math.min(WIDEST_STEP, 2 ** (machine.integer_bits - 2));
  return lines(
    '// xnew = the largest change of x that keeps to the volume',
    packet('nelemvec', { load: ['ld.vec v0, xphys'], run: [`mac.iv ${room}, v0, 1`] }),
    once(
      constant(scratch, elementCount(machine.grid), machine),
      `div.ss ${room}, ${room}, ${scratch}`,
      constant(scratch, problem.volumeFraction, machine),
      `sub.ss ${room}, ${scratch}, ${room}`,
    ),
    once(
      constant(moveUp, problem.move, machine),
      `sub.ss ${moveDown}, s0, ${moveUp}`,
      constant(low, 0, machine),
      constant(width, widest, machine),
      constant(leastWidth, Math.max(NARROWEST_STEP, 2 ** -machine.fraction_bits), machine),
    ),
    'bisect:',
    once(`mul.is ${width}, ${width}, 0.5`, `add.ss ${middle}, ${low}, ${width}`),
    packet('nelemvec', {
      load: ['ld.vec v0, dc', 'ld.vec v1, x', 'ld.vec v2, dv'],
      run: [
        `mul.sv v0, ${middle}, v0`,
        'min.iv v0, v0, 1',
        'sub.vv v0, v0, v1',
        `min.sv v0, ${moveUp}, v0`,
        `max.sv v0, ${moveDown}, v0`,
        `mac.vv ${added}, v0, v2`,
      ],
      store: ['st.vec v0, xnew'],
    }),
    `blt ${room}, ${added}, too_heavy`,
    once(`add.ss ${low}, s0, ${middle}`),
    'too_heavy:',
    `blt ${leastWidth}, ${width}, bisect`,
  );
}

/** The SIMP loop, from densities in `x` and `xphys`. */
export function optimizer(machine: Machine): string {
  return lines(
    prepareFilter(machine),
    filterGradient('xnew', 'dv'),
    once(counter(iterationsLeft, problem.mostIterations, machine)),
    'iterate:',
    solver(machine),
    gains(machine),
    proposals(),
    bisection(machine),
    '',
    `// x += xnew. ${added} is negative if any change is large.`,
    once(
      constant(scratch, problem.settledChange, machine),
      `add.is ${iterationsLeft}, ${iterationsLeft}, ${-TICK}`,
    ),
    packet('nelemvec', {
      load: ['ld.vec v0, x', 'ld.vec v1, xnew'],
      run: [
        'add.vv v0, v0, v1',
        'abs.vv v1, v1',
        `sub.sv v1, ${scratch}, v1`,
        'min.sv v1, s0, v1',
        `mac.iv ${added}, v1, 1`,
      ],
      store: ['st.vec v0, x'],
    }),
    densityFilter('x', 'xphys'),
    `bge ${added}, s0, settled`,
    `blt s0, ${iterationsLeft}, iterate`,
    'settled:',
  );
}
