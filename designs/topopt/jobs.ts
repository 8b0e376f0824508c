/** From a workload to what the processor is given, and back from its memory to fields. */
import { StepFailure } from '../../explore/point/failure.ts';
import { seededRandom } from '../../common/random.ts';
import type { WorkloadFiles } from '../family.ts';
import { toFixed } from './fixed.ts';
import { executable } from './isa/assemble.ts';
import { readSource } from './isa/source.ts';
import {
  elementCount,
  type Grid,
  holdsDofs,
  memoryWords,
  type VectorName,
  vectorStart,
} from './memory-map.ts';
import type { Machine } from './parameters.ts';
import { dofCount, loadOf, problem, storageOrder } from './problem.ts';
import { kernelSources } from './programs/kernels.ts';
import type { TopoptWorkload } from './workload.ts';

export interface Job {
  source: string;
  words: number[];
  /** The vectors that start other than 0, in plain order and before rounding. */
  inputs: Partial<Record<VectorName, Float64Array>>;
  memory: BigInt64Array;
}

function inputsOf({ kernel, grid, load_scale = 1 }: TopoptWorkload): Job['inputs'] {
  const random = seededRandom(1);
  const uniform = (length: number, least: number) =>
    Float64Array.from({ length }, () => least + (1 - least) * random());
  switch (kernel) {
    case 'state-operator':
      return { xphys: uniform(elementCount(grid), 0), u: uniform(dofCount(grid), -1) };
    case 'inner-product':
      return { p: uniform(dofCount(grid), 0), q: uniform(dofCount(grid), 0) };
    case 'density-filter':
      return { x: uniform(elementCount(grid), 0) };
    default: {
      const x = new Float64Array(elementCount(grid)).fill(problem.volumeFraction);
      return { x, xphys: x, f: loadOf(grid, load_scale) };
    }
  }
}

function addressesOf(grid: Grid, name: VectorName): number[] {
  const start = vectorStart(grid, name);
  return storageOrder(grid, holdsDofs(name) ? 'dofs' : 'elements').map((index) => start + index);
}

export function memoryHolding(grid: Grid, inputs: Job['inputs']): Float64Array {
  const memory = new Float64Array(memoryWords(grid));
  for (const [name, field] of Object.entries(inputs)) {
    addressesOf(grid, name as VectorName).forEach((address, n) => (memory[address] = field[n]!));
  }
  return memory;
}

export function fieldIn(grid: Grid, memory: Float64Array, name: VectorName): Float64Array {
  return Float64Array.from(addressesOf(grid, name), (address) => memory[address]!);
}

export function jobFor(machine: Machine, workload: TopoptWorkload, files: WorkloadFiles): Job {
  const source = workload.kernel
    ? `${kernelSources[workload.kernel](machine)}\n`
    : readSource(files.program!);
  const inputs = inputsOf(workload);
  if (inputs.f?.some((force) => force !== 0 && toFixed(force, machine) === 0n)) {
    throw new StepFailure(
      'invalid',
      `A load_scale of ${workload.load_scale ?? 1} rounds to 0 in ${machine.fraction_bits} ` +
        'fraction_bits: raise either, or choose a stiffer grid',
    );
  }
  const memory = BigInt64Array.from(memoryHolding(machine.grid, inputs), (value) =>
    toFixed(value, machine),
  );
  return { source, words: executable(source), inputs, memory };
}
