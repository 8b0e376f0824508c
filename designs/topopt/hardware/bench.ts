import { StepFailure } from '../../../explore/point/failure.ts';
import { WordSimulator, type Module, type Simulator } from '../../../rtl/index.ts';
import { decode } from '../isa/encoding.ts';
import { registerCounts } from '../isa/instruction.ts';
import { BANKS } from '../memory-map.ts';
import { wordBits, type Machine } from '../parameters.ts';
import { hostTargets } from './processor.ts';
import { range } from './wires.ts';

/** A halted processor holds still, so it need not be watched in every cycle. */
const UNWATCHED_CYCLES = 64;

/** What the host gives a processor before it starts. Words are signed. */
export interface Image {
  words: readonly number[];
  memory: BigInt64Array;
  scalars?: ArrayLike<bigint>;
}

export interface RtlRun {
  memory: BigInt64Array;
  scalars: bigint[];
  uart: bigint[];
  /** From the first instruction to the final branch, both included. The host's work is not counted. */
  cycles: number;
  timer: number;
}

/** Resets the chip, and loads one image into each lane. */
export function load(chip: Simulator, machine: Machine, images: readonly Image[]): void {
  const width = wordBits(machine);
  const packed = (words: Iterable<bigint>) =>
    [...words].reduceRight((row, word) => (row << BigInt(width)) | BigInt.asUintN(width, word), 0n);
  function write(
    target: keyof typeof hostTargets,
    lengthOf: (image: Image) => number,
    dataOf: (image: Image, address: number) => bigint,
  ): void {
    chip.poke('target', hostTargets[target]);
    for (const address of range(Math.max(...images.map(lengthOf)))) {
      const data = images.map((image) => dataOf(image, address));
      chip.poke('address', address);
      if (data.length === 1) chip.poke('data', data[0]!);
      else chip.pokeLanes('data', data);
      chip.step();
    }
  }

  chip.reset();
  write(
    'program',
    ({ words }) => words.length,
    ({ words }, address) => BigInt(words[address] ?? 0),
  );
  write(
    'memory',
    ({ memory }) => memory.length / BANKS,
    ({ memory }, row) => packed(memory.subarray(row * BANKS, (row + 1) * BANKS)),
  );
  write(
    'scalar',
    ({ scalars = [] }) => scalars.length,
    ({ scalars = [] }, register) => packed([scalars[register] ?? 0n]),
  );
  chip.poke('target', hostTargets.none);
}

/** Runs a program to its end on `top`, which `processor` made from the same machine. */
export function runOnRtl(
  top: Module,
  machine: Machine,
  words: readonly number[],
  memory: BigInt64Array,
  mostCycles: number,
  expectedCycles?: number,
): RtlRun {
  return runOn(new WordSimulator(top, { expectedCycles }), machine, { words, memory }, mostCycles);
}

export function runOn(chip: Simulator, machine: Machine, image: Image, mostCycles: number): RtlRun {
  const width = wordBits(machine);
  const unpacked = (row: bigint) =>
    range(BANKS).map((bank) => BigInt.asIntN(width, row >> BigInt(bank * width)));
  const sends = image.words.some((word) => {
    const instruction = decode(word);
    return instruction.kind === 'store' && instruction.base === 'uart';
  });

  load(chip, machine, [image]);
  chip.poke('start', 1);
  chip.step();
  chip.poke('start', 0);
  const uart: bigint[] = [];
  const began = chip.cycles;
  while (chip.peek('running')) {
    if (chip.cycles - began >= mostCycles) {
      throw new StepFailure('mismatch', `The RTL is still running after ${mostCycles} cycles`);
    }
    const valid = Number(chip.peek('uart_valid'));
    if (valid) uart.push(...unpacked(chip.peek('uart_data')).filter((_, at) => (valid >> at) & 1));
    chip.step(sends ? 1 : UNWATCHED_CYCLES);
  }

  function read(port: string, address: number): bigint {
    chip.poke('address', address);
    chip.step();
    return chip.peek(port);
  }
  const rows = range(image.memory.length / BANKS).map((row) => unpacked(read('row', row)));
  return {
    memory: BigInt64Array.from(rows.flat()),
    scalars: range(registerCounts.s).map((at) => BigInt.asIntN(width, read('scalar', at))),
    uart,
    cycles: Number(chip.peek('cycles')),
    timer: Number(chip.peek('timer')),
  };
}
