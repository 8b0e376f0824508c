/** Runs a job on the model, and holds the RTL to it for as long as the RTL can be afforded. */
import { StepFailure } from '../../explore/point/failure.ts';
import type { Methods } from '../../explore/point/metrics.ts';
import type { Module } from '../../rtl/index.ts';
import { runOnRtl } from './hardware/bench.ts';
import { CycleCounter } from './hardware/timing.ts';
import { decode, encode } from './isa/encoding.ts';
import { halt } from './isa/instruction.ts';
import { packetsOf } from './isa/packet.ts';
import type { Job } from './jobs.ts';
import { type Outcome, runModel, Runaway } from './model/model.ts';
import type { Machine } from './parameters.ts';

interface RunLimits {
  /** The longest run on the RTL, in cycles times PEs. */
  rtlWork: number;
  /** Packets, branches and timer instructions, after which a program is taken not to end. */
  steps: number;
  cycles: number;
}

export const runLimits: RunLimits = { rtlWork: 16e7, steps: 2e7, cycles: 1e10 };

interface TimedOutcome extends Outcome {
  cycles: number;
  timer: number;
}

export interface Run extends TimedOutcome {
  overflows: number;
  steps: number;
  methods: Methods;
}

type Program = Pick<Job, 'words' | 'memory'>;

function runTimed(machine: Machine, { words, memory }: Program, limits: RunLimits) {
  const counter = new CycleCounter(machine, words);
  /** The cycles before each address is first reached, in that order. */
  const arrivals = new Map<number, number>();
  let steps = 0;
  const outcome = runModel(machine, words, memory, (address) => {
    if (!arrivals.has(address)) arrivals.set(address, counter.cycles);
    counter.visit(address);
    if (++steps <= limits.steps && counter.cycles <= limits.cycles) return;
    const [mostSteps, mostCycles] = [limits.steps, limits.cycles].map((n) =>
      n.toLocaleString('en'),
    );
    throw new Runaway(
      `The program does not end within ${mostSteps!} packets and branches or ${mostCycles!} ` +
        `cycles; it was at instruction ${address + 1}`,
    );
  });
  return { ...outcome, cycles: counter.cycles, timer: counter.timer, steps, arrivals };
}

/** The program with halts over the packet or other instruction at `address`. */
function cutAt({ words, memory }: Program, address: number): Program {
  const end = packetsOf(words.map((word) => decode(word))).get(address)?.next ?? address + 1;
  return { words: [...words].fill(encode(halt), address, end), memory };
}

function holdRtlTo(expected: TimedOutcome, top: Module, machine: Machine, program: Program): void {
  const { cycles } = expected;
  const actual = runOnRtl(top, machine, program.words, program.memory, 2 * cycles + 1000, cycles);
  const differ = (what: string, rtl: unknown, model: unknown) =>
    new StepFailure(
      'mismatch',
      `${what} is ${String(rtl)} in the RTL and ${String(model)} in the model`,
    );
  for (const part of ['memory', 'scalars', 'uart'] as const) {
    const [rtl, model] = [actual[part], expected[part]];
    for (let index = 0; index < Math.max(rtl.length, model.length); index++) {
      if (rtl[index] !== model[index]) throw differ(`${part}[${index}]`, rtl[index], model[index]);
    }
  }
  for (const count of ['cycles', 'timer'] as const) {
    if (actual[count] !== expected[count]) throw differ(count, actual[count], expected[count]);
  }
}

/** Throws `StepFailure`: `mismatch`, or `invalid` for a program that does not end. */
export function runChecked(
  top: Module,
  machine: Machine,
  program: Program,
  limits = runLimits,
): Run {
  let run;
  try {
    run = runTimed(machine, program, limits);
  } catch (error) {
    throw error instanceof Runaway ? new StepFailure('invalid', error.message) : error;
  }
  const affordable = limits.rtlWork / machine.pes;
  if (run.cycles <= affordable) {
    holdRtlTo(run, top, machine, program);
    return { ...run, methods: { cycles: 'rtl' } };
  }
  const [address] = [...run.arrivals].findLast(([, cycles]) => cycles <= affordable)!;
  const opening = cutAt(program, address);
  const expected = runTimed(machine, opening, limits);
  holdRtlTo(expected, top, machine, opening);
  return { ...run, methods: { cycles: 'model', rtl_check: 'opening' } };
}
