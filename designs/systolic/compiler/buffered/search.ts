/** Chooses how layers are tiled, and which of them hand their outputs on in the buffer. */
import type { Architecture } from '../../hardware/architecture.ts';
import { commandLayout, programAddressBits } from '../../hardware/buffered/command.ts';
import { bufferShapeOf } from '../../hardware/dimensions.ts';
import { pieceKinds, positionsOf, type LayerShape } from './pieces.ts';
import { allot, estimate, tile } from './tiling.ts';
import type { Choice, Estimate, Target, Tiling } from './tiling.ts';

const longestChain = 6;
const mostBlocks = 256;

export function targetOf(architecture: Architecture): Target {
  return {
    architecture,
    buffer: bufferShapeOf(architecture.parameters),
    commands: commandLayout(architecture),
  };
}

/** The least traffic wins, but a tiling that takes twice the cycles must save 16% of it. */
function scoreOf({ bytes, cycles }: Estimate): number {
  return bytes * cycles ** (1 / 4);
}

/** Sizes from `most` down to 1, each about `ratio` times the next. */
function ladder(most: number, ratio: number): number[] {
  const sizes = [];
  for (let size = most; size >= 1; size = Math.min(size - 1, Math.ceil(size / ratio))) {
    sizes.push(size);
  }
  return sizes;
}

/** Every choice that is tried, but for the size of its groups. */
function* choicesFor({ architecture, buffer }: Target, shapes: LayerShape[]): Generator<Choice> {
  const { parameters, lanes } = architecture;
  const { dataflow, size, batch } = parameters;
  const most = (figure: (shape: LayerShape) => number) => Math.max(...shapes.map(figure));
  const [rows, outputs] = [most((it) => it.rows), most((it) => it.outputs)];
  const tiles = Math.ceil(most((it) => it.inputs + Number(it.ones)) / size);
  const streamsRows = dataflow === 'dip' || dataflow === 'ws';
  const isChain = shapes.length > 1;
  const held = isChain ? [0, ...new Set(shapes.map((it) => it.inputs * it.outputs))] : [0];

  function* loops(length: number, chunk: number, band?: number): Generator<Choice> {
    const strips = (lines: number, across: number) =>
      ladder(Math.min(Math.ceil(lines / across), mostBlocks), isChain ? 2 : 1.4).slice(0, -1);
    const down = strips(rows, streamsRows ? length : lanes.inputs);
    const across = strips(outputs, dataflow === 'is' ? length : lanes.weights);
    for (const blocks of [
      ...down.map((count) => ({ rows: count, columns: 1 })),
      ...across.map((count) => ({ rows: 1, columns: count })),
      { rows: 1, columns: 1 },
    ]) {
      for (const outer of isChain ? (['rows'] as const) : (['rows', 'columns'] as const)) {
        for (const heldWeights of held) {
          yield { outer, group: 1, keeps: false, length, blocks, chunk, band, heldWeights };
        }
      }
    }
  }

  // Chunks of equal length waste least of their slots.
  const chunks = new Set(ladder(tiles, 1.8).map((count) => Math.ceil(tiles / count)));
  const longest = dataflow === 'os' ? 1 : Math.min(batch, streamsRows ? rows : outputs);
  for (const length of ladder(longest, 1.15)) {
    for (const chunk of chunks) yield* loops(length, chunk * size);
  }
  // A band's words hold many images, and the sequencer's table an offset for each term.
  const { windows, inputs } = shapes[0]!;
  if (!windows || rows / positionsOf(windows) < lanes.inputs || inputs > buffer.bankWords) return;
  const lengths = streamsRows
    ? ladder(Math.floor(batch / size), 1.3).map((positions) => positions * size)
    : ladder(longest, 1.5);
  for (const length of lengths) {
    for (const band of ladder(windows.axes[0]!.positions, 1.4)) {
      yield* loops(length, tiles * size, band);
    }
  }
}

/** The choice as it is, and with the largest groups that the buffer keeps. */
function tilingsOf(target: Target, shapes: LayerShape[], choice: Choice): Tiling[] {
  const plain = tile(target, shapes, choice);
  if (!plain) return [];
  const grouped = (group: number) => tile(target, shapes, { ...choice, keeps: true, group });
  const parts = plain.layers[0]!.parts[choice.outer];
  const single = grouped(1);
  if (!single) return [plain];
  let [fits, overflows] = [1, parts + 1];
  for (let group = 2; overflows - fits > 1;) {
    if (grouped(group)) fits = group;
    else overflows = group;
    group = Math.min(4 * fits, (fits + overflows) >> 1);
  }
  return [plain, single, grouped(Math.ceil(parts / Math.ceil(parts / fits))) ?? []].flat();
}

interface Plan extends Estimate {
  tilings: Tiling[];
}

function bestTiling(target: Target, shapes: LayerShape[]): Plan | undefined {
  let best: Plan | undefined;
  for (const choice of choicesFor(target, shapes)) {
    for (const tiling of tilingsOf(target, shapes, choice)) {
      const cost = estimate(target, tiling);
      if (!best || scoreOf(cost) < scoreOf(best)) best = { ...cost, tilings: [tiling] };
    }
  }
  return best;
}

/** Adds a spare slot wherever there is room, for loads to start earlier, and lays out DRAM. */
function finish(target: Target, tiling: Tiling): Tiling {
  const { layers } = tiling;
  let dram = 2 ** programAddressBits + target.buffer.bankWords * 4;
  for (const { pools } of layers) {
    for (const kind of pieceKinds) {
      const pool = pools[kind];
      pool.dram = dram;
      dram += pool.pieces * pool.slotWords * target.buffer.rowBytes[kind];
      if (kind === 'outputs' || pool.slots >= pool.pieces) continue;
      pool.slots++;
      if (!allot(target, layers)) pool.slots--;
    }
  }
  allot(target, layers);
  return tiling;
}

/** Tiles layers of which each could read the outputs of the one before it from the buffer. */
export function tileLayers(target: Target, shapes: LayerShape[]): Tiling[] {
  const plans: Plan[] = [{ bytes: 0, cycles: 0, tilings: [] }];
  for (let end = 1; end <= shapes.length; end++) {
    for (let start = end - 1; start >= Math.max(end - longestChain, 0); start--) {
      const last = bestTiling(target, shapes.slice(start, end));
      if (!last) break;
      const before = plans[start]!;
      const plan = {
        bytes: before.bytes + last.bytes,
        cycles: before.cycles + last.cycles,
        tilings: [...before.tilings, ...last.tilings],
      };
      if (!plans[end] || scoreOf(plan) < scoreOf(plans[end]!)) plans[end] = plan;
    }
    if (!plans[end]) throw new Error('No tiling fits a buffer that was accepted as large enough');
  }
  return plans.at(-1)!.tilings.map((tiling) => finish(target, tiling));
}
