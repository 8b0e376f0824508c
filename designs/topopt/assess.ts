/** Holds a program's results against float64. */
import type { Measurement } from '../family.ts';
import type { Run } from './checked-run.ts';
import { densityPicture, densityVtk } from './density.ts';
import { fromFixed } from './fixed.ts';
import { decode } from './isa/encoding.ts';
import { fieldIn, type Job, memoryHolding } from './jobs.ts';
import type { VectorName } from './memory-map.ts';
import { runInFloat, Runaway } from './model/model.ts';
import type { Machine } from './parameters.ts';
import { CONVERGED_REGISTER, PRODUCT_REGISTER } from './programs/kernels.ts';
import { Cantilever, dot } from './reference.ts';
import type { TopoptWorkload } from './workload.ts';

type Results = Pick<Run, 'memory' | 'scalars' | 'uart' | 'overflows' | 'steps'>;

/** No error where it has no meaning: against a reference of 0, or one that is not finite. */
function errorOf(actual: Float64Array, exact: Float64Array): { error?: number } {
  const difference = exact.map((value, index) => actual[index]! - value);
  const squared = dot(difference, difference);
  const error = squared === 0 ? 0 : Math.sqrt(squared / dot(exact, exact));
  return Number.isFinite(error) ? { error } : {};
}

const table = (header: string, rows: (string | number)[][]) =>
  `${[header, ...rows.map((row) => row.join())].join('\n')}\n`;

/** The chip's results as real numbers. */
class Readout {
  readonly scalars: number[];
  readonly uart: number[];
  readonly #memory: Float64Array;

  constructor(
    readonly machine: Machine,
    readonly results: Results,
  ) {
    const real = (word: bigint) => fromFixed(word, machine);
    this.scalars = results.scalars.map(real);
    this.uart = results.uart.map(real);
    this.#memory = Float64Array.from(results.memory, real);
  }

  field(name: VectorName): Float64Array {
    return fieldIn(this.machine.grid, this.#memory, name);
  }
}

function densityArtifacts(chip: Readout): Record<string, string> {
  const [{ grid }, densities] = [chip.machine, chip.field('xphys')];
  return {
    'density.vtk': densityVtk(grid, densities),
    'density.svg': densityPicture(grid, densities),
  };
}

function assessSolving(
  chip: Readout,
  { kernel, grid, load_scale = 1 }: TopoptWorkload,
  { inputs }: Job,
): Measurement {
  const cantilever = new Cantilever(grid);
  const forUnitLoad = (compliance: number) => compliance / load_scale ** 2;
  const compliances = chip.uart.map(forUnitLoad);
  const converged = chip.scalars[CONVERGED_REGISTER] === 1;
  const methods = {
    solver: converged ? 'converged' : `gave up in design iteration ${compliances.length + 1}`,
  };
  // A wrapped compliance can be any number, and a low one would pass for the best design.
  const last = compliances.at(-1) ?? 0;
  const compliance = converged && chip.results.overflows === 0 && last > 0 && { compliance: last };
  if (kernel === 'solve') {
    const exact = cantilever.solve(inputs.xphys!, inputs.f!);
    return { metrics: { ...errorOf(chip.field('u'), exact), ...compliance }, methods };
  }
  const exact = cantilever.optimize(inputs.f!);
  const exactCompliances = exact.compliances.map(forUnitLoad);
  const history = Array.from(
    { length: Math.max(compliances.length, exactCompliances.length) },
    (_, n) => [n + 1, compliances[n] ?? '', exactCompliances[n] ?? ''],
  );
  return {
    metrics: {
      ...errorOf(chip.field('xphys'), exact.densities),
      ...compliance,
      ...(converged && { iterations: compliances.length }),
    },
    methods,
    artifacts: {
      ...densityArtifacts(chip),
      'compliance.csv': table('iteration,chip,float64', history),
    },
  };
}

/** The reference is the same program in float64, over the S registers and all it stores or sends. */
function assessProgram(chip: Readout, { words, inputs }: Job): Measurement {
  const { machine, results } = chip;
  const bases = words
    .map((word) => decode(word))
    .flatMap((each) => (each.kind === 'store' ? [each.base] : []));
  const stored = [...new Set(bases)].filter((base) => base !== 'uart');
  const fields = Object.fromEntries(stored.map((name) => [name, [...chip.field(name)]]));
  const artifacts = {
    'results.json': `${JSON.stringify({ scalars: chip.scalars, uart: chip.uart, vectors: fields })}\n`,
    ...(stored.includes('xphys') && densityArtifacts(chip)),
  };
  const withoutError = (why: string) => ({
    metrics: {},
    methods: { error: `none: ${why}` },
    artifacts,
  });
  try {
    // A loop that waits for a number to round to 0 may never end in float64.
    let stepsLeft = 10 * results.steps + 10_000;
    const exact = runInFloat(machine, words, memoryHolding(machine.grid, inputs), () => {
      if (stepsLeft-- === 0) throw new Runaway();
    });
    if (exact.uart.length !== chip.uart.length) {
      return withoutError('the program sends another number of words in float64');
    }
    const exactFields = stored.map((name) => [...fieldIn(machine.grid, exact.memory, name)]);
    const joined = (...parts: number[][]) => Float64Array.from(parts.flat());
    const actual = joined(chip.scalars, chip.uart, ...Object.values(fields));
    return {
      metrics: errorOf(actual, joined(exact.scalars, exact.uart, ...exactFields)),
      artifacts,
    };
  } catch (error) {
    if (!(error instanceof Runaway)) throw error;
    return withoutError('the program does not end in float64');
  }
}

export function assess(
  machine: Machine,
  workload: TopoptWorkload,
  job: Job,
  results: Results,
): Measurement {
  const chip = new Readout(machine, results);
  const { x, xphys, u, p, q } = job.inputs;
  switch (workload.kernel) {
    case 'state-operator':
      return {
        metrics: errorOf(chip.field('r'), new Cantilever(machine.grid).stateOperator(xphys!, u!)),
      };
    case 'inner-product':
      return {
        metrics: errorOf(
          Float64Array.of(chip.scalars[PRODUCT_REGISTER]!),
          Float64Array.of(dot(p!, q!)),
        ),
      };
    case 'density-filter':
      return { metrics: errorOf(chip.field('xphys'), new Cantilever(machine.grid).filter(x!)) };
    case 'solve':
    case 'optimize':
      return assessSolving(chip, workload, job);
    case undefined:
      return assessProgram(chip, job);
  }
}
