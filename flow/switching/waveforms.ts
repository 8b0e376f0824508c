/**
 * Simulates one step of the clock with the cells' delays. Gates come in order, so each turns the
 * whole waveforms of its inputs into that of its output, and no queue of events is needed.
 */

/** Times are whole numbers of these. */
export const TICKS_PER_NS = 1e5;
const NEVER = 2 ** 31 - 1;

/** In place of a gate's number of inputs: its output is another name of its one input. */
export const ALIAS = -1;

export interface Program {
  /** For each source: its slot, and the times at which it falls and rises. */
  sources: Int32Array;
  /**
   * For each gate: its output's slot, its number of inputs, its place in `tables`, its number of
   * delays, the inputs' slots, and the delays.
   */
  gates: Int32Array;
}

export class Waveforms {
  /** By slot: the value before the step, and how often it changes. */
  readonly initial: Uint8Array;
  readonly changes: Int32Array;
  readonly #first: Int32Array;
  #times = new Int32Array(1024);
  #used = 0;
  /** For the inputs of the gate at hand that change: which they are, and where their times lie. */
  readonly #active = new Int32Array(16);
  readonly #cursor = new Int32Array(16);
  readonly #end = new Int32Array(16);

  /** For each kind of gate, `tables` has its values by state, and then its `transitionAt`. */
  constructor(
    slots: number,
    private readonly tables: Uint16Array,
  ) {
    this.initial = new Uint8Array(slots);
    this.changes = new Int32Array(slots);
    this.#first = new Int32Array(slots);
  }

  /** `snapshot` has a byte for each source of the programs: its value before, plus twice that after. */
  run(programs: readonly Program[], snapshot: Uint8Array): void {
    this.#used = 0;
    let next = 0;
    for (const { sources, gates } of programs) {
      this.#reserve(sources.length);
      for (let at = 0; at < sources.length; at += 3) {
        const slot = sources[at]!;
        const values = snapshot[next++]!;
        this.initial[slot] = values & 1;
        this.changes[slot] = (values ^ (values >> 1)) & 1;
        this.#first[slot] = this.#used;
        this.#times[this.#used++] = sources[at + 1 + (values >> 1)]!;
      }
      this.#runGates(gates);
    }
  }

  #runGates(code: Int32Array): void {
    const { initial, changes, tables } = this;
    const first = this.#first;
    for (let at = 0; at < code.length;) {
      const output = code[at]!;
      const inputs = code[at + 1]!;
      if (inputs === ALIAS) {
        const input = code[at + 2]!;
        initial[output] = initial[input]!;
        changes[output] = changes[input]!;
        first[output] = first[input]!;
        at += 3;
        continue;
      }
      let state = 0;
      let total = 0;
      for (let input = 0; input < inputs; input++) {
        const slot = code[at + 4 + input]!;
        state |= initial[slot]! << input;
        total += changes[slot]!;
      }
      initial[output] = tables[code[at + 2]! + state]!;
      changes[output] = total === 0 ? 0 : this.#respond(code, at, state, total);
      at += 4 + inputs + code[at + 3]!;
    }
  }

  /** Writes the times at which a gate's output changes, and returns their number. */
  #respond(code: Int32Array, at: number, state: number, total: number): number {
    this.#reserve(total);
    const { tables } = this;
    const times = this.#times;
    const active = this.#active;
    const cursor = this.#cursor;
    const end = this.#end;
    const inputs = code[at + 1]!;
    const table = code[at + 2]!;
    let count = 0;
    for (let input = 0; input < inputs; input++) {
      const slot = code[at + 4 + input]!;
      if (this.changes[slot] === 0) continue;
      active[count] = input;
      cursor[count] = this.#first[slot]!;
      end[count++] = this.#first[slot]! + this.changes[slot]!;
    }

    const begin = (this.#first[code[at]!] = this.#used);
    let used = begin;
    let value = tables[table + state]!;
    for (let left = total; left > 0;) {
      let now = NEVER;
      let changed = 0;
      for (let each = 0; each < count; each++) {
        if (cursor[each] === end[each]) continue;
        const time = times[cursor[each]!]!;
        if (time < now) changed = 0;
        if (time <= now) {
          now = time;
          changed |= 1 << each;
        }
      }
      for (let rest = changed; rest !== 0; rest &= rest - 1) {
        const each = 31 - Math.clz32(rest & -rest);
        cursor[each]!++;
        state ^= 1 << active[each]!;
        left--;
      }
      if (tables[table + state] === value) continue;
      value ^= 1;
      // Inertial delay: a pulse that ends before it has reached the output never appears.
      if (used > begin && times[used - 1]! > now) {
        used--;
        continue;
      }
      let delay = NEVER;
      for (let rest = changed; rest !== 0; rest &= rest - 1) {
        const input = active[31 - Math.clz32(rest & -rest)]!;
        const transition = tables[table + ((input + 1) << inputs) + state]!;
        delay = Math.min(delay, code[at + 4 + inputs + transition]!);
      }
      times[used++] = now + delay;
    }
    this.#used = used;
    return used - begin;
  }

  #reserve(more: number): void {
    if (this.#used + more <= this.#times.length) return;
    const larger = new Int32Array(2 * (this.#used + more));
    larger.set(this.#times);
    this.#times = larger;
  }
}
