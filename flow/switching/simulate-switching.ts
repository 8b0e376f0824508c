import { seededRandom } from '../../common/random.ts';
import type { Probe } from '../../designs/family.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { Module } from '../../rtl/index.ts';
import { type Activity, ToggleCounter } from '../../rtl/internal.ts';
import { acrossBorder, copiesOf, type Part, type TimedDesign } from '../circuit/part.ts';
import { LOW } from './clock-levels.ts';
import { Lockstep } from './lockstep.ts';
import { modelOf, type NetlistModel, signalsPort } from './model.ts';
import { type Counts, PartEstimate, refine, samplingErrorOf } from './part-estimate.ts';
import { type InstanceProgram, Programs } from './programs.ts';
import { Snapshots } from './snapshots.ts';
import { Waveforms } from './waveforms.ts';

/** Snapshots are simulated until the first error is met. Above the second, more are drawn. */
const [AIMED_ERROR, LARGEST_ERROR] = [0.015, 0.02];

/** Shared among the parts by their cells. A large part gets fewer, since each costs more. */
const SNAPSHOTS = { inAll: 8000, least: 512, mostCells: 20e6 };
const LARGER_DRAWS = [1, 8, 64];
const MOST_SNAPSHOT_BYTES = 2 ** 29;

export interface SwitchingOptions {
  glitches: boolean;
  seed?: number;
}

/** Runs a sample on the netlist, holds its outputs to the RTL's, and finds each net's activity. */
export function simulateSwitching(
  top: Module,
  design: TimedDesign,
  sample: (probe: Probe) => string,
  { glitches, seed = 1 }: SwitchingOptions,
) {
  const model = modelOf(design);
  const programs = new Programs(design, model);
  const sampled = design.parts.map((part) =>
    glitches || part !== design.frame ? programs.of(part) : [],
  );
  const waveforms = new Waveforms(programs.slots, programs.tables);
  const signals = model.module.outputs.find(({ name }) => name === signalsPort(LOW))!.width;

  function run(draw: number) {
    const counter = new ToggleCounter(signals);
    const lockstep = new Lockstep(top, model.module, (netlist, weight) => {
      for (const phase of model.phases) {
        netlist.peekPlanes(signalsPort(phase), counter.planes);
        drawn.offer(counter.planes, weight);
        counter.count(weight);
      }
    });
    const { lanes, planeWords } = lockstep;
    const parts = design.parts.map((part, index) => {
      const instances = sampled[index]!;
      return { instances, count: snapshotsFor(design, part, instances, draw) };
    });
    const drawn = new Snapshots(parts, { signals, lanes, planeWords }, seededRandom(seed));
    lockstep.reset();
    const description = sample(lockstep);
    if (lockstep.measuredCycles === 0)
      throw new StepFailure('invalid', 'The sample has no measured cycle');

    const [counted, byPart] = [counter.means(), drawn.finish()];
    const estimates = design.parts.map(
      (part, index) =>
        new PartEstimate(design, part, countsOf(part, counted, model), {
          snapshots: byPart[index]!,
          waveforms,
          stepsPerCycle: model.phases.length,
          countsGlitches: glitches,
        }),
    );
    refine(estimates, AIMED_ERROR);
    return { description, lockstep, estimates, error: samplingErrorOf(estimates) };
  }

  let result = run(LARGER_DRAWS[0]!);
  for (const draw of LARGER_DRAWS.slice(1)) if (result.error > LARGEST_ERROR) result = run(draw);
  const { description, lockstep, estimates, error } = result;
  const snapshots = estimates.reduce((sum, { taken }) => sum + taken, 0);
  const activities = estimates.map((estimate) => estimate.activity());
  return {
    activities,
    samplingError: snapshots > 0 ? error : undefined,
    facts: {
      sample: description,
      lanes: lockstep.lanes,
      cycles: lockstep.measuredCycles,
      snapshots,
      ...meanToggleRate(design, activities),
    },
  };
}

function snapshotsFor(
  design: TimedDesign,
  part: Part,
  instances: InstanceProgram[],
  draw: number,
): number {
  if (instances.length === 0) return 0;
  const cellsOf = ({ circuit }: Part) => circuit.gates.length + circuit.registers.length + 1;
  const allCells = design.parts.reduce((sum, each) => sum + copiesOf(each) * cellsOf(each), 0);
  const share = (copiesOf(part) * cellsOf(part)) / allCells;
  const usual = Math.min(SNAPSHOTS.inAll * share, SNAPSHOTS.mostCells / cellsOf(part));
  const bytesEach = instances[0]!.signals.length + 256;
  const fitting = MOST_SNAPSHOT_BYTES / design.parts.length / bytesEach;
  return Math.ceil(Math.min(draw * Math.max(usual, SNAPSHOTS.least), fitting));
}

/** What the counter knows of a part's nets: all of the frame's, and a block's ports and sources. */
function countsOf(part: Part, counted: Activity, model: NetlistModel): Counts {
  const { circuit, instances } = part;
  const [toggleRate, duty] = [new Float64Array(circuit.size), new Float64Array(circuit.size)];
  const seen = new Float64Array(circuit.size);
  const add = (net: number, signal: number) => {
    toggleRate[net]! += counted.toggleRate[signal >> 1]! * model.phases.length;
    duty[net]! += Math.abs((signal & 1) - counted.duty[signal >> 1]!);
    seen[net]!++;
  };
  if (instances.length === 0) seen.forEach((_, net) => add(net, model.signalOf(net)));
  for (const side of ['inputs', 'outputs'] as const) {
    acrossBorder(part, side, (inner, outer) => add(inner, model.signalOf(outer)));
  }
  for (const instance of instances) {
    for (const net of circuit.sources) add(net, model.signalOf(net, instance));
  }
  seen.forEach((times, net) => {
    toggleRate[net]! /= times || 1;
    duty[net]! /= times || 1;
  });
  // Seen in one phase only, a free-running clock seems to stand still.
  if (model.phases.length === 1)
    for (const net of circuit.clockNets) [toggleRate[net], duty[net]] = [2, 0.5];
  return { toggleRate, duty, isCounted: Uint8Array.from(seen, (times) => Number(times > 0)) };
}

/** Over the nets that carry data, each counted where it is driven. */
function meanToggleRate({ parts, frame }: TimedDesign, activities: Activity[]) {
  let [nets, toggles] = [0, 0];
  parts.forEach((part, index) => {
    const { clockNets, drivers } = part.circuit;
    activities[index]!.toggleRate.forEach((rate, net) => {
      const isOwn = drivers[net] ? drivers[net].kind !== 'block' : part === frame;
      if (!isOwn || clockNets.has(net)) return;
      nets += copiesOf(part);
      toggles += copiesOf(part) * rate;
    });
  });
  return { nets, mean_toggle_rate: Number((toggles / nets).toPrecision(5)) };
}
