import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { zeroMatrix } from '../../designs/network/dense.ts';
import { programsOf } from '../../designs/systolic/compiler/buffered/network.ts';
import { targetOf } from '../../designs/systolic/compiler/buffered/search.ts';
import { encodeInputs } from '../../designs/systolic/compiler/codec.ts';
import { buildBufferedChip } from '../../designs/systolic/hardware/buffered/chip.ts';
import { costsOf } from '../../designs/systolic/model/timeline.ts';
import { layerBits, runProgram } from '../../designs/systolic/testbench/buffered/dram.ts';
import { runNetwork } from '../../designs/network/network.ts';
import { sequence } from '../../designs/network/shape.ts';
import { chipOnEngine, SimulatedChip } from '../../designs/systolic/testbench/backend.ts';
import { buildChip } from '../../designs/systolic/hardware/chip.ts';
import { openWorkload } from '../../designs/systolic/testbench/evaluate.ts';
import { architectureOf } from '../../designs/systolic/hardware/architecture.ts';
import * as systolic from '../../designs/systolic/parameters.ts';
import * as inference from '../../designs/systolic/workload.ts';
import { runOn } from '../../designs/topopt/hardware/bench.ts';
import { processor } from '../../designs/topopt/hardware/processor.ts';
import { jobFor } from '../../designs/topopt/jobs.ts';
import * as topopt from '../../designs/topopt/parameters.ts';
import * as kernels from '../../designs/topopt/workload.ts';
import { BitSlicedSimulator, WordSimulator, type Module, type Simulator } from '../../rtl/index.ts';

export const ownEngines = ['native', 'wasm'] as const;
export type OwnEngine = (typeof ownEngines)[number];

export interface Outcome {
  /** Those of one chip, which does the lanes' jobs one after another. */
  cycles: number;
  /** Digests of all the results, and of those in the peers' share. */
  digests: () => Record<'whole' | 'share', string>;
}

export interface Work {
  top: Module;
  /** The simulator behind the peers' tape. */
  oneLane(): Simulator;
  /** Reads the inputs. What follows is timed: compiling, then a run from numbers to numbers. */
  prepare(part: 'whole' | 'share'): (engine: OwnEngine | Simulator) => () => Outcome;
  /** How much of the whole the peers' share is. */
  fraction: number;
}

const digestOf = (...parts: (NodeJS.ArrayBufferView | string)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');

export function mnistOn(settings: Partial<systolic.SystolicParameters>) {
  const parameters = systolic.resolveParameters(systolic.parametersSchema.parse(settings));
  const workload = inference.workloadSchema.parse({});
  const files = Object.fromEntries(
    Object.entries(inference.workloadFiles(workload)).map(([role, url]) => [
      role,
      readFileSync(url),
    ]),
  );
  return { parameters, workload, files };
}

/** All of MNIST's test images. The peers' share is the first batch. */
function mnist(settings: Partial<systolic.SystolicParameters>): Work {
  const { parameters, workload, files } = mnistOn(settings);
  const architecture = architectureOf(parameters);
  const top = buildChip(architecture);
  const images = { whole: workload.samples!, share: parameters.batch };
  return {
    top,
    fraction: images.share / images.whole,
    oneLane: () => new BitSlicedSimulator(top, { lanes: 1 }),
    prepare(part) {
      const { network, inputsFor } = openWorkload(parameters, workload, files);
      const inputs = inputsFor(sequence(images[part]));
      function infer(chip: SimulatedChip): Outcome {
        let cycles = 0;
        const { values, columns } = runNetwork(network, inputs, (layer, rows) => {
          const run = chip.run(layer, rows);
          cycles += run.cycles;
          return run.outputs;
        });
        const share = values.subarray(0, images.share * columns);
        return { cycles, digests: () => ({ whole: digestOf(values), share: digestOf(share) }) };
      }
      return (engine) => {
        const chip =
          typeof engine === 'string'
            ? chipOnEngine(architecture, top, { engine, threads: 1 })
            : new SimulatedChip(architecture, engine);
        return () => infer(chip);
      };
    },
  };
}

/**
 * All of MNIST's test images, as the `simulate` step counts them: the array in lanes, and the schedule
 * model. The peers' share is a few images on the whole chip.
 */
function bufferedMnist(settings: Partial<systolic.SystolicParameters>): Work {
  const core = mnist({ ...settings, buffer_kib: 0 });
  const { parameters, workload, files } = mnistOn(settings);
  const target = targetOf(architectureOf(parameters));
  const top = buildBufferedChip(target.architecture);
  return {
    top,
    fraction: core.fraction,
    oneLane: () => new WordSimulator(top),
    prepare(part) {
      const { network, inputsFor } = openWorkload(parameters, workload, files);
      const images = part === 'whole' ? workload.samples! : parameters.batch;
      const inLanes = core.prepare(part);
      function onWholeChip(chip: Simulator): Outcome {
        let values = inputsFor(sequence(images));
        for (const { tiling, layers } of programsOf(target, network, images)) {
          const inputs = encodeInputs(layers[0]!.codec, values);
          const { codec, layer } = layers.at(-1)!;
          const outputs = zeroMatrix(images, layer.weights.columns);
          runProgram(chip, target, tiling, {
            layers: layers.map((it) => layerBits(it.codec, inputs)),
            store(row, column, bits) {
              if (row >= images || column >= outputs.columns) return;
              outputs.values[row * outputs.columns + column] = codec.decodeResult(bits);
            },
          });
          values = outputs;
        }
        const digest = digestOf(values.values);
        return { cycles: chip.cycles, digests: () => ({ whole: digest, share: digest }) };
      }
      return (engine) => {
        if (typeof engine !== 'string') return () => onWholeChip(engine);
        const infer = inLanes(engine);
        const programs = programsOf(target, network, images);
        return () => {
          const costs = programs.flatMap(({ tiling }) => costsOf(target, tiling));
          return { ...infer(), cycles: costs.reduce((sum, cost) => sum + cost.cycles, 0) };
        };
      };
    },
  };
}

/** The default processor, with loading and reading back. The peers run all of it. */
function solve(): Work {
  const workload = kernels.workloadSchema.parse({ kernel: 'solve', grid: [6, 6, 6] });
  const machine = { ...topopt.parametersSchema.parse({}), grid: workload.grid };
  const top = processor(machine);
  return {
    top,
    fraction: 1,
    oneLane: () => new WordSimulator(top),
    prepare() {
      const job = jobFor(machine, workload, {});
      return (engine) => {
        const chip = typeof engine === 'string' ? new WordSimulator(top, { engine }) : engine;
        return () => {
          const { memory, scalars, uart, cycles } = runOn(chip, machine, job, 1e7);
          const digest = digestOf(memory, [scalars, uart, cycles].join(';'));
          return { cycles: chip.cycles, digests: () => ({ whole: digest, share: digest }) };
        };
      };
    },
  };
}

export const works = {
  'mnist-lmul': () => mnist({ multiplier: 'lmul' }),
  'mnist-ieee': () => mnist({ multiplier: 'ieee' }),
  'mnist-buffered': () => bufferedMnist({ multiplier: 'lmul', buffer_kib: 512 }),
  'array-32': () => mnist({ multiplier: 'lmul', size: 32 }),
  'topopt-solve': solve,
};
export type WorkName = keyof typeof works;
