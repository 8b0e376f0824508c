/** A cell's states, numbered: a bit for each input, and above them one for what it stores. */
import { StepFailure } from '../../explore/point/failure.ts';
import type { Expression } from '../formats/liberty-expression.ts';
import type { CharacterisedCell } from '../pdk/characterisation.ts';
import type { Storage } from '../pdk/library.ts';

export const MOST_VARIABLES = 12;

export class CellStates {
  readonly count: number;
  readonly storage: Storage | undefined;
  /** Each output's value, by state. */
  readonly truth: Uint8Array[];
  /** An output that shows the stored bit, and whether it inverts it. */
  readonly stateOutput: { output: number; isInverted: boolean } | undefined;
  readonly #tables = new Map<Expression, Uint8Array>();

  constructor(readonly cell: CharacterisedCell) {
    this.storage = cell.flipFlop ?? cell.latch;
    const variables = cell.inputs.length + (this.storage ? 1 : 0);
    if (variables > MOST_VARIABLES) this.#refuse(`has more than ${MOST_VARIABLES} inputs`);
    this.count = 2 ** variables;
    this.truth = cell.outputs.map(({ name }) => this.#variable(name));
    const stored = (state: number) => state >> cell.inputs.length;
    const output = this.truth.findIndex((values) =>
      values.every((value, state) => value === (values[0]! ^ stored(state))),
    );
    this.stateOutput =
      this.storage && output >= 0
        ? { output, isInverted: this.truth[output]![0] === 1 }
        : undefined;
  }

  valueOf(expression: Expression, state: number): number {
    return this.#tableOf(expression)[state]!;
  }

  /** Wide cells have hundreds of conditions and states, so each is worked out for all states at once. */
  #tableOf(expression: Expression): Uint8Array {
    let table = this.#tables.get(expression);
    if (!table) this.#tables.set(expression, (table = this.#evaluate(expression)));
    return table;
  }

  #evaluate(expression: Expression): Uint8Array {
    switch (expression.op) {
      case 'pin':
        return this.#variable(expression.name);
      case 'constant':
        return new Uint8Array(this.count).fill(expression.value);
      case 'not':
        return this.#evaluate(expression.operand).map((value) => 1 - value);
      default: {
        const [left, right] = [this.#evaluate(expression.left), this.#evaluate(expression.right)];
        if (expression.op === 'xor') return left.map((value, state) => value ^ right[state]!);
        if (expression.op === 'and') return left.map((value, state) => value & right[state]!);
        return left.map((value, state) => value | right[state]!);
      }
    }
  }

  /** The state that follows a change of one input. */
  after(state: number, input: number): number {
    const changed = state ^ (1 << input);
    if (!this.storage) return changed;
    const { clock, next, clear, preset } = this.storage;
    const isOn = (control?: Expression) => control && this.valueOf(control, changed) === 1;
    const takes = isOn(clock) && !(this.cell.flipFlop && this.valueOf(clock, state) === 1);
    const bit = 1 << this.cell.inputs.length;
    if (isOn(clear)) return changed & ~bit;
    if (isOn(preset)) return changed | bit;
    return takes ? (changed & ~bit) | (this.valueOf(next, changed) * bit) : changed;
  }

  #variable(name: string): Uint8Array {
    const { inputs, outputs, aliases } = this.cell;
    const bit = (at: number) => new Uint8Array(this.count).map((_, state) => (state >> at) & 1);
    if (inputs.includes(name)) return bit(inputs.indexOf(name));
    if (name === this.storage?.state) return bit(inputs.length);
    if (name === this.storage?.inverted) return bit(inputs.length).map((value) => 1 - value);
    const output = outputs.find((pin) => pin.name === name);
    const meaning = output ? output.function : Object.hasOwn(aliases, name) && aliases[name];
    if (meaning) return this.#tableOf(meaning);
    return this.#refuse(
      output ? `gives pin ${name} no two-state function` : `names ${name}, which is no pin of it`,
    );
  }

  #refuse(reason: string): never {
    throw new StepFailure('invalid', `Cell ${this.cell.name} of the library ${reason}`);
  }
}
