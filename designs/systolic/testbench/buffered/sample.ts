/**
 * A sample of a buffered chip's run, for power. The array and the DMA engine share no net that moves
 * for both, so it does not matter which of their cycles coincide. Each shape of job is run shortened,
 * with its layer's share of the transfers and the stalls.
 */
import { seededRandom } from '../../../../common/random.ts';
import type { Probe, WorkloadFiles } from '../../../family.ts';
import type { DenseLayer } from '../../../network/dense.ts';
import { computeOf, type Compute } from '../../compiler/buffered/commands.ts';
import { programsOf } from '../../compiler/buffered/network.ts';
import { pieceKinds, type PieceKind } from '../../compiler/buffered/pieces.ts';
import { targetOf } from '../../compiler/buffered/search.ts';
import type { Step } from '../../compiler/buffered/steps.ts';
import type { Target, Tiling } from '../../compiler/buffered/tiling.ts';
import { encodeInputs } from '../../compiler/codec.ts';
import { architectureOf } from '../../hardware/architecture.ts';
import type { Cost } from '../../model/cost.ts';
import { costsOf } from '../../model/timeline.ts';
import type { SystolicParameters } from '../../parameters.ts';
import type { Workload } from '../../workload.ts';
import { dealer, drawStrata, sampledWorkload } from '../strata.ts';
import { miniatureOf, type SampledLayer } from './miniature.ts';
import { Script, type LaneTransfer } from './script.ts';

/** The jobs of one layer that are shaped as those of `step`. */
interface Stratum {
  tiling: Tiling;
  step: Step;
  /** The cycles in which they compute, and the whole layer's cost. */
  busy: number;
  cost: Cost;
}

const stalledBeats = 16;

/** Each lane spends about `middleCycles` on the middles of its jobs. */
export function sampleBufferedChip(
  probe: Probe,
  parameters: SystolicParameters,
  workload: Workload,
  files: WorkloadFiles,
  middleCycles = 320,
): string {
  const target = targetOf(architectureOf(parameters));
  const { network, count, samples, visitLayers } = sampledWorkload(parameters, workload, files);
  const known = new Map<Tiling, Stratum[]>();
  const strata = programsOf(target, network, count).flatMap(({ tiling, layers }) => {
    if (!known.has(tiling)) known.set(tiling, strataOf(target, tiling));
    return known.get(tiling)!.map((it) => ({ ...it, ...layers[it.step.layer.place]! }));
  });
  const drawn = drawStrata(
    strata,
    ({ busy, cost }) => (busy * cost.cycles) / (cost.cycles - cost.stallCycles),
  );
  const sampled = new Map<DenseLayer, SampledLayer>();
  visitLayers((layer, inputs, outputs) => {
    const codec = drawn.find(({ stratum }) => stratum.layer === layer)?.stratum.codec;
    if (codec) sampled.set(layer, { codec, inputs: encodeInputs(codec, inputs), outputs });
  });

  const { simulator } = probe;
  const deal = dealer(simulator.lanes, seededRandom(1));
  simulator.poke('start', 1);
  simulator.step();
  simulator.poke('start', 0);
  for (const { stratum, share } of drawn) {
    const numbers = sampled.get(stratum.layer)!;
    const miniature = miniatureOf(target, stratum, numbers, share * middleCycles, deal);
    scriptOf(target, stratum, miniature, share).play(probe);
  }
  const jobs = drawn.length * simulator.lanes;
  return (
    `${jobs} shortened jobs with their transfers and stalls, on ${samples} of ${count} samples, ` +
    'weighted to the whole run'
  );
}

function strataOf(target: Target, tiling: Tiling): Stratum[] {
  const shapes = new Map<string, { step: Step; busy: number }>();
  const costs = costsOf(target, tiling, (command) => {
    if (command.operation !== 'compute') return;
    const { step, fields, cycles } = command;
    const key = `${step.layer.place} ${fields.lastRow} ${fields.continues} ${fields.finishes}`;
    if (!shapes.has(key)) shapes.set(key, { step, busy: 0 });
    shapes.get(key)!.busy += cycles;
  });
  return [...shapes.values()].map((it) => ({ ...it, tiling, cost: costs[it.step.layer.place]! }));
}

/** The weights of its cycles add up to `share`. */
function scriptOf(
  target: Target,
  { step, cost }: Stratum,
  { compute, transfers, table, weights }: ReturnType<typeof miniatureOf>,
  share: number,
): Script {
  const script = new Script(target);
  const kinds = pieceKinds.filter((kind) => transfers[kind].words.length > 0);
  if (table) script.move(table);
  for (const kind of kinds) {
    const { transfer, words } = transfers[kind];
    script.move({ transfer: { ...transfer, operation: 'load' }, words });
  }
  const continues = Number(step.chunk.first > 0);
  if (continues) script.compute(earlierChunk(target, compute));
  script.compute({ ...compute, fields: { ...compute.fields, continues } });

  const perCycle = share / cost.cycles;
  const stalls = perCycle * cost.stallCycles;
  const beatsOf = (kind: PieceKind) =>
    (perCycle * cost.traffic[kind]) / target.buffer.rowBytes[kind];
  const beats = kinds.reduce((sum, kind) => sum + beatsOf(kind), 0);
  // As many beats as can are measured in stalls, where each cycle's weight is free to choose.
  const stalled = beats > stalls ? stalls / beats : 1;

  const start = script.now;
  weights.forEach((weight, cycle) => (script.weights[start + cycle] = weight * (share - stalls)));
  const end = start + weights.length;
  for (const kind of kinds) moveBeside(script, transfers[kind], (1 - stalled) * beatsOf(kind), end);
  script.wait();
  script.idle(target.architecture.parameters.size + target.architecture.columns);

  for (const kind of kinds.filter(beatsOf)) {
    const { transfer, words } = transfers[kind];
    script.move({ transfer, words: words.slice(0, stalledBeats + 2) });
    // The first beat follows a command, and the last one of a store reads no further word.
    const ends = words.length > 2 ? 1 : 0;
    const measured = Math.min(words.length, stalledBeats + 2) - 2 * ends;
    for (let beat = 1; beat <= measured; beat++) {
      script.weights[script.now - ends - beat] = (stalled * beatsOf(kind)) / measured;
    }
  }
  script.idle(2);
  script.weights[script.now - 1] = Math.max(stalls - stalled * beats, 0);
  return script;
}

/** Leaves sums for a job to continue. */
function earlierChunk(target: Target, compute: Compute): Compute {
  const { step, fields } = compute;
  const terms = Math.min(step.chunk.terms, 2 * target.architecture.parameters.size);
  const chunk = { first: 0, terms, inputs: Math.min(step.chunk.inputs, terms), finishes: false };
  return computeOf(target, { ...step, chunk }, fields);
}

/** Moves a piece again and again before cycle `end`, in cycles whose weights add up to `weight`. */
function moveBeside(script: Script, piece: LaneTransfer, weight: number, end: number): void {
  const { weights } = script;
  for (let left = weight; left > 0 && script.now + script.transferLead + 1 < end;) {
    let words = 0;
    for (let at = script.now + script.transferLead; left > 0 && at + 1 < end; at++) {
      // The last beat hands what it has too much to the next cycle, which computes much the same.
      const share = Math.min(weights[at]!, left);
      weights[at + 1]! += weights[at]! - share;
      weights[at] = share;
      left -= share;
      if (++words === piece.words.length) break;
    }
    script.move({ ...piece, words: piece.words.slice(0, words) });
  }
}
