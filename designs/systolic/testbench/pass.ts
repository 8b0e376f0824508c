import { StepFailure } from '../../../explore/point/failure.ts';
import { fromPlanes, type Capture, type Pass, type StimulusChunk } from '../../../rtl/internal.ts';
import { inputBits, weightBits, type Codec, type EncodedInputs } from '../compiler/codec.ts';
import type { Matrix } from '../../network/dense.ts';
import { operands, type Job, type Operand } from './job.ts';
import type { Placement } from './lanes.ts';
import {
  wordLanes,
  packRows,
  chunkLength,
  chunksOf,
  type Fill,
  type PackedRows,
  type PortStimulus,
} from './stimulus.ts';

/** One layer on some inputs. Its passes fill in `outputs`. */
interface LayerRun {
  codec: Codec;
  inputs: EncodedInputs;
  packed: PackedRows;
  outputs: Matrix;
}

/** The lanes of a pass that run one program, and how far they have come. */
interface LaneGroup {
  job: Job;
  members: { lane: number; row: number; column: number }[];
  lanes: Uint32Array;
  resultRows: number;
  cycles: number;
}

/** The testbench that runs a job in each lane. It holds the RTL to the job's cycles. */
export class JobPass implements Pass {
  readonly chunks: Iterator<StimulusChunk>;
  readonly #groups: LaneGroup[] = [];
  /** For each position of a row of results, every lane's value. */
  readonly #results: Uint32Array[];
  readonly #chunkLength: number;
  #chunkStart = 0;

  constructor(
    private readonly run: LayerRun,
    placements: readonly (Placement | undefined)[],
    lanes: number,
  ) {
    const groups = this.#groups;
    const planeWords = Math.ceil(lanes / wordLanes);
    placements.forEach((placement, lane) => {
      if (!placement) return;
      const { job, row, column } = placement;
      if (!groups.some((group) => group.job === job)) {
        groups.push({
          job,
          members: [],
          lanes: new Uint32Array(planeWords),
          resultRows: 0,
          cycles: 0,
        });
      }
      const group = groups.find((it) => it.job === job)!;
      group.members.push({ lane, row, column });
      group.lanes[lane >> 5]! |= 1 << lane;
    });

    const [first, ...others] = groups as [LaneGroup, ...LaneGroup[]];
    // Idle lanes follow the first program, since the engine is fastest when all lanes act alike.
    const followers = first.lanes.map((_, word) =>
      others.reduce((mask, group) => mask & ~group.lanes[word]!, -1),
    );
    const stimuli = groups.flatMap((group) => {
      const driven = group === first ? followers : group.lanes;
      const fed = operands.flatMap((operand) => this.#stimuli(group, operand, driven));
      return [group.job.instructionStimulus(driven), ...fed];
    });
    this.#results = Array.from(
      { length: first.job.ports.results.size },
      () => new Uint32Array(lanes),
    );
    this.#chunkLength = chunkLength(first.job.ports.results);
    this.chunks = chunksOf(
      stimuli,
      Math.max(...groups.map(({ job }) => job.deadline)),
      this.#chunkLength,
    );
  }

  take(captures: Capture[]): void {
    for (const { cycle, outputs } of captures) {
      for (const group of this.#groups) {
        const valid = group.lanes.map((mask, word) => mask & outputs.valid![word]!);
        if (!valid.some(Boolean)) continue;
        if (valid.some((mask, word) => mask !== group.lanes[word])) {
          throw new StepFailure(
            'mismatch',
            'Copies of the chip that run one program fell out of step',
          );
        }
        this.#unpack(group, outputs.results!);
        group.resultRows++;
        group.cycles = this.#chunkStart + cycle + 1;
      }
    }
    this.#chunkStart += this.#chunkLength;
  }

  finish(): void {
    for (const { job, resultRows, cycles } of this.#groups) {
      const { count } = job.program.results;
      if (resultRows !== count) {
        throw new StepFailure(
          'mismatch',
          `The chip gave ${resultRows} of a job's ${count} result rows`,
        );
      }
      if (cycles !== job.deadline) {
        throw new StepFailure(
          'mismatch',
          `The chip took ${cycles} cycles for a job whose program takes ${job.deadline}`,
        );
      }
    }
  }

