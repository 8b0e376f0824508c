/** One way of running layers from the buffer: what it needs there, and about what it costs. */
import type { Architecture } from '../../hardware/architecture.ts';
import type { CommandLayout } from '../../hardware/buffered/command.ts';
import { allotBanks, type BufferShape } from '../../hardware/dimensions.ts';
import { bandsOf, bandWords, chunkCount, chunkOf, jobCycles, jobWords } from './pieces.ts';
import { pieceKinds, positionsOf, stripCount, wholeBlocks } from './pieces.ts';
import type { Cut, LayerShape, PieceKind, Side } from './pieces.ts';

/** What the compiler compiles for. */
export interface Target {
  architecture: Architecture;
  buffer: BufferShape;
  commands: CommandLayout;
}

/**
 * The loops, from the outside in: groups of the `outer` side's parts, the layers of a chain, the
 * other side's parts, the parts in the group, and chunks of terms. A part is a strip, or a band.
 */
export interface Choice {
  outer: 'rows' | 'columns';
  group: number;
  /** Whether a group's operand stays in the buffer, whole, while the other side's passes by. */
  keeps: boolean;
  /** The length of a block along the side that streams. */
  length: number;
  /** The blocks in a strip. One of the two is 1. */
  blocks: Record<'rows' | 'columns', number>;
  chunk: number;
  /** The rows of windows in a band. Without it, a convolution's windows are moved as copies. */
  band?: number | undefined;
  /** In a chain, layers of up to this many weights stay in the buffer for good. */
  heldWeights: number;
}

/** Slots in the buffer for one layer's pieces of one kind. They are refilled in turn. */
export interface Pool {
  slots: number;
  slotWords: number;
  /** How many different pieces there are, and about how often each is moved. */
  pieces: number;
  moves: number;
  /** Where the first slot lies in the buffer, and the first piece in DRAM. */
  buffer: number;
  dram: number;
}

export interface TiledLayer extends Cut {
  /** Its place in the chain. */
  place: number;
  parts: Record<'rows' | 'columns', number>;
  /** Kept outputs have one slot for each part in a group, and kept inputs have none. */
  pools: Record<PieceKind, Pool>;
}

/** Layers that run as one program. Each but the last leaves its outputs in the buffer. */
export interface Tiling {
  choice: Choice;
  layers: TiledLayer[];
}

function cutOf({ architecture }: Target, shapes: LayerShape[], place: number, choice: Choice): Cut {
  const { lanes, parameters } = architecture;
  const { dataflow } = parameters;
  const shape = shapes[place]!;
  const side = (name: 'rows' | 'columns', lines: number, streams: boolean, across: number) => {
    const length = streams ? Math.min(choice.length, lines) : across;
    const blocks = Math.min(choice.blocks[name], wholeBlocks({ lines, length, streams }));
    return { lines, length, blocks, streams };
  };
  const bands = choice.band ? bandsOf(shape.windows!, shape.rows, choice.band) : undefined;
  const run = bands && (bands.axes.length > 1 ? bands.axes.at(-1)!.positions : bands.height);
  const rows = run ? run * lanes.inputs : shape.rows;
  return {
    shape,
    rows: side('rows', rows, dataflow === 'dip' || dataflow === 'ws', lanes.inputs),
    columns: side('columns', shape.outputs, dataflow === 'is', lanes.weights),
    bands,
    chunk: choice.chunk,
    keptInputs: place > 0,
    keptOutputs: place < shapes.length - 1,
  };
}

/** Between two chunks, the sums of all jobs of a command must stay where they are. */
function holdsSums({ parameters, banked }: Architecture, { rows, columns }: Cut): boolean {
  const { size, batch } = parameters;
  const others = rows.blocks * columns.blocks - 1;
  const { length } = rows.streams ? rows : columns;
  return others === 0 || (banked && others * Math.ceil(length / size) * size + length <= batch);
}

/** How many times the layer's `rows` side repeats: once, or for each run of windows. */
function runsOf({ lanes }: Architecture, { bands, rows }: Cut): number {
  if (!bands) return 1;
  return (Math.ceil(bands.images / lanes.inputs) * positionsOf(bands) * lanes.inputs) / rows.lines;
}

/** The words that one block of rows has in all its outputs. */
export function keptPitch(architecture: Architecture, { rows, columns }: Cut): number {
  if (architecture.parameters.dataflow === 'is') return columns.lines;
  return Math.ceil(columns.lines / columns.length) * rows.length;
}

