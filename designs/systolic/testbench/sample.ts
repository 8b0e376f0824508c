/**
 * A sample of a network's run, for power. A run is many jobs of a few shapes, and a job is mostly
 * like tiles between a first and a last one. So each lane runs a real job with only some of those
 * tiles, and every cycle is weighted by how many cycles of the run it stands for.
 */
import { seededRandom, shuffled, type Random } from '../../../common/random.ts';
import { simulatorPlayers } from '../../../rtl/internal.ts';
import type { Probe, WorkloadFiles } from '../../family.ts';
import type { DenseLayer } from '../../network/dense.ts';
import { runNetwork } from '../../network/network.ts';
import { floatReference } from '../../network/reference.ts';
import { sequence } from '../../network/shape.ts';
import { blockOf, regionsOf, strobe } from './backend.ts';
import { codecOf, encodeInputs, inputBits, weightBits } from '../compiler/codec.ts';
import type { Codec, EncodedInputs } from '../compiler/codec.ts';
import { openWorkload, partsOf } from './evaluate.ts';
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

/** The layers' inputs come from up to this many samples, spread evenly through the workload. */
const mostSamples = 2048;
/** A shape of job with less than this share of the run is sampled only by chance. */
const certainShare = 1 / 128;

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
  const { network, inputsFor, count } = openWorkload(parameters, workload, files);
  const fitting = partsOf(count, network, 1)[0]!.length;
  const samples = spreadBatches(count, parameters.batch, Math.min(mostSamples, fitting));
  const strata: Stratum[] = [];
  const whole = noCost();
  runNetwork(network, inputsFor(samples), (layer, inputs) => {
    const codec = codecOf(parameters, layer);
    const encoded = encodeInputs(codec, inputs);
    const totalRows = (inputs.rows / samples.length) * count;
    for (const region of regionsOf(architecture, {
      rows: totalRows,
      columns: layer.weights.columns,
    })) {
      const cost = new Job(architecture, codec, blockOf(region)).cost();
      addCost(whole, cost, jobsIn(region));
      const cycles = cost.cycles - cost.stallCycles;
      strata.push({ ...region, layer, codec, inputs: encoded, totalRows, cycles });
    }
    return floatReference(layer, inputs);
  });

  const random = seededRandom(1);
  const drawn = drawStrata(strata);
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
  return `${jobs} shortened jobs on ${samples.length} of ${count} samples, weighted to the whole run`;
}

/** Runs of neighbouring samples, as the chip streams them, and no more than `most` in all. */
function spreadBatches(count: number, batch: number, most: number): number[] {
  if (count <= most) return sequence(count);
  const length = Math.min(batch, most);
  const available = Math.floor(count / length);
  const batches = Math.floor(most / length);
  return sequence(batches).flatMap((at) =>
    sequence(length, Math.floor((at * available) / batches) * length),
  );
}

function cyclesOf(architecture: Architecture, block: Block, { terms, settings }: Codec): number {
  return (
    compile(architecture, block, terms, settings).instructions.length +
    architecture.activationLatency
  );
}

/** Systematic sampling in proportion to cycles. Each stratum drawn stands for `share` of the run. */
function drawStrata(strata: Stratum[]): { stratum: Stratum; share: number }[] {
  const cycles = strata.map((it) => it.cycles * jobsIn(it));
  const total = cycles.reduce((sum, part) => sum + part);
  let passedOver = certainShare / 2;
  return strata.flatMap((stratum, at) => {
    const share = cycles[at]! / total;
    if (share >= certainShare) return { stratum, share };
    passedOver += share;
    if (passedOver < certainShare) return [];
    passedOver -= certainShare;
    return { stratum, share: certainShare };
  });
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

  /** One of `count` choices for each lane, as evenly as the lanes allow. */
  const deal = (count: number) =>
    shuffled(sequence(simulator.lanes), random).map((place) =>
      Math.floor(((place + random()) / simulator.lanes) * count),
    );
  const rowStarts = deal(rows.blocks).map((at) => rows.first + at * rows.length);
  const columnStarts = deal(columns.blocks).map((at) => columns.first + at * columns.length);
  const windows = deal(middle);

  /** The real term in the place of a term of the shortened job. */
  function realTerm(term: number, lane: number): number {
    const tile = Math.floor(term / size);
    if (tile === 0 || kept === middle) return term;
    if (tile > kept) return term + (middle - kept) * size;
    return (1 + ((windows[lane]! + tile - 1) % middle)) * size + (term % size);
  }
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
