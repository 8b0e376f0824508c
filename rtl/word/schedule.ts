import type { Store } from './lower.ts';
import type { Term } from './terms.ts';

/** Work that matters only while `condition` is `expected`, and while the guards around it hold. */
export interface Guard {
  condition: Term;
  expected: boolean;
}

export interface Statement {
  action: Term | Store;
  /** Outermost first. Equal guards are one object. */
  guards: readonly Guard[];
}

/** A constant or a fixed slot is cheaper to fetch again than to keep. */
export const isLeaf = (term: Term) => term.args.length === 0;

export function operandsOf(action: Term | Store): readonly Term[] {
  if ('args' in action) return action.args;
  const { write, value } = action;
  return write ? [write.enable, write.index, value] : [value];
}

/**
 * Orders the work of some stores, and finds for each term the selects that alone can use it. So an
 * idle unit, whose results reach only registers that are not enabled, is skipped.
 */
export function schedule(stores: readonly Store[]): Statement[] {
  const actions = ordered(stores);
  const guardsOf = new Map<Term | Store, readonly Guard[]>();
  const known = new Map<string, Guard>();
  function under(outer: readonly Guard[], condition: Term, expected: boolean) {
    const key = `${condition.id} ${String(expected)}`;
    const guard = known.get(key) ?? { condition, expected };
    known.set(key, guard);
    return outer.includes(guard) ? outer : [...outer, guard];
  }

  for (const action of actions.toReversed()) {
    const own = guardsOf.get(action) ?? [];
    const operands = operandsOf(action);
    operands.forEach((operand, at) => {
      const isChoice = 'kind' in action && action.kind === 'select';
      const isGuarded = at > 0 && (isChoice || 'slot' in action);
      const use = isGuarded ? under(own, operands[0]!, !isChoice || at === 1) : own;
      guardsOf.set(operand, commonStart(guardsOf.get(operand) ?? use, use));
    });
  }
  return actions.map((action) => ({ action, guards: guardsOf.get(action) ?? [] }));
}

function commonStart(a: readonly Guard[], b: readonly Guard[]): readonly Guard[] {
  const length = a.findIndex((guard, at) => guard !== b[at]);
  return length < 0 ? a : a.slice(0, length);
}

/** Depth first, so that a condition precedes all it guards. Memories are written after every read. */
function ordered(stores: readonly Store[]): (Term | Store)[] {
  const actions: (Term | Store)[] = [];
  const placed = new Set<Term>();
  for (const store of stores) {
    const path: (Term | Store)[] = [store];
    for (let action = path.at(-1); action; action = path.at(-1)) {
      const missing = operandsOf(action).find((term) => !isLeaf(term) && !placed.has(term));
      if (missing) {
        path.push(missing);
        continue;
      }
      path.pop();
      if ('args' in action) placed.add(action);
      if ('args' in action || !action.write) actions.push(action);
    }
  }
  return [...actions, ...stores.filter(({ write }) => write)];
}
