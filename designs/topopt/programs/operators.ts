/** The linear operators. Throughout a program, s1 is the modulus of solid less s2, that of void. */
import type { VectorName } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { filterWeight, problem } from '../problem.ts';
import { constant, lines, once, packet } from './text.ts';

export function setModuli(machine: Machine): string {
  return once(constant('s2', problem.voidModulus, machine), 'sub.is s1, s2, 1');
}

/** From densities in x0 to moduli in x1. `between` runs while the first products are under way. */
export function moduli(...between: string[]): string[] {
  return [
    'mul.xx x1, x0, x0',
    'mul.sx x2, s1, x0',
    ...between,
    'mul.xx x1, x1, x2',
    'add.sx x1, s2, x1',
  ];
}

export function clear(vector: VectorName): string {
  return packet('ndof', { run: ['mul.sv v0, s0, v0'], store: [`st.vec v0, ${vector}`] });
}

/** Adds K·`from` to `to`, which should be clear. Supported DOFs pass through. */
export function stateOperator(from: VectorName, to: VectorName): string {
  return lines(
    `// ${to} += K ${from}`,
    packet('nelemdof', {
      load: ['ld.elem x0, xphys', `ld.dof v0, ${from}`, `ld.dof v1, ${to}`],
      run: [moduli('mac.kv v2, v0'), 'mul.xv v2, x1, v2', 'add.vv v1, v1, v2'],
      store: [`st.dof v1, ${to}`, `st.fdof v0, ${to}`],
    }),
  );
}

export function innerProduct(register: string, a: VectorName, b: VectorName): string {
  return packet('ndof', {
    load: [`ld.vec v0, ${a}`, `ld.vec v1, ${b}`],
    run: [`mac.vv ${register}, v0, v1`],
  });
}

/** The weighted sum of each element's neighbourhood. Uses s5, and s3 and x7 from `prepareFilter`. */
function convolve(from: VectorName, to: VectorName): string {
  return packet('nelemstep', {
    load: [
      `ld.edn1 x0, ${from}`,
      `ld.edn2 x1, ${from}`,
      `ld.fcn x2, ${from}`,
      `ld.sel x3, ${from}`,
    ],
    run: [
      'add.xx x0, x0, x1',
      `mul.ix x2, x2, ${filterWeight(1)}`,
      `mul.ix x3, x3, ${filterWeight(0)}`,
      'mul.sx x0, s3, x0',
      'add.xx x2, x2, x3',
      'add.xx x0, x0, x2',
      'red.xx s5, x0, x7',
      'mul.sx x0, s5, x7',
    ],
    store: [`st.sel x0, ${to}`],
  });
}

/** Leaves 1 in `xnew`, and in `tmp` one over the sum of each element's weights inside the grid. */
export function prepareFilter(machine: Machine): string {
  return lines(
    '// tmp = 1 / the sum of the filter weights',
    once(constant('s3', filterWeight(Math.SQRT2), machine)),
    packet('double', { run: ['mul.sx x7, s0, x7', 'add.ix x7, x7, 1'] }),
    packet('nelemvec', {
      run: ['mul.sv v0, s0, v0', 'add.iv v0, v0, 1'],
      store: ['st.vec v0, xnew'],
    }),
    convolve('xnew', 'tmp'),
    // Dividing the loaded ones makes words past the end 0 / 0, where an immediate would overflow.
    packet('nelemvec', {
      load: ['ld.vec v0, xnew', 'ld.vec v1, tmp'],
      run: ['div.vv v0, v0, v1'],
      store: ['st.vec v0, tmp'],
    }),
  );
}

function normalise(from: VectorName, to: VectorName): string {
  return packet('nelemvec', {
    load: [`ld.vec v0, ${from}`, 'ld.vec v1, tmp'],
    run: ['mul.vv v0, v0, v1'],
    store: [`st.vec v0, ${to}`],
  });
}

export function densityFilter(from: VectorName, to: VectorName): string {
  return lines(`// ${to} = filter(${from})`, convolve(from, to), normalise(to, to));
}

/** The filter's transpose, which overwrites `from`. */
export function filterGradient(from: VectorName, to: VectorName): string {
  return lines(
    `// ${to} = the filter's gradient of ${from}`,
    normalise(from, from),
    convolve(from, to),
  );
}
