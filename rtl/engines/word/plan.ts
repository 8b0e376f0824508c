import type { Guard, Lowered, Store } from './lower.ts';
import { needsOf, schedule, type Action, type Statement } from './schedule.ts';
import type { Term } from './terms.ts';

export const slotBytes = 8;
/** Optimisers take more than linear time in the length of a function. */
const statementsPerFunction = 1200;

export type Block = (Action | Branch)[];

/** A term that it skips keeps a stale value, which no select picks. */
interface Branch extends Guard {
  body: Block;
}

/** Functions to call in turn. A term that a later one needs is passed in a slot. */
export interface Routine {
  functions: Block[];
  spills: ReadonlyMap<Term, number>;
}

/** What both code generators write out. After `edge`, they copy the next state over the state. */
export interface Plan {
  settle: Routine;
  edge: Routine;
  stateSlots: number;
  slots: number;
}

export function planOf(design: Lowered): Plan {
  let { slots } = design;
  function routineFor(stores: readonly Store[]): Routine {
    const statements = schedule(stores);
    const parts = Array.from(
      { length: Math.ceil(statements.length / statementsPerFunction) },
      (_, at) => statements.slice(at * statementsPerFunction, (at + 1) * statementsPerFunction),
    );
    const spills = new Map<Term, number>();
    for (const term of parts.flatMap(borrowedBy)) if (!spills.has(term)) spills.set(term, slots++);
    return { functions: parts.map((part) => nested(part, 0)), spills };
  }
  const [settle, edge] = [routineFor(design.settle), routineFor(design.edge)];
  return { settle, edge, stateSlots: design.stateSlots, slots };
}

/** The terms that a part uses and an earlier part computes. */
function borrowedBy(part: readonly Statement[]): Term[] {
  const own = new Set(part.map(({ action }) => action));
  return part.flatMap(needsOf).filter((term) => !own.has(term));
}

function nested(statements: readonly Statement[], depth: number): Block {
  const block: Block = [];
  for (let start = 0, end = 1; start < statements.length; start = end++) {
    const { action, guards } = statements[start]!;
    const guard = guards[depth];
    while (guard && statements[end]?.guards[depth] === guard) end++;
    block.push(
      guard ? { ...guard, body: nested(statements.slice(start, end), depth + 1) } : action,
    );
  }
  return block;
}
