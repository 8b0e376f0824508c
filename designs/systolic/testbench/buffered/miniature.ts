/** One job of a step with fewer terms, and for each lane other numbers of the layer to run it on. */
import type { Matrix } from '../../../network/dense.ts';
import { sequence, sizeOf } from '../../../network/shape.ts';
import { computeOf, tableOf, transferOf, wordsOfPiece } from '../../compiler/buffered/commands.ts';
import type { Transfer } from '../../compiler/buffered/commands.ts';
import { loadedWord, storedWord, type LayerBits } from '../../compiler/buffered/layout.ts';
import { bandsOf, chunkCount, jobCycles, periodOf } from '../../compiler/buffered/pieces.ts';
import { positionsOf, wholeBlocks } from '../../compiler/buffered/pieces.ts';
import type { PieceKind, Side, Strip } from '../../compiler/buffered/pieces.ts';
import type { Step } from '../../compiler/buffered/steps.ts';
import type { Target, Tiling } from '../../compiler/buffered/tiling.ts';
import { inputBits, type Codec, type EncodedInputs } from '../../compiler/codec.ts';
import { readLatency } from '../../hardware/buffered/job-timer.ts';
import { shortening } from '../strata.ts';
import { layerBits } from './dram.ts';
import type { LaneTransfer } from './script.ts';

/** A layer's numbers on the sampled part of the workload. */
export interface SampledLayer {
  codec: Codec;
  inputs: EncodedInputs;
  outputs: Matrix;
}

type Deal = (count: number) => number[];
type LaneMap = (index: number, lane: number) => number;

/** The shortened step, and the real row and term behind each of its own. */
interface Shortened {
  step: Step;
  rowOf: LaneMap;
  termOf: LaneMap;
}

/** `budget` is about how many cycles of its middle are kept. */
export function miniatureOf(
  target: Target,
  { tiling, step: real }: { tiling: Tiling; step: Step },
  { codec, inputs, outputs }: SampledLayer,
  budget: number,
  deal: Deal,
) {
  const { architecture } = target;
  const { dataflow, size, multiplier } = architecture.parameters;
  const { layer } = real;
  const { length } = dataflow === 'is' ? real.columns : real.rows;
  const period = architecture.banked ? periodOf(architecture, layer, length) : size;
  // The tiles before the array is in full swing, and the last one, always stay.
  const lead = architecture.banked ? 1 : Math.ceil((size + architecture.columns) / size);
  const wanted = Math.max(Math.round(budget / period), 1) + lead - 1;
  const shorten = real.run ? fewerChannels : fewerTiles;
  const { step, rowOf, termOf } = shorten(target, real, wanted, deal);
  const columnStarts = startsOf(layer.columns, real.columns, deal);

  const { weight, bias } = layerBits(codec);
  const isInside = (row: number) => row < layer.shape.rows;
  const lanes = columnStarts.map((start, lane): LayerBits => ({
    input: (row, term) =>
      isInside(rowOf(row, lane))
        ? inputBits(inputs, rowOf(row, lane) % inputs.rows, termOf(term, lane))
        : 0,
    weight: (term, column) => weight(termOf(term, lane), start + column),
    bias: (column) => bias(start + column),
  }));
  const loaded = (transfer: Transfer): LaneTransfer => ({
    transfer,
    words: sequence(transfer.fields.lastWord + 1).map((word) => {
      const { width, lanes: values } = loadedWord(target, transfer, word);
      return { width, values: values.map((valueIn) => lanes.map(valueIn)) };
    }),
  });

  const source = tiling.layers[layer.place - 1]?.pools.outputs ?? layer.pools.inputs;
  const slots = {
    weights: layer.pools.weights.buffer,
    biases: layer.pools.biases.buffer,
    inputs: source.buffer,
    outputs: layer.pools.outputs.buffer,
  };
  const transferFor = (kind: PieceKind) => {
    const words = wordsOfPiece(target, { ...step, chunk: { ...step.chunk, finishes: true } }, kind);
    const { dram, slots: count, slotWords } = layer.pools[kind];
    // A shortened job's own results are too small, so stores read real ones from another slot.
    const place = {
      dram,
      buffer: slots[kind] + (kind === 'outputs' ? (count - 1) * slotWords : 0),
    };
    return transferOf(target, step, kind, place, [0, words]);
  };
  const encodeOutput =
    multiplier === 'int8'
      ? (value: number) => Math.round(value / codec.decodeResult(1))
      : codec.encodeInput;
  const store = transferFor('outputs');
  const results = sequence(store.fields.lastWord + 1).map((word) => ({
    width: architecture.arithmetic.input.portWidth,
    values: storedWord(target, step, word).map(({ row, column }) =>
      columnStarts.map((start, lane) => {
        const at = (rowOf(row, lane) % outputs.rows) * outputs.columns + start + column;
        return start + column < outputs.columns ? encodeOutput(outputs.values[at]!) : 0;
      }),
    ),
  }));

  const compute = computeOf(target, step, slots);
  const cycles = jobCycles(architecture, layer, length, real.chunk);
  const steady = Math.ceil(step.chunk.terms / size) - 1 - lead;
  const from =
    1 + readLatency + (layer.keptInputs && !architecture.banked ? size : 0) + lead * period;
  return {
    compute,
    transfers: {
      weights: loaded(transferFor('weights')),
      biases: loaded(transferFor('biases')),
      inputs: loaded(transferFor('inputs')),
      outputs: { transfer: store, words: results },
    },
    table: step.run && loaded(tableOf(target, step)),
    /** How many cycles of the real job each cycle stands for, as a share of all. */
    weights: sequence(compute.cycles).map((cycle) => {
      const isSteady = cycle >= from && cycle < from + steady * period;
      return (1 + (isSteady ? (cycles - compute.cycles) / (steady * period) : 0)) / cycles;
    }),
  };
}

