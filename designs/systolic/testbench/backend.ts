import type { Module, Simulator } from '../../../rtl/index.ts';
import { bitSlicedEngine, playAll, simulatorPlayers } from '../../../rtl/internal.ts';
import type { Engine, EngineOptions } from '../../../rtl/internal.ts';
import { zeroMatrix, type DenseLayer, type Matrix } from '../../network/dense.ts';
import { codecOf, encodeInputs, type Codec } from '../compiler/codec.ts';
import type { ChipRun } from './evaluate.ts';
import { listInstructions } from '../hardware/instruction.ts';
import { Job } from './job.ts';
import { dealJobs, jobsIn, type Region, type Run } from './lanes.ts';
import type { Architecture } from '../hardware/architecture.ts';
import { addCost, noCost } from '../model/cost.ts';
import { JobPass } from './pass.ts';
import { fullBlock, type Block } from '../compiler/program.ts';
import { PackedRows } from './stimulus.ts';

/** The output that marks a row of results. */
export const strobe = 'valid';

/** A side that streams ends in a shorter block, and one that lies across the array is padded. */
function runsAlong(total: number, length: number, streams: boolean): Run[] {
  if (!streams) return [{ first: 0, length, blocks: Math.ceil(total / length) }];
  const rest = total % length;
  return [
    { first: 0, length, blocks: (total - rest) / length },
    { first: total - rest, length: rest, blocks: rest > 0 ? 1 : 0 },
  ].filter(({ blocks }) => blocks > 0);
}

/** A layer's output as regions, the largest first. */
export function regionsOf(architecture: Architecture, output: Block): Region[] {
  const { dataflow } = architecture.parameters;
  const block = fullBlock(architecture);
  return runsAlong(output.rows, block.rows, dataflow === 'dip' || dataflow === 'ws').flatMap(
    (rows) =>
      runsAlong(output.columns, block.columns, dataflow === 'is').map((columns) => ({
        rows,
        columns,
      })),
  );
}

export function blockOf({ rows, columns }: Region): Block {
  return { rows: rows.length, columns: columns.length };
}

/** The chip `top` on the bit-sliced engine. */
export function chipOnEngine(
  architecture: Architecture,
  top: Module,
  options?: EngineOptions,
): SimulatedChip {
  return new SimulatedChip(architecture, bitSlicedEngine(top, strobe, options));
}

/**
 * Runs dense layers on a simulated chip. One chip would run a layer's jobs one after another. No job
 * depends on another, so lanes run them side by side, and each counts with its own cycles.
 */
export class SimulatedChip {
  readonly #codecs = new WeakMap<DenseLayer, Codec>();
  readonly #listings = new Map<string, string>();
  readonly #engine: Engine;

  constructor(
    private readonly architecture: Architecture,
    engine: Engine | Simulator,
  ) {
    if (typeof engine === 'function') {
      this.#engine = engine;
    } else {
      const players = simulatorPlayers(engine, strobe);
      this.#engine = () => players;
    }
  }

  readonly run = (layer: DenseLayer, inputs: Matrix): ChipRun => {
    const { architecture } = this;
    const codec = this.#codecs.get(layer) ?? codecOf(architecture.parameters, layer);
    this.#codecs.set(layer, codec);
    const outputs = zeroMatrix(inputs.rows, layer.weights.columns);
    const regions = regionsOf(architecture, outputs).map((region) => ({
      ...region,
      job: new Job(architecture, codec, blockOf(region)),
    }));
    for (const { job } of regions) {
      const { rows, columns } = job.block;
      const title = `# layer ${layer.index}, blocks of ${rows} rows by ${columns} outputs`;
      if (!this.#listings.has(title)) {
        this.#listings.set(title, listInstructions(architecture, job.program.instructions));
      }
    }

    const players = this.#engine(
      regions.map((it) => ({ count: jobsIn(it), cycles: it.job.deadline })),
    );
    const run = { codec, inputs: encodeInputs(codec, inputs), packed: new PackedRows(), outputs };
    function* passes() {
      for (const placements of dealJobs(regions, players.lanes)) {
        yield new JobPass(run, placements, players.lanes);
      }
    }
    playAll(players, passes());
    const cost = noCost();
    for (const region of regions) addCost(cost, region.job.cost(), jobsIn(region));
    return { outputs, ...cost };
  };

  /** Every distinct program that has run, as text. */
  listing(): string {
    return [...this.#listings].map(([title, lines]) => `${title}\n${lines}`).join('\n');
  }
}
