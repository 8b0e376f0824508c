import type { Machine } from '../parameters.ts';
import type { Kernel } from '../workload.ts';
import {
  clear,
  densityFilter,
  innerProduct,
  prepareFilter,
  setModuli,
  stateOperator,
} from './operators.ts';
import { optimizer } from './optimizer.ts';
import { solver } from './solver.ts';
import { lines, once } from './text.ts';

/** The S register that holds an inner product in the end. */
export const PRODUCT_REGISTER = 5;
/** The S register that is 1 in the end if every solve converged, and otherwise 0. */
export const CONVERGED_REGISTER = 15;

const timed = (text: string) => lines('tstart clear', 'tstart run', text, 'tend');

function solving(machine: Machine, body: string): string {
  const mark = (value: number) => once(`add.is s${CONVERGED_REGISTER}, s0, ${value}`);
  return lines(setModuli(machine), mark(0), body, mark(1), 'failed:');
}

/** Each kernel's assembly text. The timer spans the work proper, without what prepares for it. */
export const kernelSources: Record<Kernel, (machine: Machine) => string> = {
  'state-operator': (machine) =>
    lines(setModuli(machine), clear('r'), timed(stateOperator('u', 'r'))),
  'inner-product': () => innerProduct(`s${PRODUCT_REGISTER}`, 'p', 'q'),
  'density-filter': (machine) => lines(prepareFilter(machine), timed(densityFilter('x', 'xphys'))),
  solve: (machine) => solving(machine, solver(machine)),
  optimize: (machine) => solving(machine, optimizer(machine)),
};
