import type { AccessMode, Length } from '../isa/instruction.ts';
import {
  BANKS,
  dofWords,
  ELEMENT_DOFS,
  elementCount,
  elementDofs,
  elementIndex,
  elementsOfColour,
  isInside,
  isPadding,
  neighboursOf,
  type Position,
} from '../memory-map.ts';
import type { Machine } from '../parameters.ts';

/** The index of a register's word that has no word in memory: it loads as 0 and is not stored. */
export const NOWHERE = -1;

export interface Pass {
  colour: number;
  /** The active vectors of a V slot. */
  active: number;
  /** For each word of the register that an access moves, its index in the vector. */
  indices: Partial<Record<AccessMode, Int32Array>>;
}

function linearPasses({ pes }: Machine, words: number, isSkipped: (index: number) => boolean) {
  const span = pes * ELEMENT_DOFS;
  return Array.from({ length: Math.ceil(words / span) }, (_, pass): Pass => {
    const active = Math.min(pes, Math.ceil((words - pass * span) / ELEMENT_DOFS));
    const vec = Int32Array.from({ length: active * ELEMENT_DOFS }, (_, word) => {
      const index = pass * span + word;
      return index >= words || isSkipped(index) ? NOWHERE : index;
    });
    return { colour: 0, active, indices: { vec } };
  });
}

/** Elements in the lanes of an X register. */
function lanes({ pes, grid }: Machine, elements: Position[]): Int32Array {
  return Int32Array.from({ length: pes }, (_, lane) => {
    const element = elements[lane];
    return element && isInside(grid, element) ? elementIndex(grid, element) : NOWHERE;
  });
}

function batchPass(machine: Machine, colour: number, elements: Position[]): Pass {
  const dof = Int32Array.from(elements.flatMap((element) => elementDofs(machine.grid, element)));
  const fdof = dof.map((index, word) => {
    const [i] = elements[Math.floor(word / ELEMENT_DOFS)]!;
    return i === 0 && word % BANKS < BANKS / 2 ? index : NOWHERE;
  });
  return {
    colour,
    active: elements.length,
    indices: { dof, fdof, elem: lanes(machine, elements) },
  };
}

function stepPass(machine: Machine, element: Position): Pass {
  return {
    colour: 0,
    active: machine.pes,
    indices: {
      sel: lanes(machine, [element]),
      fcn: lanes(machine, neighboursOf(element, 'fcn')),
      edn1: lanes(machine, neighboursOf(element, 'edn1')),
      edn2: lanes(machine, neighboursOf(element, 'edn2')),
    },
  };
}

export function passesOf(machine: Machine, length: Length): Pass[] {
  const { grid, pes, threads } = machine;
  const colours = () =>
    Array.from({ length: BANKS }, (_, colour) => elementsOfColour(grid, colour));
  switch (length) {
    case 'single':
    case 'double':
      return Array<Pass>(length === 'single' ? 1 : threads).fill({
        colour: 0,
        active: pes,
        indices: {},
      });
    case 'ndof':
      return linearPasses(machine, dofWords(grid), (index) => isPadding(grid, index));
    case 'nelemvec':
      return linearPasses(machine, elementCount(grid), () => false);
    case 'nelemdof':
      return colours().flatMap((elements, colour) =>
        Array.from({ length: Math.ceil(elements.length / pes) }, (_, batch) =>
          batchPass(machine, colour, elements.slice(batch * pes, (batch + 1) * pes)),
        ),
      );
    case 'nelemstep':
      return colours().flatMap((elements) => elements.map((element) => stepPass(machine, element)));
  }
}
