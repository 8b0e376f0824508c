import { RtlError } from '../../error.ts';
import type { Module } from '../../ir/module.ts';
import { tryNative, type EngineChoice } from '../native/choice.ts';
import type { Compiler } from '../native/compiler.ts';
import { loadLibrary } from '../native/library.ts';
import { instantiate, vectorBytes, type Entry } from '../wasm/binary.ts';
import { lower, type Lowered } from './lower.ts';
import { planOf, slotBytes } from './plan.ts';
import { Terms } from './terms.ts';
import { toC } from './to-c.ts';
import { toWasm } from './to-wasm.ts';

export interface WordOptions {
  engine?: EngineChoice;
  /** About how many cycles will run, which tells whether a C compiler is worth its time. */
  expectedCycles?: number;
}

export interface CompiledWords extends Pick<
  Lowered,
  'inputs' | 'outputs' | 'resetValues' | 'romWords'
> {
  /** A new copy's memory, all 0, and the entries that work on it. */
  start(): { memory: ArrayBufferLike; entries: Entry[] };
}

const mostSlots = 2 ** 30 / slotBytes;
/** The time to compile and the time saved in a cycle both grow with the design, so size drops out. */
const cyclesThatRepayNativeCode = 2e6;

const compiled = {
  native: new WeakMap<Module, CompiledWords>(),
  wasm: new WeakMap<Module, CompiledWords>(),
};

export function compileWords(top: Module, options: WordOptions): CompiledWords {
  const { engine, expectedCycles = 0 } = options;
  function once(kind: keyof typeof compiled, compile: () => CompiledWords): CompiledWords {
    const design = compiled[kind].get(top) ?? compile();
    compiled[kind].set(top, design);
    return design;
  }
  const paysOff = expectedCycles >= cyclesThatRepayNativeCode;
  return (
    tryNative({ engine, paysOff }, (compiler) => once('native', () => asNative(top, compiler))) ??
    once('wasm', () => asWasm(top))
  );
}

function planned(top: Module, terms: Terms) {
  const design = lower(top, terms);
  if (design.slots > mostSlots) {
    throw new RtlError(
      `The engine holds up to ${mostSlots} words of 64 bits, and ${top.name} needs ${design.slots}`,
    );
  }
  const { inputs, outputs, resetValues, romWords } = design;
  const plan = planOf(design);
  return {
    plan,
    bytes: plan.slots * slotBytes,
    layout: { inputs, outputs, resetValues, romWords },
  };
}

function asNative(top: Module, compiler: Compiler): CompiledWords {
  const { plan, bytes, layout } = planned(top, new Terms({ hasMultiplyHigh: true }));
  const library = loadLibrary(compiler, toC(plan));
  return {
    ...layout,
    start() {
      const memory = new ArrayBuffer(bytes);
      return { memory, entries: library(memory) };
    },
  };
}

function asWasm(top: Module): CompiledWords {
  const { plan, bytes, layout } = planned(top, new Terms({ hasMultiplyHigh: false }));
  const module = toWasm(plan);
  return {
    ...layout,
    start() {
      const { words, entries } = instantiate(module, bytes / vectorBytes);
      return { memory: words.buffer, entries };
    },
  };
}
