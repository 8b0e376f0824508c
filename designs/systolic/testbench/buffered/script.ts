import { StepFailure } from '../../../../explore/point/failure.ts';
import { toPlanes } from '../../../../rtl/internal.ts';
import type { Probe } from '../../../family.ts';
import { encodeCommand, type Compute, type Transfer } from '../../compiler/buffered/commands.ts';
import type { Target } from '../../compiler/buffered/tiling.ts';

/** For each value of a word, what each lane has there. */
export interface LaneWord {
  width: number;
  values: number[][];
}

/** A transfer, and its words. A store's only count. */
export interface LaneTransfer {
  transfer: Transfer;
  words: LaneWord[];
}

/**
 * What DRAM does in each cycle, and how much that cycle counts. All lanes get the same commands, with
 * their own numbers: a memory costs the engine a pass for each distinct address.
 */
export class Script {
  readonly weights: number[] = [];
  readonly #beats: ({ data?: bigint | LaneWord } | undefined)[] = [];
  /** The cycle after the sequencer's last. */
  #computed = 0;

  constructor(private readonly target: Target) {}

  get now(): number {
    return this.#beats.length;
  }

  /** From the first beat of a transfer's command to that of its data. */
  get transferLead(): number {
    return this.target.commands.beats.load + 1;
  }

  idle(cycles: number): void {
    for (let cycle = 0; cycle < cycles; cycle++) this.#beats.push(undefined);
  }

  /** Until the sequencer is done. */
  wait(): void {
    this.idle(this.#computed - this.now);
  }

  /** Its job starts `now`. */
  compute(command: Compute): void {
    this.#fetch(command);
    this.wait();
    this.#computed = this.now + command.cycles;
  }

  /** Moves as many words as are given, one in each cycle. */
  move({ transfer, words }: LaneTransfer): void {
    this.#fetch({ ...transfer, fields: { ...transfer.fields, lastWord: words.length - 1 } });
    for (const word of words)
      this.#beats.push(transfer.operation === 'store' ? {} : { data: word });
  }

  /** The chip must have been started, and be waiting for a command. It is so again afterwards. */
  play(probe: Probe): void {
    const { simulator } = probe;
    const planes = new Uint32Array(8 * this.target.buffer.wordBytes * simulator.planeWords);
    const run = () => {
      for (const beat of this.#beats) {
        const data = beat?.data;
        if (typeof data === 'bigint') simulator.poke('read_data', data);
        if (typeof data === 'object') {
          planes.fill(0);
          data.values.forEach((lanes, at) => {
            toPlanes(lanes, data.width, planes, at * data.width * simulator.planeWords);
          });
          simulator.pokePlanes('read_data', planes);
        }
        simulator.poke('ready', beat !== undefined);
        if (beat && !simulator.peek('request')) {
          throw new StepFailure('mismatch', 'The chip fell out of step with its power sample');
        }
        simulator.step();
      }
    };
    probe.measure(run, (cycle) => this.weights[cycle] ?? 0);
  }

  #fetch(command: Compute | Transfer): void {
    for (const data of encodeCommand(this.target, command)) this.#beats.push({ data });
    this.idle(1);
  }
}
