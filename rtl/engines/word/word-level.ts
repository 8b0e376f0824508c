import { checkModule, checkOptions, refuse } from '../../arguments.ts';
import type { Module } from '../../ir/module.ts';
import type { Entry } from '../wasm/binary.ts';
import { limbCount } from './bus.ts';
import { compileWords, type CompiledWords, type WordOptions } from './compile.ts';
import type { Field, Preset } from './lower.ts';
import { limbBits } from './terms.ts';
import { wideFromPlanes } from '../../simulate/planes.ts';
import { Simulator } from '../../simulate/simulator.ts';

/** The fast simulator for one copy of a design: its words as compiled 64-bit arithmetic. */
export class WordSimulator<
  Inputs extends string = string,
  Outputs extends string = string,
> extends Simulator<Inputs, Outputs> {
  readonly #design: CompiledWords;
  readonly #slots: BigUint64Array;
  readonly #halves: Uint32Array;
  readonly #settle: Entry;
  readonly #edge: Entry;
  readonly #edgeAndSettle: Entry;
  #isSettled = false;
  /** What the testbench has done since the last edge. */
  #hasPoked = false;
  #hasPeeked = false;

  constructor(top: Module<Inputs, Outputs>);
  /** @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- only the first is published
  constructor(top: Module<Inputs, Outputs>, options: WordOptions);
  constructor(top: Module<Inputs, Outputs>, options: WordOptions & { lanes?: unknown } = {}) {
    checkModule(top, 'WordSimulator');
    checkOptions(options, ['lanes', 'engine', 'expectedCycles'], 'WordSimulator');
    const { lanes = 1 } = options;
    if (lanes !== 1) refuse('The lanes of a WordSimulator', '1', lanes, 'use a BitSlicedSimulator');
    super(top, 1);
    const design = compileWords(top, options);
    const { memory, entries } = design.start();
    this.#design = design;
    this.#halves = new Uint32Array(memory);
    this.#slots = new BigUint64Array(memory);
    [this.#settle, this.#edge, this.#edgeAndSettle] = entries as [Entry, Entry, Entry];
    for (const preset of [...design.romWords, ...design.resetValues]) this.#set(preset);
  }

  protected override broadcast(port: number, value: bigint): void {
    const { slot, width } = this.#design.inputs[port]!;
    this.#set({ slot, width, value });
    this.#isSettled = false;
    this.#hasPoked = true;
  }

  protected writeInput(port: number, planes: Uint32Array, offset: number): void {
    const { width } = this.ports.inputs[port]!;
    this.broadcast(port, wideFromPlanes(planes.subarray(offset), width, 1)[0]!);
  }

  protected override readLane(port: number): bigint {
    const { slot, width } = this.#settled(port);
    let at = slot + limbCount(width) - 1;
    let value = this.#slots[at]!;
    while (at > slot) value = (value << BigInt(limbBits)) | this.#slots[--at]!;
    return value;
  }

  protected readOutput(port: number): Uint32Array {
    const { slot, width } = this.#settled(port);
    return new Uint32Array(width).map(
      (_, bit) => (this.#halves[2 * slot + (bit >> 5)]! >>> bit) & 1,
    );
  }

  protected clock(reset: boolean): void {
    // A testbench that only watches will look again, and one call is cheaper than two.
    this.#isSettled = this.#hasPeeked && !this.#hasPoked && !reset;
    this.#hasPeeked = this.#hasPoked = false;
    if (this.#isSettled) this.#edgeAndSettle();
    else this.#edge();
    if (reset) for (const preset of this.#design.resetValues) this.#set(preset);
  }

  #settled(port: number): Field {
    if (!this.#isSettled) this.#settle();
    this.#isSettled = this.#hasPeeked = true;
    return this.#design.outputs[port]!;
  }

  #set({ slot, width, value }: Preset): void {
    for (let at = 0; at < limbCount(width); at++) {
      this.#slots[slot + at] = value >> BigInt(at * limbBits);
    }
  }
}
