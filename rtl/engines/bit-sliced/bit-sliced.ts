import { checkModule, checkOptions } from '../../arguments.ts';
import { compileForEngine, fillWord } from './frame.ts';
import type { Program } from './program.ts';
import { RtlError } from '../../error.ts';
import type { Module } from '../../ir/module.ts';
import { instantiate, vectorBytes, type Entry } from '../wasm/binary.ts';
import { translate } from '../wasm/translate.ts';
import { Simulator } from '../../simulate/simulator.ts';

export const vectorLanes = 8 * vectorBytes;
const vectorWords = vectorBytes / 4;

/** What a simulator needs of a program once its code is translated. */
interface Compiled extends Omit<Program, 'phases' | 'edge'> {
  phases: { inputs: readonly number[]; after: readonly number[] }[];
  wasm: WebAssembly.Module;
}

const compiledDesigns = new WeakMap<Module, Compiled>();

/** A caller that has the design's `program` at hand spares its compilation. */
export function compileOnce(top: Module, program?: Program): Compiled {
  let compiled = compiledDesigns.get(top);
  if (!compiled) {
    const { phases, edge, ...layout } = program ?? compileForEngine(top);
    compiled = {
      ...layout,
      phases: phases.map(({ inputs, after }) => ({ inputs, after })),
      wasm: translate([...phases.map(({ code }) => code), edge]),
    };
    compiledDesigns.set(top, compiled);
  }
  return compiled;
}

/** The fast simulator: the design's gates as WebAssembly SIMD, with one lane in each bit. */
export class BitSlicedSimulator<
  Inputs extends string = string,
  Outputs extends string = string,
> extends Simulator<Inputs, Outputs> {
  readonly #design: Compiled;
  readonly #words: Uint32Array;
  readonly #entries: Entry[];
  /** Masks over the phases: those that have run since their inputs changed, and each input's. */
  #settled = 0;
  readonly #phasesOfInput: number[];

  constructor(top: Module<Inputs, Outputs>, options: { lanes?: number } = {}) {
    checkModule(top, 'BitSlicedSimulator');
    checkOptions(options, ['lanes'], 'BitSlicedSimulator');
    const { lanes = vectorLanes } = options;
    super(top, lanes);
    if (lanes > vectorLanes) {
      throw new RtlError(`The bit-sliced engine has up to ${vectorLanes} lanes, not ${lanes}`);
    }
    const design = compileOnce(top);
    this.#design = design;
    ({ words: this.#words, entries: this.#entries } = instantiate(design.wasm, design.frameSize));
    this.#phasesOfInput = top.inputs.map((_, port) =>
      design.phases.reduce(
        (mask, { inputs }, phase) => (inputs.includes(port) ? mask | (1 << phase) : mask),
        0,
      ),
    );
    for (const word of design.romWords) fillWord(this.#words, vectorWords, word);
    this.#loadResetValues();
  }

  protected override broadcast(port: number, value: bigint): void {
    const { width } = this.ports.inputs[port]!;
    fillWord(this.#words, vectorWords, { offset: this.#design.inputs[port]!.offset, width, value });
    this.#settled &= ~this.#phasesOfInput[port]!;
  }

  protected writeInput(port: number, planes: Uint32Array, offset: number): void {
    const { planeWords } = this;
    const words = this.#words;
    const start = this.#design.inputs[port]!.offset * vectorWords;
    const { width } = this.ports.inputs[port]!;
    if (planeWords === vectorWords) {
      const length = width * vectorWords;
      words.set(
        planes.length === length ? planes : planes.subarray(offset, offset + length),
        start,
      );
    } else {
      for (let bit = 0; bit < width; bit++) {
        const plane = offset + bit * planeWords;
        words.set(planes.subarray(plane, plane + planeWords), start + bit * vectorWords);
      }
    }
    this.#settled &= ~this.#phasesOfInput[port]!;
  }

  protected readOutput(port: number): Uint32Array {
    const { address, phase } = this.#design.outputs[port]!;
    if (phase !== undefined) this.#settle(phase);
    const { width } = this.ports.outputs[port]!;
    const start = address.offset * vectorWords;
    const vectors = this.#words.subarray(start, start + width * vectorWords);
    if (this.lanes === vectorLanes) return vectors;
    const planes = new Uint32Array(width * this.planeWords);
    const lastWordMask = -1 >>> -this.lanes;
    for (let bit = 0, at = 0; bit < width; bit++) {
      for (let word = 0; word < this.planeWords; word++)
        planes[at++] = vectors[bit * vectorWords + word]!;
      planes[at - 1]! &= lastWordMask;
    }
    return planes;
  }

  protected clock(reset: boolean): void {
    const phases = this.#design.phases.length;
    for (let phase = 0; phase < phases; phase++) this.#settle(phase);
    this.#run(phases);
    if (reset) this.#loadResetValues();
    this.#settled = 0;
  }

  #settle(phase: number): void {
    if (this.#settled & (1 << phase)) return;
    for (const earlier of this.#design.phases[phase]!.after) this.#settle(earlier);
    this.#run(phase);
    this.#settled |= 1 << phase;
  }

  // One call per cycle lets V8 swap in optimised code, which it cannot do inside a running loop.
  #run(entry: number): void {
    this.#entries[entry]!(0);
  }

  #loadResetValues(): void {
    for (const register of this.#design.resetValues) fillWord(this.#words, vectorWords, register);
  }
}