/** For each lane, the first line of some block that is as long as the strip's. */
function startsOf(side: Side, { first, length }: Strip, deal: Deal): number[] {
  const isRagged = length < side.length;
  return deal(wholeBlocks(side)).map((block) => (isRagged ? first : block * length));
}

function oneJob(step: Step, dropped: number): Step {
  const { rows, columns, chunk } = step;
  return {
    ...step,
    rows: { ...rows, first: 0, blocks: 1 },
    columns: { ...columns, first: 0, blocks: 1 },
    chunk: { ...chunk, first: 0, terms: chunk.terms - dropped, inputs: chunk.inputs - dropped },
  };
}

function fewerTiles({ architecture }: Target, real: Step, wanted: number, deal: Deal): Shortened {
  const { size } = architecture.parameters;
  const { layer, chunk } = real;
  const middle = Math.max(Math.ceil(chunk.terms / size) - 2, 0);
  const kept = Math.min(wanted, middle);
  const termInChunk = shortening(size, middle, kept, deal(middle));
  const isMiddleChunk = chunk.first > 0 && !chunk.finishes;
  const chunkStarts = deal(chunkCount(layer) - 2).map((at) =>
    isMiddleChunk ? (1 + at) * layer.chunk : chunk.first,
  );
  const rowStarts = startsOf(layer.rows, real.rows, deal);
  return {
    step: oneJob(real, (middle - kept) * size),
    rowOf: (row, lane) => rowStarts[lane]! + row,
    termOf: (term, lane) => chunkStarts[lane]! + termInChunk(term, lane),
  };
}

/** A convolution of its own, with one run of windows and some neighbouring channels. */
function fewerChannels(
  { architecture }: Target,
  real: Step,
  wanted: number,
  deal: Deal,
): Shortened {
  const { size } = architecture.parameters;
  const images = architecture.lanes.inputs;
  const { layer } = real;
  const bands = layer.bands!;
  const taps = sizeOf(bands.axes.map((axis) => axis.kernel));
  const channels = Math.min(Math.ceil(((wanted + 2) * size) / taps), bands.channels);
  const run = real.rows.length / images;
  const last = bands.axes.length - 1;
  const axes = bands.axes.map((axis, at) => ({ ...axis, positions: at === last ? run : 1 }));
  const bandHeight = axes[0]!.positions;
  const [terms, allTerms] = [channels * taps, layer.shape.inputs];

  const [perImage, perRun] = [positionsOf(bands), bands.axes[last]!.positions];
  const groups = deal(Math.ceil(bands.images / images));
  const runs = deal(perImage / perRun);
  const places = deal(perRun - run + 1);
  const firstChannels = deal(channels < bands.channels ? bands.channels : 1);
  return {
    step: {
      ...oneJob(real, allTerms - terms),
      layer: {
        ...layer,
        shape: { ...layer.shape, inputs: terms },
        bands: bandsOf({ channels, axes }, real.rows.length, bandHeight),
      },
      run: { firstImage: 0, bandStart: 0, bandHeight, position: 0, word: 0 },
    },
    rowOf: (row, lane) =>
      (groups[lane]! * images + Math.floor(row / run)) * perImage +
      runs[lane]! * perRun +
      places[lane]! +
      (row % run),
    termOf: (term, lane) =>
      term < terms ? (term + firstChannels[lane]! * taps) % allTerms : term - terms + allTerms,
  };
}
