import { link, WasmFunction } from '../wasm/binary.ts';
import type { Lowered, Store } from './lower.ts';
import { isLeaf, operandsOf, schedule, type Statement } from './schedule.ts';
import type { Term } from './terms.ts';

export const slotBytes = 8;
/** V8's optimiser takes more than linear time in the length of a function. */
const statementsPerFunction = 600;
/** Fewer statements than this are cheaper to run than to branch around. */
const shortestGuardedRun = 6;

/** A module with the entries `settle` and `edge`, and the number of slots that it needs. */
export function emit(design: Lowered): { wasm: WebAssembly.Module; slots: number } {
  const functions: WasmFunction[] = [];
  let { slots } = design;

  function entryFor(stores: readonly Store[]): WasmFunction {
    const statements = schedule(stores);
    const parts = Array.from(
      { length: Math.ceil(statements.length / statementsPerFunction) },
      (_, at) => statements.slice(at * statementsPerFunction, (at + 1) * statementsPerFunction),
    );
    const spills = new Map<Term, number>();
    for (const term of parts.flatMap(borrowedBy)) if (!spills.has(term)) spills.set(term, slots++);
    const entry = new WasmFunction(0);
    for (const part of parts) entry.op('call', functions.push(new Part(part, spills).code) - 1);
    return entry;
  }

  const stateBytes = design.stateSlots * slotBytes;
  const entries = [
    entryFor(design.settle),
    entryFor(design.edge).constant(0).constant(stateBytes).constant(stateBytes).op('memory.copy'),
  ];
  const exported = entries.map((entry) => functions.push(entry) - 1);
  return { wasm: link(functions, exported), slots };
}

/** The terms that a part uses and an earlier part computes. */
function borrowedBy(part: readonly Statement[]): Term[] {
  const own = new Set(part.map(({ action }) => action));
  return part
    .flatMap(({ action, guards }) => [
      ...operandsOf(action),
      ...guards.map(({ condition }) => condition),
    ])
    .filter((term) => !isLeaf(term) && !own.has(term));
}

/** One function. A skipped term keeps a stale value, which no select picks. */
class Part {
  readonly code = new WasmFunction(0);
  readonly #locals = new Map<Term, number>();

  constructor(
    statements: readonly Statement[],
    private readonly spills: ReadonlyMap<Term, number>,
  ) {
    this.#block(statements, 0);
  }

  #block(statements: readonly Statement[], depth: number): void {
    for (let start = 0, end = 1; start < statements.length; start = end++) {
      const guard = statements[start]!.guards[depth];
      while (guard && statements[end]?.guards[depth] === guard) end++;
      const run = statements.slice(start, end);
      if (guard && run.length >= shortestGuardedRun) {
        this.#push(guard.condition).op(guard.expected ? 'i32.wrap_i64' : 'i64.eqz');
        this.code.op('if');
        this.#block(run, depth + 1);
        this.code.op('end');
        continue;
      }
      for (const { action } of run) {
        if ('args' in action) this.#define(action);
        else this.#store(action);
      }
    }
  }

  #define(term: Term): void {
    const local = this.code.local('i64');
    this.#compute(term).set(local);
    this.#locals.set(term, local);
    const slot = this.spills.get(term);
    if (slot !== undefined) this.#store({ slot, value: term });
  }

  #store({ slot, value, write }: Store): void {
    if (write) this.#push(write.enable).op('i32.wrap_i64').op('if');
    this.#address(write?.index);
    this.#push(value).access('i64.store', slot * slotBytes);
    if (write) this.code.op('end');
  }

  #address(index?: Term): WasmFunction {
    if (!index) return this.code.constant(0);
    return this.#push(index).op('i32.wrap_i64').constant(slotBytes).op('i32.mul');
  }

  #push(term: Term): WasmFunction {
    if (isLeaf(term)) return this.#compute(term);
    const local = this.#locals.get(term);
    if (local !== undefined) return this.code.get(local);
    return this.#address().access('i64.load', this.spills.get(term)! * slotBytes);
  }

  #compute({ kind, args, value }: Term): WasmFunction {
    if (kind === 'constant') return this.code.constant64(value);
    if (kind === 'load') {
      return this.#address(args[0]).access('i64.load', Number(value) * slotBytes);
    }
    if (kind === 'select') {
      for (const arg of args.slice(1)) this.#push(arg);
      return this.#push(args[0]!).op('i32.wrap_i64').op('select');
    }
    for (const arg of args) this.#push(arg);
    this.code.op(`i64.${kind}`);
    return ['eq', 'lt_u', 'lt_s'].includes(kind) ? this.code.op('i64.extend_i32_u') : this.code;
  }
}
