/** The processor's cycles without its RTL. No timing depends on data, and every packet drains. */
import { decode } from '../isa/encoding.ts';
import { fileOfAccess, filesOf, isScalarMac, isUnary } from '../isa/instruction.ts';
import type { Access, Arithmetic, Instruction, RegisterFile } from '../isa/instruction.ts';
import { packetsOf, type Packet } from '../isa/packet.ts';
import { BANKS, ELEMENT_DOFS } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { divisionTiming } from './division.ts';
import { chunksOf } from './element.ts';
import { AXES } from './indices.ts';
import { extentsOf } from './passes.ts';
import { range } from './wires.ts';

/** The stages of the execute pipeline, and of the memory pipeline. */
const STAGES = 4;

/** Counts cycles as the instruction-level model runs a program. */
export class CycleCounter {
  cycles = 0;
  timer = 0;
  #isTiming = false;
  readonly #program: Instruction[];
  readonly #costs = new Map<number, number>();

  constructor(machine: Machine, words: readonly number[]) {
    this.#program = words.map((word) => decode(word));
    for (const [address, packet] of packetsOf(this.#program)) {
      this.#costs.set(address, packet.next - address + runningCycles(machine, packet));
    }
  }

  /** The cycles of the packet, branch or timer instruction at an address. */
  costOf(address: number): number {
    return this.#costs.get(address) ?? 1;
  }

  /** To be called for each `pstart`, branch and timer instruction, in the order of execution. */
  visit(address: number): void {
    const cost = this.costOf(address);
    this.cycles += cost;
    if (this.#isTiming) this.timer += cost;
    const instruction = this.#program[address]!;
    if (instruction.kind === 'tend') this.#isTiming = false;
    if (instruction.kind !== 'tstart') return;
    if (instruction.action === 'run') this.#isTiming = true;
    else this.timer = 0;
  }
}

/** A packet's passes as their active vectors, with a 0 where a pass waits a turn to load. */
function passesOf(machine: Machine, { length }: Packet): number[] {
  const { pes, threads } = machine;
  const extent = extentsOf(machine)[length];
  const passes =
    length === 'nelemstep'
      ? range(extent).map(() => pes)
      : range(Math.ceil(extent / pes)).map((pass) => Math.min(pes, extent - pass * pes));
  const colour = threads === 1 ? passes.flatMap((active) => [active, 0]) : [...passes, 0];
  const colours = length === 'nelemdof' || length === 'nelemstep' ? BANKS : 1;
  return range(colours).flatMap(() => colour);
}

/** From after `pend` to the end of the packet's last turn. */
function runningCycles(machine: Machine, packet: Packet): number {
  const passes = passesOf(machine, packet);
  const executions = new Map(
    [...new Set(passes)].map((active) => [active, executeCycles(machine, packet, active)]),
  );
  let cycles = 0;
  for (let turn = 0; turn <= passes.length; turn++) {
    const [loading = 0, executing = 0, storing = 0] = [0, 1, 2].map((age) => passes[turn - age]);
    const beats = transferBeats(packet.stores, storing) + transferBeats(packet.loads, loading);
    cycles += Math.max(1, beats && beats + STAGES - 1, executions.get(executing) ?? 0);
  }
  return cycles;
}

function transferBeats(accesses: readonly Access[], active: number): number {
  if (active === 0) return 0;
  const beatsOf = ({ mode }: Access) => {
    if (fileOfAccess(mode) === 'v') return AXES * active;
    if (mode === 'elem') return active;
    return mode === 'sel' ? 1 : 2;
  };
  return accesses.reduce((sum, access) => sum + beatsOf(access), 0);
}

function executeCycles(machine: Machine, { arithmetic }: Packet, active: number): number {
  if (active === 0) return 0;
  const division = divisionTiming(machine);
  /** By register or row, the first cycle in which a beat that reads it may issue. */
  const readyAt = new Map<string, number>();
  let [next, end] = [0, 0];
  for (const instruction of arithmetic) {
    const divides = instruction.operation === 'div';
    const { latency, interval } = divides ? division : { latency: 0, interval: 1 };
    const forwarded = instruction.operation === 'red' ? STAGES - 1 : STAGES - 2;
    const wait = filesOf(instruction).rd === 'v' ? STAGES : forwarded;
    for (const { reads, writes } of beatsOf(machine, instruction, active)) {
      const issued = Math.max(next, ...reads.map((place) => readyAt.get(place) ?? 0));
      if (writes) readyAt.set(writes, issued + latency + wait);
      next = issued + interval;
      end = issued + latency + STAGES;
    }
    if (divides) next = end - 1;
  }
  return end;
}

function* beatsOf(machine: Machine, instruction: Arithmetic, active: number) {
  const { operation, mode, rd, rs1, rs2, immediate } = instruction;
  const files = filesOf(instruction);
  const place = (file: RegisterFile, register: number, row: number) =>
    `${file}${register}${file === 'v' ? ` ${row}` : ''}`;
  const isWritten = !isScalarMac(instruction) && place(files.rd, rd, 0) !== 's0';
  const [vectors, chunks] = files.rs2 === 'v' ? [active, chunksOf(machine)] : [1, 1];
  const columns = mode === 'kv' ? ELEMENT_DOFS : 1;

  for (const first of range(vectors).map((vector) => vector * chunks)) {
    for (const column of range(columns)) {
      for (const row of range(chunks).map((chunk) => first + chunk)) {
        const rowOfA = mode === 'kv' ? first + Math.floor(column / machine.pes) : row;
        const isFinal = operation === 'red' ? row === first + chunks - 1 : column === columns - 1;
        yield {
          reads: [
            ...(immediate === undefined ? [place(files.rs1, rs1, rowOfA)] : []),
            ...(isUnary(instruction) ? [] : [place(files.rs2, rs2, row)]),
          ],
          writes: isWritten && isFinal ? place(files.rd, rd, row) : undefined,
        };
      }
    }
  }
}
