import { RtlError } from '../error.ts';
import type { Module } from '../ir/module.ts';
import { instantiate, vectorBytes, type Entry } from '../wasm/binary.ts';
import { limbCount } from '../word/bus.ts';
import { emit, slotBytes } from '../word/emit.ts';
import { lower, type Lowered, type Preset } from '../word/lower.ts';
import { limbBits } from '../word/terms.ts';
import { wideFromPlanes } from './planes.ts';
import { Simulator } from './simulator.ts';

const mostSlots = 2 ** 30 / slotBytes;

interface Compiled extends Omit<Lowered, 'settle' | 'edge'> {
  wasm: WebAssembly.Module;
}

const compiledDesigns = new WeakMap<Module, Compiled>();

function compileOnce(top: Module): Compiled {
  let compiled = compiledDesigns.get(top);
  if (!compiled) {
    const design = lower(top);
    if (design.slots > mostSlots) {
      throw new RtlError(
        `The engine holds up to ${mostSlots} words of 64 bits, and ${top.name} needs ${design.slots}`,
      );
    }
    const { settle, edge, ...layout } = design;
    compiled = { ...layout, ...emit({ ...layout, settle, edge }) };
    compiledDesigns.set(top, compiled);
  }
  return compiled;
}

/** The fast simulator for one copy of a design: its words as 64-bit WebAssembly arithmetic. */
export class WordSimulator<
  Inputs extends string = string,
  Outputs extends string = string,
> extends Simulator<Inputs, Outputs> {
  readonly #design: Compiled;
  readonly #slots: BigUint64Array;
  readonly #halves: Uint32Array;
  readonly #settle: Entry;
  readonly #edge: Entry;
  #isSettled = false;

  constructor(top: Module<Inputs, Outputs>) {
    super(top, 1);
    const design = compileOnce(top);
    const { words, entries } = instantiate(design.wasm, (design.slots * slotBytes) / vectorBytes);
    this.#design = design;
    this.#halves = words;
    this.#slots = new BigUint64Array(words.buffer);
    [this.#settle, this.#edge] = entries as [Entry, Entry];
    for (const preset of [...design.romWords, ...design.resetValues]) this.#set(preset);
  }

  protected override broadcast(port: number, value: bigint): void {
    this.#set({ ...this.#design.inputs[port]!, value });
    this.#isSettled = false;
  }

  protected writeInput(port: number, planes: Uint32Array, offset: number): void {
    const { width } = this.ports.inputs[port]!;
    this.broadcast(port, wideFromPlanes(planes.subarray(offset), width, 1)[0]!);
  }

  protected readOutput(port: number): Uint32Array {
    if (!this.#isSettled) this.#settle();
    this.#isSettled = true;
    const { slot, width } = this.#design.outputs[port]!;
    return new Uint32Array(width).map(
      (_, bit) => (this.#halves[2 * slot + (bit >> 5)]! >>> bit) & 1,
    );
  }

  protected clock(reset: boolean): void {
    this.#edge();
    if (reset) for (const preset of this.#design.resetValues) this.#set(preset);
    this.#isSettled = false;
  }

  #set({ slot, width, value }: Preset): void {
    for (let at = 0; at < limbCount(width); at++) {
      this.#slots[slot + at] = value >> BigInt(at * limbBits);
    }
  }
}
