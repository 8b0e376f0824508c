import type { Simulator } from '../../rtl/index.ts';
import { zeroMatrix, type DenseLayer, type Matrix } from '../network/dense.ts';
import { sequence } from '../network/shape.ts';
import { codecOf, type Codec } from './codec.ts';
import type { ChipRun } from './evaluate.ts';
import { listInstructions } from './instruction.ts';
import { Job } from './job.ts';
import { gridFor } from './lanes.ts';
import type { Layout } from './layout.ts';
import { fullBlock, type Block } from './program.ts';

/** Equally long blocks along one side of a layer's output. */
interface Run {
  first: number;
  length: number;
  blocks: number;
}

/** A side that streams ends in a shorter block, and one that lies across the array is padded. */
function runsAlong(total: number, length: number, streams: boolean): Run[] {
  if (!streams) return [{ first: 0, length, blocks: Math.ceil(total / length) }];
  const rest = total % length;
  return [
    { first: 0, length, blocks: (total - rest) / length },
    { first: total - rest, length: rest, blocks: rest > 0 ? 1 : 0 },
  ].filter(({ blocks }) => blocks > 0);
}

/** Blocks that have one shape, and so one program. */
export type Region = Record<keyof Block, Run>;

/** A layer's output as regions, the largest first. */
export function regionsOf(layout: Layout, output: Block): Region[] {
  const { dataflow } = layout.parameters;
  const block = fullBlock(layout);
  return runsAlong(output.rows, block.rows, dataflow === 'dip' || dataflow === 'ws').flatMap(
    (rows) =>
      runsAlong(output.columns, block.columns, dataflow === 'is').map((columns) => ({
        rows,
        columns,
      })),
  );
}

/** The blocks' starts, `count` at a time. Lanes left over get a block that lies nowhere. */
function groupsOf({ first, length, blocks }: Run, count: number): number[][] {
  return sequence(Math.ceil(blocks / count), 0, count).map((group) =>
    sequence(count, group).map((block) => (block < blocks ? first + block * length : Infinity)),
  );
}

/**
 * Runs dense layers on a simulated chip. One chip would run a layer's jobs one after another. No job
 * depends on another, so lanes run them side by side, and each counts with its own cycles.
 */
export class SimulatedChip {
  readonly #codecs = new WeakMap<DenseLayer, Codec>();
  readonly #listings = new Map<string, string>();

  constructor(
    private readonly layout: Layout,
    private readonly simulator: Simulator,
  ) {}

  readonly run = (layer: DenseLayer, inputs: Matrix): ChipRun => {
    const { layout, simulator } = this;
    const codec = this.#codecs.get(layer) ?? codecOf(layout.parameters, layer);
    this.#codecs.set(layer, codec);
    const outputs = zeroMatrix(inputs.rows, layer.weights.columns);
    const total = { outputs, cycles: 0, ioBytes: 0 };

    for (const { rows, columns } of regionsOf(layout, outputs)) {
      const job = new Job(layout, codec, { rows: rows.length, columns: columns.length });
      const grid = gridFor(simulator.lanes, rows.blocks, columns.blocks);
      for (const rowStarts of groupsOf(rows, grid.rows)) {
        const runAgainst = job.prepare(simulator, grid, inputs, rowStarts);
        for (const columnStarts of groupsOf(columns, grid.columns)) {
          const cycles = runAgainst(columnStarts, outputs);
          const jobs =
            rowStarts.filter(Number.isFinite).length * columnStarts.filter(Number.isFinite).length;
          total.cycles += jobs * cycles;
          total.ioBytes += jobs * job.ioBytes(cycles);
        }
      }
      const title = `# layer ${layer.index}, blocks of ${rows.length} rows by ${columns.length} outputs`;
      if (!this.#listings.has(title)) {
        this.#listings.set(title, listInstructions(layout, job.program.instructions));
      }
    }
    return total;
  };

  /** Every distinct program that has run, as text. */
  listing(): string {
    return [...this.#listings].map(([title, lines]) => `${title}\n${lines}`).join('\n');
  }
}
