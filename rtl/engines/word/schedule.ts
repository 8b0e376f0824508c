import { deepestNesting, type Guard, type Store } from './lower.ts';
import type { Term } from './terms.ts';

export type Action = Term | Store;

export interface Statement {
  action: Action;
  /** It runs only while all of these hold. Outermost first; equal branches are one object. */
  guards: readonly Guard[];
}

/** Fewer terms than this are cheaper to compute than to branch around. */
const fewestGuardedTerms = 4;

export const isTerm = (action: Action): action is Term => 'args' in action;

/** A constant or a fixed slot is cheaper to fetch again than to keep. */
export const isLeaf = (term: Term) => term.args.length === 0;

function operandsOf(action: Action): readonly Term[] {
  if (isTerm(action)) return action.args;
  const { when, index, value } = action;
  return [...when.map(({ condition }) => condition), ...(index ? [index] : []), value];
}

/** The terms that have to be computed before a statement. */
export function needsOf({ action, guards }: Statement): Term[] {
  const terms = [...guards.map(({ condition }) => condition), ...operandsOf(action)];
  return terms.filter((term) => !isLeaf(term));
}

/** A place in the tree of conditions. */
class Scope {
  /** The work here and further in. */
  weight = 0;
  readonly #inner = new Map<number, Scope>();

  constructor(
    readonly guards: readonly Guard[] = [],
    readonly outer?: Scope,
  ) {}

  under({ condition, expected }: Guard): Scope {
    const isImplied = (guard: Guard) =>
      guard.condition === condition && guard.expected === expected;
    if (this.guards.length >= deepestNesting || this.guards.some(isImplied)) return this;
    const key = 2 * condition.id + Number(expected);
    const inner =
      this.#inner.get(key) ?? new Scope([...this.guards, { condition, expected }], this);
    this.#inner.set(key, inner);
    return inner;
  }

  /** The innermost scope around this one and `other`. */
  sharedWith(other: Scope): Scope {
    if (this === other) return this;
    const isDeeper = this.guards.length > other.guards.length;
    return isDeeper ? this.outer!.sharedWith(other) : this.sharedWith(other.outer!);
  }

  add(weight: number): void {
    this.weight += weight;
    this.outer?.add(weight);
  }

  get worthBranching(): Scope {
    return this.outer && this.weight < fewestGuardedTerms ? this.outer.worthBranching : this;
  }
}

/**
 * Orders the work of some stores, and finds for each term the selects and stores that alone can use
 * it. So an idle unit, whose results reach only registers that are not enabled, is skipped.
 */
export function schedule(stores: readonly Store[]): Statement[] {
  const actions = depthFirst(stores);
  const root = new Scope();
  const scopes = new Map<Action, Scope>();
  const use = (term: Term, scope: Scope) =>
    scopes.set(term, scopes.get(term)?.sharedWith(scope) ?? scope);

  for (const action of actions.toReversed()) {
    if (isTerm(action)) {
      const scope = scopes.get(action)!;
      const condition = action.args[0]!;
      scope.add(1);
      action.args.forEach((arg, at) => {
        if (isLeaf(arg)) return;
        const isChoice = action.kind === 'select' && at > 0;
        use(arg, isChoice ? scope.under({ condition, expected: at === 1 }) : scope);
      });
      continue;
    }
    let scope = root;
    for (const guard of action.when) {
      use(guard.condition, scope);
      scope = scope.under(guard);
    }
    use(action.value, scope);
    if (action.index) use(action.index, scope);
    // A register's branches are never optional. A memory's are taken again for the write.
    if (!action.index) scope.add(Infinity);
    scopes.set(action, scope);
  }

  const isWrite = (action: Action) => !isTerm(action) && action.index !== undefined;
  const logic = actions
    .filter((action) => !isWrite(action))
    .map((action) => ({ action, guards: scopes.get(action)!.worthBranching.guards }));
  const writes = stores
    .filter(isWrite)
    .map((action) => ({ action, guards: scopes.get(action)!.guards }));
  // Memories are written after every read.
  return [...gathered(logic, 0), ...writes];
}

/** Each action after its operands. A condition precedes all that it guards. */
function depthFirst(stores: readonly Store[]): Action[] {
  const placed = new Set<Action>();
  for (const store of stores) {
    const path: Action[] = [store];
    for (let action = path.at(-1); action; action = path.at(-1)) {
      const missing = operandsOf(action).find((term) => !isLeaf(term) && !placed.has(term));
      if (missing) path.push(missing);
      else placed.add(path.pop()!);
    }
  }
  return [...placed];
}

interface Task {
  statement: Statement;
  group: Group;
  users: Task[];
  /** Its operands that are not yet placed. */
  waitsFor: number;
  isPlaced: boolean;
}

/** The tasks under one guard, or a task without one. */
interface Group {
  ready: Task[];
  /** Its tasks' operands in other groups that are not yet placed. */
  waitsFor: number;
}

/** Reorders statements whose first `depth` guards are equal, so that each branch is taken once. */
function gathered(statements: readonly Statement[], depth: number): readonly Statement[] {
  if (statements.every(({ guards }) => guards.length === depth)) return statements;
  const groups = new Map<Guard | Action, Group>();
  const tasks = new Map<Action, Task>();
  for (const statement of statements) {
    const key = statement.guards[depth] ?? statement.action;
    const group = groups.get(key) ?? { ready: [], waitsFor: 0 };
    const task: Task = { statement, group, users: [], waitsFor: 0, isPlaced: false };
    for (const term of needsOf(statement)) {
      const source = tasks.get(term);
      if (!source) continue;
      source.users.push(task);
      task.waitsFor++;
      if (source.group !== group) group.waitsFor++;
    }
    if (task.waitsFor === 0) group.ready.push(task);
    groups.set(key, group);
    tasks.set(statement.action, task);
  }

  const order: Statement[] = [];
  const whole = [...groups.values()].filter(({ waitsFor }) => waitsFor === 0).reverse();
  function place(group: Group): void {
    const run: Statement[] = [];
    group.ready.reverse();
    for (let task = group.ready.pop(); task; task = group.ready.pop()) {
      run.push(task.statement);
      task.isPlaced = true;
      for (const user of task.users) {
        if (--user.waitsFor === 0) user.group.ready.push(user);
        if (user.group !== group && --user.group.waitsFor === 0) whole.push(user.group);
      }
    }
    for (const statement of run.length > 1 ? gathered(run, depth + 1) : run) order.push(statement);
  }
  for (const task of tasks.values()) {
    for (let group = whole.pop(); group; group = whole.pop()) place(group);
    // What is left waits in a circle, so this group goes in several runs.
    if (!task.isPlaced) place(task.group);
  }
  return order;
}
