import { StepFailure } from '../../../explore/point/failure.ts';
import type { Probe } from '../../family.ts';
import { decode, encode } from '../isa/encoding.ts';
import { halt } from '../isa/instruction.ts';
import { packetsOf } from '../isa/packet.ts';
import { runModel } from '../model/model.ts';
import type { Machine } from '../parameters.ts';
import { load, type Image } from './bench.ts';
import { CycleCounter } from './timing.ts';
import { range } from './wires.ts';

/** Lanes start in waves, so that they are measured in different parts of a pass. */
const WAVES = 8;
const WAVE_CYCLES = 88;
/** A little more than the longest pass of the state operator. */
const MEASURED_CYCLES = WAVES * WAVE_CYCLES;

/** One execution of the packet or instruction at an address. */
interface Execution {
  address: number;
  count: number;
}

/** Executions that each stand for an equal share of the run's cycles. */
function evenlySpaced(executions: Map<number, number>, timing: CycleCounter, lanes: number) {
  const chosen: Execution[] = [];
  let before = 0;
  for (const [address, count] of executions) {
    const cost = timing.costOf(address);
    const position = () => ((chosen.length + 0.5) / lanes) * timing.cycles - before;
    while (position() < count * cost)
      chosen.push({ address, count: Math.floor(position() / cost) });
    before += count * cost;
  }
  return chosen;
}

/**
 * Gives each lane the memory and S registers as they are before some packet of the real run, and has
 * it repeat that packet. Packets get lanes in proportion to their cycles.
 */
export function sampleProcessor(
  probe: Probe,
  machine: Machine,
  { words, memory }: Image,
  limits: { steps: number; cycles: number },
): string {
  const { simulator } = probe;
  const timing = new CycleCounter(machine, words);
  const executions = new Map<number, number>();
  let steps = 0;
  runModel(machine, words, memory, (address) => {
    timing.visit(address);
    executions.set(address, (executions.get(address) ?? 0) + 1);
    if (++steps <= limits.steps && timing.cycles <= limits.cycles) return;
    throw new StepFailure('invalid', `The program is still running after ${timing.cycles} cycles`);
  });
  const chosen = evenlySpaced(executions, timing, simulator.lanes);

  const packets = packetsOf(words.map((word) => decode(word)));
  function loopOver(address: number): number[] {
    const next = packets.get(address)?.next;
    // A branch or a timer instruction only keeps the fetch stage busy, as `tend` does.
    const body = next ? words.slice(address, next) : [encode({ kind: 'tend' })];
    return [...body, encode({ ...halt, offset: -body.length })];
  }
  const images: Image[] = [];
  const seen = new Map<number, number>();
  runModel(machine, words, memory, (address, state) => {
    const count = seen.get(address) ?? 0;
    seen.set(address, count + 1);
    chosen.forEach((execution, lane) => {
      if (execution.address !== address || execution.count !== count) return;
      const { memory, scalars } = state;
      images[lane] = { words: loopOver(address), memory: memory.slice(), scalars: [...scalars] };
    });
  });

  load(simulator, machine, images);
  for (const wave of range(WAVES)) {
    simulator.pokeLanes(
      'start',
      images.map((_, lane) => lane % WAVES <= wave),
    );
    simulator.step(WAVE_CYCLES);
  }
  probe.measure(() => simulator.step(MEASURED_CYCLES));
  return `${MEASURED_CYCLES} cycles from each of ${images.length} places in a run of ${timing.cycles} cycles`;
}
