/** What the power samples of chips with and without a buffer draw their work with. */
import { shuffled, type Random } from '../../../common/random.ts';
import type { WorkloadFiles } from '../../family.ts';
import type { DenseLayer, Matrix } from '../../network/dense.ts';
import { runNetwork } from '../../network/network.ts';
import { floatReference } from '../../network/reference.ts';
import { sequence } from '../../network/shape.ts';
import type { SystolicParameters } from '../parameters.ts';
import type { Workload } from '../workload.ts';
import { openWorkload, partsOf } from './evaluate.ts';

/** The layers' inputs come from up to this many samples, spread evenly through the workload. */
const mostSamples = 2048;
/** A shape of job with less than this share of the run is sampled only by chance. */
const certainShare = 1 / 128;

/** `samples` of the workload's `count`, and a way to see each layer's float64 numbers for them. */
export function sampledWorkload(
  parameters: SystolicParameters,
  workload: Workload,
  files: WorkloadFiles,
) {
  const { network, inputsFor, count } = openWorkload(parameters, workload, files);
  const fitting = partsOf(count, network, 1)[0]!.length;
  const samples = spreadBatches(count, parameters.batch, Math.min(mostSamples, fitting));
  function visitLayers(visit: (layer: DenseLayer, inputs: Matrix, outputs: Matrix) => void): void {
    runNetwork(network, inputsFor(samples), (layer, inputs) => {
      const outputs = floatReference(layer, inputs);
      visit(layer, inputs, outputs);
      return outputs;
    });
  }
  return { network, count, samples: samples.length, visitLayers };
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

/** Systematic sampling in proportion to cycles. Each stratum drawn stands for `share` of the run. */
export function drawStrata<Stratum>(
  strata: Stratum[],
  cyclesOf: (stratum: Stratum) => number,
): { stratum: Stratum; share: number }[] {
  const cycles = strata.map(cyclesOf);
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

/** Gives one of `count` choices to each lane, as evenly as the lanes allow. */
export function dealer(lanes: number, random: Random): (count: number) => number[] {
  return (count) =>
    shuffled(sequence(lanes), random).map((place) =>
      Math.floor(((place + random()) / lanes) * count),
    );
}

/**
 * The real term in the place of a term of a shortened job. Of the `middle` tiles after its first, that
 * keeps only `kept`, from one that `starts` gives for each lane.
 */
export function shortening(size: number, middle: number, kept: number, starts: number[]) {
  return (term: number, lane: number): number => {
    const tile = Math.floor(term / size);
    if (tile === 0 || kept === middle) return term;
    if (tile > kept) return term + (middle - kept) * size;
    return (1 + ((starts[lane]! + tile - 1) % middle)) * size + (term % size);
  };
}
