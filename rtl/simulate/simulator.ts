import { checkCount, itemsOf, refuseName, show } from '../arguments.ts';
import { RtlError } from '../error.ts';
import { bitsOf, type Literal } from '../ir/bits.ts';
import type { Port } from '../ir/module.ts';
import { checkRoom, wideFromPlanes, wideToPlanes, wordsPerPlane } from './planes.ts';

export interface Ports<Inputs extends string = string, Outputs extends string = string> {
  readonly name: string;
  readonly inputs: readonly Port<Inputs>[];
  readonly outputs: readonly Port<Outputs>[];
}

/**
 * Runs `lanes` independent copies of a design in step. Registers start at their reset values, and
 * all other state and the inputs at 0. An input holds its value until it is poked again.
 */
export abstract class Simulator<Inputs extends string = string, Outputs extends string = string> {
  /** @internal The length of one bit plane, in 32-bit words. */
  readonly planeWords: number;
  readonly #inputs: Map<string, number>;
  readonly #outputs: Map<string, number>;
  #cycles = 0;

  constructor(
    readonly ports: Ports<Inputs, Outputs>,
    readonly lanes: number,
  ) {
    if (!Number.isInteger(lanes) || lanes < 1) {
      throw new RtlError(`The number of lanes must be a positive integer, not ${show(lanes)}`);
    }
    this.planeWords = wordsPerPlane(lanes);
    this.#inputs = new Map(ports.inputs.map(({ name }, index) => [name, index]));
    this.#outputs = new Map(ports.outputs.map(({ name }, index) => [name, index]));
  }

  /** The clock edges so far, without those of `reset`. */
  get cycles(): number {
    return this.#cycles;
  }

  /** Sets an input to one value in all lanes. */
  poke(input: Inputs, value: Literal): void {
    checkCount(arguments.length, 2, 'poke', 'for a value in each lane, use pokeLanes');
    const port = this.#find(this.#inputs, 'input', input);
    const { width } = this.ports.inputs[port]!;
    this.broadcast(port, bitsOf(value, width, `Input ${input}`));
  }

  /** Sets an input to one value per lane. */
  pokeLanes(input: Inputs, values: ArrayLike<Literal>): void {
    const port = this.#find(this.#inputs, 'input', input);
    const given = itemsOf(values, `The values of ${input}`);
    if (given.length !== this.lanes) {
      throw new RtlError(`Input ${input} takes ${this.lanes} lanes' values, not ${given.length}`);
    }
    const { width } = this.ports.inputs[port]!;
    const bits = given.map((value) => bitsOf(value, width, `Input ${input}`));
    this.writeInput(port, wideToPlanes(bits, width), 0);
  }

  /** @internal Sets an input from bit planes that start at word `offset`: the fast way. */
  pokePlanes(input: Inputs, planes: Uint32Array, offset = 0): void {
    const port = this.#find(this.#inputs, 'input', input);
    checkRoom(planes, offset, this.ports.inputs[port]!.width * this.planeWords);
    this.writeInput(port, planes, offset);
  }

  /** An output's bits in one lane, given the present inputs and state. */
  peek(output: Outputs, lane = 0): bigint {
    if (!Number.isInteger(lane) || lane < 0 || lane >= this.lanes) {
      throw new RtlError(
        `A lane must be an integer from 0 to ${this.lanes - 1}, not ${show(lane)}`,
      );
    }
    return this.readLane(this.#find(this.#outputs, 'output', output), lane);
  }

  peekLanes(output: Outputs): bigint[] {
    const planes = this.readOutput(this.#find(this.#outputs, 'output', output));
    return wideFromPlanes(planes, planes.length / this.planeWords, this.lanes);
  }

  /** @internal Copies an output's bit planes to word `offset` of `planes`: the fast way. */
  peekPlanes(output: Outputs, planes?: Uint32Array, offset = 0): Uint32Array {
    const source = this.readOutput(this.#find(this.#outputs, 'output', output));
    if (!planes) return source.slice();
    checkRoom(planes, offset, source.length);
    planes.set(source, offset);
    return planes;
  }

  /** Advances by `cycles` clock edges. */
  step(cycles = 1): void {
    if (!Number.isInteger(cycles) || cycles < 0) {
      const advice =
        typeof cycles === 'object' ? ': set the inputs with poke, or use a Testbench' : '';
      throw new RtlError(
        `A number of cycles must be an integer of at least 0, not ${show(cycles)}${advice}`,
      );
    }
    for (let cycle = 0; cycle < cycles; cycle++) this.clock(false);
    this.#cycles += cycles;
  }

  /** One clock edge with `rst` high. State without a reset value advances as on any edge. */
  reset(): void {
    this.clock(true);
  }

  protected broadcast(port: number, value: bigint): void {
    const { width } = this.ports.inputs[port]!;
    this.writeInput(port, wideToPlanes(Array<bigint>(this.lanes).fill(value), width), 0);
  }

  protected readLane(port: number, lane: number): bigint {
    const planes = this.readOutput(port);
    let value = 0n;
    for (let at = planes.length - this.planeWords + (lane >> 5); at >= 0; at -= this.planeWords) {
      value = (value << 1n) | ((planes[at]! >>> lane) & 1 ? 1n : 0n);
    }
    return value;
  }

  protected abstract writeInput(port: number, planes: Uint32Array, offset: number): void;
  /** The output's planes, which need only last until the next call. */
  protected abstract readOutput(port: number): Uint32Array;
  protected abstract clock(reset: boolean): void;

  #find(ports: Map<string, number>, direction: string, name: string): number {
    return ports.get(name) ?? refuseName(this.ports.name, direction, name, ports.keys());
  }
}
