/** The instruction-level model: what docs/reference/topopt-isa.md says, one instruction after another. */
import { decode } from '../isa/encoding.ts';
import { type Comparison, isScalarMac, type Length, registerCounts } from '../isa/instruction.ts';
import { type Packet, packetsOf } from '../isa/packet.ts';
import type { Machine } from '../parameters.ts';
import { type Datapath, OVERFLOWS_AT } from './datapath.ts';
import { fixedDatapath } from './fixed-datapath.ts';
import { floatDatapath } from './float-datapath.ts';
import { type Pass, passesOf } from './passes.ts';
import { placesOf } from './places.ts';
import { accessStep, arithmeticStep, type Context, destinationOf } from './steps.ts';

/** What a program leaves behind. */
export interface Outcome<Word = bigint, Words = BigInt64Array> {
  memory: Words;
  scalars: Word[];
  uart: Word[];
}

/** Hears of each `pstart`, branch and timer instruction before it runs. It may throw to stop. */
type Visitor<Words = BigInt64Array> = (address: number, state: LiveState<Words>) => void;

/** Views that change as the program runs. */
interface LiveState<Words> {
  memory: Words;
  scalars: Words;
}

const MOST_UART_WORDS = 2 ** 22;

/** A program that does more than a simulation can follow. */
export class Runaway extends Error {
  override readonly name = 'Runaway';
}

const conditions: Record<Comparison, (difference: number) => boolean> = {
  beq: (difference) => difference === 0,
  bne: (difference) => difference !== 0,
  blt: (difference) => difference < 0,
  bge: (difference) => difference >= 0,
};

type Core = Omit<Context, 'thread' | 'length'>;

function packetRunner(packet: Packet, passes: Pass[], core: Core): () => void {
  const { machine, datapath, places } = core;
  const stepsOfThread = Array.from({ length: machine.threads }, (_, thread) => {
    const context = { ...core, thread, length: packet.length };
    return [
      ...packet.loads.map((load) => accessStep(load, context)),
      ...packet.arithmetic.map((instruction) => arithmeticStep(instruction, context)),
      ...packet.stores.map((store) => accessStep(store, context)),
    ];
  });
  const mac = packet.arithmetic.find(isScalarMac);
  const total = mac && destinationOf(mac, { places, thread: 0 });
  return () => {
    passes.forEach((pass, index) => {
      for (const step of stepsOfThread[index % machine.threads]!) step(pass);
    });
    if (total !== undefined) datapath.settle(total, places.packetSum);
  };
}

function execute(words: readonly number[], core: Core, visit: (address: number) => void): void {
  const { machine, datapath, places } = core;
  const program = words.map((word) => decode(word));
  const passes: Partial<Record<Length, Pass[]>> = {};
  const packets = new Map(
    [...packetsOf(program)].map(([address, packet]) => {
      const own = (passes[packet.length] ??= passesOf(machine, packet.length));
      return [address, { run: packetRunner(packet, own, core), next: packet.next }];
    }),
  );
  const scalar = (register: number) => places.register(0, 's', register);

  for (let address = 0; ;) {
    visit(address);
    const instruction = program[address]!;
    if (instruction.kind === 'branch') {
      const { comparison, rs1, rs2, offset } = instruction;
      const isTaken = conditions[comparison](datapath.compare(scalar(rs1), scalar(rs2)));
      if (isTaken && offset === 0) return;
      address += isTaken ? offset : 1;
    } else {
      const packet = packets.get(address);
      packet?.run();
      address = packet?.next ?? address + 1;
    }
  }
}

interface WordArray<Word, Self> extends ArrayLike<Word> {
  set(words: ArrayLike<Word>, at: number): void;
  subarray(start: number, end: number): Self;
}

function run<Word, Words extends WordArray<Word, Words>>(
  machine: Machine,
  datapath: Datapath<Words>,
  words: readonly number[],
  memory: ArrayLike<Word>,
  visit: Visitor<Words>,
): Outcome<Word, Words> {
  const places = placesOf(machine);
  const state = datapath.words;
  const uart: Word[] = [];
  const send = (place: number) => {
    if (uart.push(state[place]!) > MOST_UART_WORDS) {
      throw new Runaway(`The program sends more than ${MOST_UART_WORDS} words to the uart`);
    }
  };
  state.set(memory, places.memory);
  const scalars = places.register(0, 's', 0);
  const live = {
    memory: state.subarray(places.memory, places.size),
    scalars: state.subarray(scalars, scalars + registerCounts.s),
  };
  execute(words, { machine, datapath, places, send }, (address) => visit(address, live));
  return { memory: live.memory, scalars: Array.from(live.scalars), uart };
}

/** Runs a legal program that ends in a halt, bit for bit as the processor does. */
export function runModel(
  machine: Machine,
  words: readonly number[],
  memory: BigInt64Array,
  visit: Visitor = () => undefined,
): Outcome & { overflows: number } {
  const datapath = fixedDatapath(machine, placesOf(machine).size);
  const outcome = run<bigint, BigInt64Array>(machine, datapath, words, memory, visit);
  return { ...outcome, overflows: Number(datapath.words[OVERFLOWS_AT]) };
}

/** The same program in float64. */
export function runInFloat(
  machine: Machine,
  words: readonly number[],
  memory: Float64Array,
  visit: Visitor<Float64Array>,
): Outcome<number, Float64Array> {
  return run(machine, floatDatapath(machine, placesOf(machine).size), words, memory, visit);
}