function tileLayer(target: Target, shapes: LayerShape[], place: number, choice: Choice) {
  const { architecture } = target;
  const cut = cutOf(target, shapes, place, choice);
  const { shape, rows, columns, bands } = cut;
  const chunks = chunkCount(cut);
  if (chunks > 1 && !holdsSums(architecture, cut)) return undefined;
  const parts = {
    rows: bands
      ? Math.ceil(bands.images / architecture.lanes.inputs) * bands.count
      : stripCount(rows),
    columns: stripCount(columns),
  };
  const { outer, group, keeps } = choice;
  const inner = outer === 'rows' ? 'columns' : 'rows';
  const isHeld = shape.inputs * shape.outputs <= choice.heldWeights;

  const pool = (slots: number, slotWords: number, pieces: number, moves = 1): Pool => ({
    slots,
    slotWords,
    pieces,
    moves,
    buffer: 0,
    dram: 0,
  });
  /** At least two slots, so that one is filled while the other is read. */
  function loaded(side: 'rows' | 'columns', slotWords: number, perPart: number): Pool {
    const pieces = parts[side] * perPart;
    const reused = side === outer ? (keeps ? group * perPart : 0) : group > 1 ? perPart : 0;
    const slots = side === 'columns' && isHeld ? pieces : Math.min(Math.max(reused, 2), pieces);
    const passes =
      side === inner ? Math.ceil(parts[outer] / group) : slots >= perPart ? 1 : parts[inner];
    return pool(slots, slotWords, pieces, slots === pieces ? 1 : passes);
  }
  const block = { rows: rows.length, columns: columns.length };
  const words = jobWords(architecture, cut, block, chunkOf(cut, 0));
  const inputWords = bands ? bandWords(bands, bands.height) : rows.blocks * words.inputs;
  const stores = Math.ceil(runsOf(architecture, cut)) * stripCount(rows) * parts.columns;
  const pools = {
    weights: loaded('columns', columns.blocks * words.weights, chunks),
    biases: words.biases ? loaded('columns', columns.blocks * words.biases, 1) : pool(0, 0, 0),
    inputs: cut.keptInputs ? pool(0, 0, 0) : loaded('rows', inputWords, chunks),
    outputs: cut.keptOutputs
      ? pool(group, rows.blocks * keptPitch(architecture, cut), 0)
      : pool(Math.min(2, stores), rows.blocks * columns.blocks * words.outputs, stores),
  };
  return Object.assign(cut, { place, parts, pools });
}

/** Gives each pool its place in the buffer, or says that they do not fit. */
export function allot({ architecture, buffer }: Target, layers: TiledLayer[]): boolean {
  // Banks for weights, inputs, outputs and kept outputs. Biases share the stationary operand's.
  const regionOf = (layer: TiledLayer, kind: PieceKind) =>
    ({
      weights: 0,
      biases: architecture.parameters.dataflow === 'is' ? 1 : 0,
      inputs: 1,
      outputs: layer.keptOutputs ? 3 : 2,
    })[kind];
  const regions = [0, 0, 0, 0];
  for (const layer of layers) {
    for (const kind of pieceKinds) {
      const pool = layer.pools[kind];
      pool.buffer = regions[regionOf(layer, kind)]!;
      regions[regionOf(layer, kind)]! += pool.slots * pool.slotWords;
    }
  }
  const starts = allotBanks(buffer, regions);
  if (!starts) return false;
  for (const layer of layers) {
    for (const kind of pieceKinds) layer.pools[kind].buffer += starts[regionOf(layer, kind)]!;
  }
  return true;
}

/** Undefined if the chip cannot hold what this choice needs. */
export function tile(target: Target, shapes: LayerShape[], choice: Choice): Tiling | undefined {
  const layers: TiledLayer[] = [];
  for (const place of shapes.keys()) {
    const layer = tileLayer(target, shapes, place, choice);
    if (!layer) return undefined;
    layers.push(layer);
  }
  return allot(target, layers) ? { choice, layers } : undefined;
}

export interface Estimate {
  bytes: number;
  cycles: number;
}

/** Close enough to choose by, and found without walking the loops. It takes no bandwidth. */
export function estimate(target: Target, { layers }: Tiling): Estimate {
  const { architecture, buffer, commands } = target;
  let [bytes, beats, busy] = [0, 0, 0];
  for (const layer of layers) {
    const { shape, rows, columns, bands, pools } = layer;
    const chunks = chunkCount(layer);
    const runs = runsOf(architecture, layer);
    const blocksOf = ({ lines, length, streams }: Side) =>
      streams ? lines / length : Math.ceil(lines / length);
    const [down, across] = [runs * blocksOf(rows), blocksOf(columns)];
    const whole = jobWords(
      architecture,
      layer,
      { rows: rows.length, columns: columns.length },
      { terms: shape.inputs + Number(shape.ones), inputs: shape.inputs },
    );
    const words = {
      weights: across * whole.weights,
      biases: across * whole.biases,
      inputs: bands
        ? layer.parts.rows * bandWords(bands, bands.axes[0]!.positions / bands.count)
        : down * whole.inputs,
      outputs: down * across * whole.outputs,
    };
    const steps = runs * stripCount(rows) * stripCount(columns) * chunks;
    let commandBeats = steps * commands.beats.compute;
    for (const kind of pieceKinds) {
      const { pieces, moves } = pools[kind];
      if (pieces === 0) continue;
      bytes += moves * words[kind] * buffer.rowBytes[kind];
      beats += moves * (words[kind] + pieces);
      commandBeats += moves * pieces * commands.beats.load;
    }
    bytes += commandBeats * commands.beatBytes;
    beats += commandBeats + steps;

    const [streamed, others] = columns.streams ? [columns, down] : [rows, runs * across];
    const length = streamed.lines / Math.ceil(streamed.lines / streamed.length);
    const job = (chunk: number) => jobCycles(architecture, layer, length, chunkOf(layer, chunk));
    busy += others * (streamed.lines / length) * ((chunks - 1) * job(0) + job(chunks - 1));
  }
  const [first, last] = [layers[0]!.pools, layers.at(-1)!.pools];
  const ends = first.weights.slotWords + first.inputs.slotWords + last.outputs.slotWords;
  return { bytes, cycles: Math.max(busy + ends, beats) };
}
