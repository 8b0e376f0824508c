import { StepFailure } from '../../../../explore/point/failure.ts';
import type { Methods } from '../../../../explore/point/metrics.ts';
import { WordSimulator, type Module } from '../../../../rtl/index.ts';
import type { DenseLayer, Matrix } from '../../../network/dense.ts';
import type { Network } from '../../../network/network.ts';
import { listProgram } from '../../compiler/buffered/listing.ts';
import { programsOf, type Program } from '../../compiler/buffered/network.ts';
import { targetOf } from '../../compiler/buffered/search.ts';
import type { Target, Tiling } from '../../compiler/buffered/tiling.ts';
import { encodeInputs, type EncodedInputs } from '../../compiler/codec.ts';
import type { Architecture } from '../../hardware/architecture.ts';
import { addCost, noCost, type Cost } from '../../model/cost.ts';
import { costsOf } from '../../model/timeline.ts';
import type { MemorySystem } from '../evaluate.ts';
import { layerBits, runProgram } from './dram.ts';

/** The whole chip runs a workload of up to this much, in cycles × (PEs + 64). */
const mostWork = 2 ** 24;
/** Of a longer one, it runs this share of that, from the start of each program. */
const checkedShare = 1 / 8;

/**
 * A workload on a buffered chip. The array's RTL computes every result in many lanes, and the schedule
 * model counts. The whole chip has only one lane, and must agree with both for as long as it runs.
 */
export class BufferedRun implements MemorySystem {
  readonly costs: Cost[] = [];
  readonly #target: Target;
  readonly #programs: Program[];
  readonly #chip: WordSimulator;
  /** What the whole chip may run of each program. */
  readonly #mostCycles: number;
  #checked = 0;
  #inputs: EncodedInputs | undefined;
  #isWhole = true;

  constructor(architecture: Architecture, top: Module, network: Network, samples: number) {
    this.#target = targetOf(architecture);
    this.#programs = programsOf(this.#target, network, samples);
    const known = new Map<Tiling, Cost[]>();
    for (const { tiling, layers } of this.#programs) {
      if (!known.has(tiling)) known.set(tiling, costsOf(this.#target, tiling));
      known.get(tiling)!.forEach((cost, place) => {
        addCost((this.costs[layers[place]!.layer.index] ??= noCost()), cost);
      });
    }
    const budget = mostWork / (architecture.parameters.size * architecture.columns + 64);
    const cycles = this.costs.reduce((sum, cost) => sum + cost.cycles, 0);
    this.#mostCycles =
      cycles <= budget ? Infinity : (checkedShare * budget) / this.#programs.length;
    this.#chip = new WordSimulator(top);
  }

  /** Layers come in the order of the programs. Only the workload's first part is run again. */
  check(layer: DenseLayer, inputs: Matrix, outputs: Matrix): void {
    const program = this.#programs[this.#checked];
    if (!program) return;
    const [first, last] = [program.layers[0]!, program.layers.at(-1)!];
    if (layer === first.layer) this.#inputs = encodeInputs(first.codec, inputs);
    if (layer !== last.layer) return;
    this.#checked++;

    const unseen = new Uint8Array(outputs.values.length).fill(1);
    const store = (row: number, column: number, bits: number) => {
      if (row >= outputs.rows || column >= outputs.columns) return;
      const at = row * outputs.columns + column;
      unseen[at] = 0;
      if (Object.is(last.codec.decodeResult(bits), outputs.values[at])) return;
      throw new StepFailure(
        'mismatch',
        `The whole chip gave ${last.codec.decodeResult(bits)} where its array gives ` +
          `${outputs.values[at]!}: layer ${layer.index} ("${layer.name}"), row ${row}, output ${column}`,
      );
    };
    const host = { layers: program.layers.map((it) => layerBits(it.codec, this.#inputs)), store };
    const hasEnded = runProgram(this.#chip, this.#target, program.tiling, host, this.#mostCycles);
    this.#inputs = undefined;
    if (hasEnded && unseen.includes(1)) {
      throw new StepFailure('mismatch', `The whole chip left out outputs of layer ${layer.index}`);
    }
    if (!hasEnded) this.#chip.reset();
    this.#isWhole &&= hasEnded;
  }

  methods(): Methods {
    return this.#isWhole ? { cycles: 'rtl' } : { cycles: 'model', rtl_check: 'opening' };
  }

  /** Each distinct program, as text. */
  listing(): string {
    const distinct = new Map(this.#programs.toReversed().map((it) => [it.tiling, it]));
    return this.#programs
      .filter((it) => distinct.get(it.tiling) === it)
      .map((it) => listProgram(this.#target, it))
      .join('\n');
  }
}