  /** A stimulus for each distinct word of lanes, by where its lanes' blocks start. */
  #stimuli({ job, members }: LaneGroup, operand: Operand, lanes: Uint32Array): PortStimulus[] {
    const side = operand === 'inputs' ? 'row' : 'column';
    const words = new Map<number, number[]>();
    for (const member of members) {
      const word = member.lane >> 5;
      if (!words.has(word)) words.set(word, Array<number>(wordLanes).fill(member[side]));
      words.get(word)![member.lane & 31] = member[side];
    }

    const stimuli = new Map<string, PortStimulus>();
    for (const [word, starts] of words) {
      const key = `${operand} ${job.block.rows} ${job.block.columns} ${starts.join()}`;
      if (!stimuli.has(key)) {
        const distinct = starts.every((start) => start === starts[0]) ? 1 : wordLanes;
        const pack = packRows(
          job.ports[operand],
          this.#fill(job, operand, Int32Array.from(starts)),
          distinct,
        );
        stimuli.set(key, {
          port: operand,
          lanes: new Uint32Array(lanes.length),
          cycles: job.transfers[operand],
          pack: this.run.packed.remembering(key, pack),
        });
      }
      stimuli.get(key)!.lanes[word] = lanes[word]!;
    }
    return [...stimuli.values()];
  }

  #fill({ program }: Job, operand: Operand, starts: Int32Array): Fill {
    const { codec, inputs, outputs } = this.run;
    const { columns } = outputs;
    const rowOffsets = starts.map((row) => row * inputs.terms);
    const linesInside = inputs.rows - Math.max(...starts);
    // Each has a loop of its own, in which the calls can be inlined.
    const fills: Record<Operand, Fill> = {
      inputs(values, at, lanes, count, position) {
        const term = program.inputs.term(count, position);
        const line = program.inputs.line(count, position);
        if (lanes === wordLanes && term < inputs.terms && line < linesInside) {
          gather(inputs.bits, rowOffsets, line * inputs.terms + term, values, at);
          return;
        }
        for (let lane = 0; lane < lanes; lane++) {
          values[at + lane] = inputBits(inputs, starts[lane]! + line, term);
        }
      },
      weights(values, at, lanes, count, position) {
        const term = program.weights.term(count, position);
        const line = program.weights.line(count, position);
        for (let lane = 0; lane < lanes; lane++) {
          values[at + lane] = weightBits(codec, columns, term, starts[lane]! + line);
        }
      },
      biases(values, at, lanes, count, position) {
        const line = program.results.column(count, position);
        for (let lane = 0; lane < lanes; lane++) {
          values[at + lane] = codec.biases![starts[lane]! + line] ?? 0;
        }
      },
    };
    return fills[operand];
  }

  #unpack({ job, members, lanes, resultRows }: LaneGroup, planes: Uint32Array): void {
    const { codec, outputs } = this.run;
    const { rows, columns, values } = outputs;
    const { size, width } = job.ports.results;
    const bits = this.#results.map((lanesBits, position) =>
      fromPlanes(planes, width, lanesBits, position * width * lanes.length),
    );
    const down = bits.map((_, position) => job.program.results.row(resultRows, position));
    const across = bits.map((_, position) => job.program.results.column(resultRows, position));
    for (const member of members) {
      for (let position = 0; position < size; position++) {
        const row = member.row + down[position]!;
        const column = member.column + across[position]!;
        if (row >= rows || column >= columns) continue;
        values[row * columns + column] = codec.decodeResult(bits[position]![member.lane]!);
      }
    }
  }
}

/** Nearly all inputs take this way, which is three times as fast as testing each for padding. */
function gather(
  bits: EncodedInputs['bits'],
  offsets: Int32Array,
  base: number,
  values: Uint32Array,
  at: number,
): void {
  for (let lane = 0; lane < 32; lane++) values[at + lane] = bits[(offsets[lane]! + base) | 0]!;
}
