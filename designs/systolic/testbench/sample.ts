/**
 * A sample of a network's run, for power. A run is many jobs of a few shapes, and a job is mostly
 * like tiles between a first and a last one. So each lane runs a real job with only some of those
 * tiles, and every cycle is weighted by how many cycles of the run it stands for.
 */
import { seededRandom, type Random } from '../../../common/random.ts';
import { simulatorPlayers } from '../../../rtl/internal.ts';
import type { Probe, WorkloadFiles } from '../../family.ts';
import type { DenseLayer } from '../../network/dense.ts';
import { sequence } from '../../network/shape.ts';
import { blockOf, regionsOf, strobe } from './backend.ts';
import { codecOf, encodeInputs, inputBits, weightBits } from '../compiler/codec.ts';
import type { Codec, EncodedInputs } from '../compiler/codec.ts';
import { dealer, drawStrata, sampledWorkload, shortening } from './strata.ts';
import { Job, operands, type Operand } from './job.ts';
import { jobsIn, type Region } from './lanes.ts';
import { addCost, noCost } from '../model/cost.ts';
import { architectureOf, transitOf, type Architecture } from '../hardware/architecture.ts';
import type { SystolicParameters } from '../parameters.ts';
import { compile, type Block } from '../compiler/program.ts';
import {
  wordLanes,
  packRows,
  chunkLength,
  chunksOf,
  type Fill,
  type PortStimulus,
} from './stimulus.ts';
import type { Workload } from '../workload.ts';

/** The jobs of one layer that have one shape. */
interface Stratum extends Region {
  layer: DenseLayer;
  codec: Codec;
  /** The layer's inputs for the sampled batches, and how many rows the whole workload has. */
  inputs: EncodedInputs;
  totalRows: number;
  /** Of one job, without stalls. */
  cycles: number;
}

/** Each lane spends about `middleCycles` on the middles of its jobs. */
export function sampleChip(
  probe: Probe,
  parameters: SystolicParameters,
  workload: Workload,
  files: WorkloadFiles,
  middleCycles = 640,
): string {
  const architecture = architectureOf(parameters);
  const { count, samples, visitLayers } = sampledWorkload(parameters, workload, files);
  const strata: Stratum[] = [];
  const whole = noCost();
  visitLayers((layer, inputs) => {
    const codec = codecOf(parameters, layer);
    const encoded = encodeInputs(codec, inputs);
    const totalRows = (inputs.rows / samples) * count;
    for (const region of regionsOf(architecture, {
      rows: totalRows,
      columns: layer.weights.columns,
    })) {
      const cost = new Job(architecture, codec, blockOf(region)).cost();
      addCost(whole, cost, jobsIn(region));
      const cycles = cost.cycles - cost.stallCycles;
      strata.push({ ...region, layer, codec, inputs: encoded, totalRows, cycles });
    }
  });

  const random = seededRandom(1);
  const drawn = drawStrata(strata, (it) => it.cycles * jobsIn(it));
  shortenedJobs(probe, architecture, drawn[0]!.stratum, 0, random).run();
  for (const { stratum, share } of drawn) {
    const { run, weightOf } = shortenedJobs(
      probe,
      architecture,
      stratum,
      share * middleCycles,
      random,
    );
    probe.measure(run, (cycle) => (share / stratum.cycles) * weightOf(cycle));
  }
  if (whole.stallCycles > 0) {
    // Nothing moves in a stall, as in a chip that has come to rest after its job.
    const shares = drawn.reduce((sum, { share }) => sum + share, 0);
    const stalls = (shares * whole.stallCycles) / (whole.cycles - whole.stallCycles);
    probe.simulator.step(transitOf(architecture) + architecture.activationLatency);
    probe.measure(
      () => probe.simulator.step(),
      () => stalls,
    );
  }
  const jobs = drawn.length * probe.simulator.lanes;
  return `${jobs} shortened jobs on ${samples} of ${count} samples, weighted to the whole run`;
}

function cyclesOf(architecture: Architecture, block: Block, { terms, settings }: Codec): number {
  return (
    compile(architecture, block, terms, settings).instructions.length +
    architecture.activationLatency
  );
}

/** A job for each lane: a first tile, about `budget` cycles of neighbouring tiles, and a last one. */
function shortenedJobs(
  { simulator }: Probe,
  architecture: Architecture,
  stratum: Stratum,
  budget: number,
  random: Random,
) {
  const { layer, codec, inputs, rows, columns, totalRows } = stratum;
  const { size } = architecture.parameters;
  const block = blockOf(stratum);
  const middle = Math.max(Math.ceil(codec.terms / size) - 2, 0);
  const without = (tiles: number) => ({ ...codec, terms: codec.terms - tiles * size });
  const period = middle > 0 ? stratum.cycles - cyclesOf(architecture, block, without(1)) : Infinity;
  const kept = Math.min(Math.max(Math.round(budget / period), 1), middle);
  const job = new Job(architecture, without(middle - kept), block);

  const deal = dealer(simulator.lanes, random);
  const rowStarts = deal(rows.blocks).map((at) => rows.first + at * rows.length);
  const columnStarts = deal(columns.blocks).map((at) => columns.first + at * columns.length);
  const realTerm = shortening(size, middle, kept, deal(middle));

  const { program, ports } = job;
  const bitsAt: Record<Operand, (count: number, position: number, lane: number) => number> = {
    inputs(count, position, lane) {
      const row = rowStarts[lane]! + program.inputs.line(count, position);
      const term = realTerm(program.inputs.term(count, position), lane);
      return row < totalRows ? inputBits(inputs, row % inputs.rows, term) : 0;
    },
    weights(count, position, lane) {
      const column = columnStarts[lane]! + program.weights.line(count, position);
      const term = realTerm(program.weights.term(count, position), lane);
      return weightBits(codec, layer.weights.columns, term, column);
    },
    biases: (count, position, lane) =>
      codec.biases![columnStarts[lane]! + program.results.column(count, position)] ?? 0,
  };
  function stimulus(operand: Operand, word: number): PortStimulus {
    const first = word * wordLanes;
    const fill: Fill = (values, at, _, count, position) => {
      for (let lane = first; lane < Math.min(first + wordLanes, simulator.lanes); lane++) {
        values[at + lane - first] = bitsAt[operand](count, position, lane);
      }
    };
    const lanes = new Uint32Array(simulator.planeWords).fill(-1, word, word + 1);
    const pack = packRows(ports[operand], fill);
    return { port: operand, lanes, cycles: job.transfers[operand], pack };
  }
  const stimuli = [
    job.instructionStimulus(new Uint32Array(simulator.planeWords).fill(-1)),
    ...operands.flatMap((it) => sequence(simulator.planeWords).map((word) => stimulus(it, word))),
  ];
  const run = () => {
    const player = simulatorPlayers(simulator, strobe).player(0);
    for (const chunk of chunksOf(stimuli, job.deadline, chunkLength(ports.results))) {
      player.play(chunk, false)();
    }
  };
  const weightOf = (cycle: number) =>
    cycle >= period && cycle < (1 + kept) * period ? middle / kept : 1;
  return { run, weightOf };
}
