import { link, WasmFunction, type Opcode } from '../wasm/binary.ts';
import type { Store } from './lower.ts';
import { slotBytes, type Block, type Plan, type Routine } from './plan.ts';
import { isLeaf, isTerm } from './schedule.ts';
import type { Term } from './terms.ts';

/** A module with the entries `settle`, `edge`, and both of them, `edge` first. */
export function toWasm(plan: Plan): WebAssembly.Module {
  const functions: WasmFunction[] = [];
  const add = (code: WasmFunction) => functions.push(code) - 1;
  const calling = (callees: number[]) =>
    callees.reduce((code, callee) => code.op('call', callee), new WasmFunction(0));
  const entryFor = ({ functions: blocks, spills }: Routine) =>
    calling(blocks.map((block) => add(new Part(block, spills).code)));

  const stateBytes = plan.stateSlots * slotBytes;
  const settle = add(entryFor(plan.settle));
  const edge = add(
    entryFor(plan.edge).constant(0).constant(stateBytes).constant(stateBytes).op('memory.copy'),
  );
  return link(functions, [settle, edge, add(calling([edge, settle]))]);
}

const comparisons = new Set<Term['kind']>(['eq', 'lt_u', 'lt_s']);

class Part {
  readonly code = new WasmFunction(0);
  readonly #locals = new Map<Term, number>();

  constructor(
    block: Block,
    private readonly spills: Routine['spills'],
  ) {
    this.#block(block);
  }

  #block(block: Block): void {
    for (const item of block) {
      if ('body' in item) {
        this.#push(item.condition).op(item.expected ? 'i32.wrap_i64' : 'i64.eqz');
        this.code.op('if');
        this.#block(item.body);
        this.code.op('end');
      } else if (isTerm(item)) this.#define(item);
      else this.#store(item);
    }
  }

  #define(term: Term): void {
    const local = this.code.local('i64');
    this.#compute(term).set(local);
    this.#locals.set(term, local);
    const slot = this.spills.get(term);
    if (slot !== undefined) this.#store({ slot, value: term });
  }

  #store({ slot, value, index }: Omit<Store, 'when'>): void {
    this.#address(index);
    this.#push(value).access('i64.store', slot * slotBytes);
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
    this.code.op(`i64.${kind}` as Opcode);
    return comparisons.has(kind) ? this.code.op('i64.extend_i32_u') : this.code;
  }
}
