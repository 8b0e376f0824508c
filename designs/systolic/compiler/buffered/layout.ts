/** What each word of a piece holds. The host lays DRAM out so, and reads the results back so. */
import { sequence, sizeOf } from '../../../network/shape.ts';
import type { WindowAxis } from '../../../network/windows.ts';
import type { Transfer } from './commands.ts';
import { wordsOfJob } from './commands.ts';
import { positionsOf, spansTerms } from './pieces.ts';
import { coordinatesOf, type Step } from './steps.ts';
import type { Target } from './tiling.ts';

/** A layer's numbers as bits. Each is 0 outside the layer. */
export interface LayerBits {
  input: (row: number, term: number) => number;
  weight: (term: number, column: number) => number;
  bias: (column: number) => number;
}

/** A word of equal lanes, whose values are found from any layer of the piece's shape. */
export interface Word {
  width: number;
  lanes: ((bits: LayerBits) => number)[];
}

/** The row of the layer that a line of a step's strip is. Padding lies past the last. */
function rowOf({ architecture }: Target, { layer, rows, run }: Step, line: number): number {
  if (!run) return rows.first + line;
  const lanes = architecture.lanes.inputs;
  const position = run.position + Math.floor((rows.first + line) / lanes);
  return (run.firstImage + (line % lanes)) * positionsOf(layer.bands!) + position;
}

export function loadedWord(target: Target, { step, kind }: Transfer, word: number): Word {
  if (kind === 'instructions') {
    const { axes, pitches, channels, channelPitch } = step.layer.bands!;
    const [channel, ...taps] = coordinatesOf(word, [channels, ...axes.map((it) => it.kernel)]);
    const offset = taps.reduce(
      (sum, tap, axis) => sum + tap * axes[axis]!.dilation * pitches[axis]!,
      channel! * channelPitch,
    );
    return { width: target.buffer.addressBits, lanes: [() => offset] };
  }
  if (kind === 'inputs' && step.run) return pixelWord(target, step, word);
  const perBlock = wordsOfJob(target, step)[kind];
  const wordIn = kind === 'weights' ? weightWord : kind === 'biases' ? biasWord : inputWord;
  return wordIn(target, step, Math.floor(word / perBlock), word % perBlock);
}

function weightWord({ architecture }: Target, step: Step, block: number, word: number): Word {
  const { dataflow, size } = architecture.parameters;
  const { columns, chunk } = step;
  const first = columns.first + block * columns.length;
  const placeOf = (lane: number): [term: number, column: number] => {
    if (dataflow === 'os') return [word, lane];
    if (dataflow === 'is') {
      return [Math.floor(word / columns.length) * size + lane, word % columns.length];
    }
    // The bottom row of a tile is loaded first.
    const row = size - 1 - (word % size);
    return [word - (word % size) + ((row + (dataflow === 'dip' ? lane : 0)) % size), lane];
  };
  const lanes = sequence(architecture.lanes.weights).map((lane) => {
    const [term, column] = placeOf(lane);
    return (bits: LayerBits) => bits.weight(chunk.first + term, first + column);
  });
  return { width: architecture.arithmetic.weight.portWidth, lanes };
}

function biasWord({ architecture }: Target, { columns }: Step, block: number, word: number): Word {
  const first = columns.first + block * columns.length;
  if (architecture.parameters.dataflow === 'is') {
    return { width: 32, lanes: [(bits) => bits.bias(first + word)] };
  }
  const lanes = sequence(architecture.columns, first).map(
    (column) => (bits: LayerBits) => bits.bias(column) >>> (8 * word),
  );
  return { width: 8, lanes };
}

function inputWord({ architecture }: Target, step: Step, block: number, word: number): Word {
  const { size } = architecture.parameters;
  const { layer, rows, chunk } = step;
  const first = rows.first + block * rows.length;
  const placeOf = (lane: number): [line: number, term: number] => {
    if (!spansTerms(architecture, layer)) return [lane, word];
    const line = word % rows.length;
    const term = Math.floor(word / rows.length) * size + lane;
    return [architecture.banked ? line : size - 1 - line, term];
  };
  const lanes = sequence(architecture.lanes.inputs).map((lane) => {
    const [line, term] = placeOf(lane);
    return (bits: LayerBits) => bits.input(first + line, chunk.first + term);
  });
  return { width: architecture.arithmetic.input.portWidth, lanes };
}

/** A window and its tap that lie on a pixel, if any do. */
function tapOn({ kernel, stride, dilation, positions }: WindowAxis, pixel: number) {
  for (let tap = 0; tap < kernel; tap++) {
    const position = (pixel - tap * dilation) / stride;
    if (Number.isInteger(position) && position >= 0 && position < positions) {
      return { position, tap };
    }
  }
  return undefined;
}

/** A backend is given only windows, so a pixel is taken from one that holds it. */
function pixelWord({ architecture }: Target, { layer, run }: Step, word: number): Word {
  const bands = layer.bands!;
  const { axes, channels, extents } = bands;
  const [down, channel, ...across] = coordinatesOf(word, [Infinity, channels, ...extents.slice(1)]);
  const taps = [run!.bandStart * axes[0]!.stride + down!, ...across].map((pixel, axis) =>
    tapOn(axes[axis]!, pixel),
  );
  const width = architecture.arithmetic.input.portWidth;
  if (!taps.every((it) => it !== undefined)) return { width, lanes: [] };
  const position = taps.reduce((sum, it, axis) => sum * axes[axis]!.positions + it.position, 0);
  const term = taps.reduce((sum, it, axis) => sum * axes[axis]!.kernel + it.tap, channel!);
  const perImage = sizeOf(axes.map((axis) => axis.positions));
  const lanes = sequence(architecture.lanes.inputs, run!.firstImage).map(
    (image) => (bits: LayerBits) => bits.input(image * perImage + position, term),
  );
  return { width, lanes };
}

/** The output in each lane of a stored word. Padding lies outside the layer. */
export function storedWord(target: Target, step: Step, word: number) {
  const { parameters, columns: lanes } = target.architecture;
  const { dataflow, size } = parameters;
  const { rows, columns } = step;
  const perJob = wordsOfJob(target, step).outputs;
  const [job, count] = [Math.floor(word / perJob), word % perJob];
  const firstLine = rows.blocks > 1 ? job * rows.length : 0;
  const firstColumn = columns.first + (columns.blocks > 1 ? job * columns.length : 0);
  return sequence(lanes).map((lane) => {
    const line = dataflow === 'is' ? lane : dataflow === 'os' ? size - 1 - count : count;
    const column = firstColumn + (dataflow === 'is' ? count : lane);
    return { row: rowOf(target, step, firstLine + line), column };
  });
}
