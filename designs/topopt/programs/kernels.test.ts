import { describe, expect, test } from 'vitest';
import { machineFor } from '../../../testing/topopt.ts';
import { assess } from '../assess.ts';
import { jobFor } from '../jobs.ts';
import type { Grid } from '../memory-map.ts';
import { runModel } from '../model/model.ts';
import type { Machine } from '../parameters.ts';
import { type Kernel, workloadSchema } from '../workload.ts';

function measure(kernel: Kernel, grid: Grid, parameters: Partial<Machine> = {}) {
  const [machine, workload] = [
    machineFor(grid, parameters),
    workloadSchema.parse({ kernel, grid }),
  ];
  const job = jobFor(machine, workload, {});
  const outcome = runModel(machine, job.words, job.memory);
  const {
    metrics,
    methods,
    artifacts = {},
  } = assess(machine, workload, job, { ...outcome, steps: 0 });
  return {
    ...metrics,
    overflows: outcome.overflows,
    methods,
    artifacts: artifacts as Record<string, string>,
  };
}

test.each(['state-operator', 'inner-product', 'density-filter'] as const)(
  '%s agrees with float64, whatever the PEs and threads',
  (kernel) => {
    const plain = measure(kernel, [6, 4, 8]);
    expect(plain.overflows).toBe(0);
    expect(plain.error).toBeLessThan(1e-9);
    expect(measure(kernel, [6, 4, 8], { pes: 6, threads: 1 })).toEqual(plain);
    expect(measure(kernel, [6, 4, 8], { fraction_bits: 12 }).error).toBeGreaterThan(1e-7);
  },
);

// From an independent float64 model with direct solves.
describe.each([
  { side: 4, first: 7514.310826, second: 5558.2413, last: 1970.76, iterations: 24 },
  { side: 6, first: 10812.670941, second: 6734.8247, last: 1445.28, iterations: 36 },
])('the cantilever of side $side', ({ side, first, second, last, iterations }) => {
  const grid: Grid = [side, side, side];

  test('has the known first compliance', () => {
    const { compliance, error, overflows } = measure('solve', grid);
    expect(compliance! / first).toBeCloseTo(1, 6);
    expect(error).toBeLessThan(1e-5);
    expect(overflows).toBe(0);
  });

  test(
    'is optimised to the known compliance, on the chip and in float64',
    { timeout: 300_000 },
    () => {
      const result = measure('optimize', grid);
      expect(result).toMatchObject({ iterations, overflows: 0 });
      expect(result.compliance! / last).toBeCloseTo(1, 4);
      expect(result.error).toBeLessThan(1e-4);

      const history = result.artifacts['compliance.csv']!.trim().split('\n').slice(1);
      for (const [row, known] of [
        [0, first],
        [1, second],
        [iterations - 1, last],
      ] as const) {
        for (const value of history[row]!.split(',').slice(1))
          expect(Number(value) / known).toBeCloseTo(1, 4);
      }
      const [header, cells] = result.artifacts['density.vtk']!.split('LOOKUP_TABLE default\n');
      const densities = cells!.trim().split('\n').map(Number);
      expect(header).toContain(`DIMENSIONS ${side + 1} ${side + 1} ${side + 1}\n`);
      expect(densities.reduce((a, b) => a + b) / side ** 3).toBeCloseTo(0.2, 4);
      // Material gathers under the load, and leaves the corner above it.
      expect(densities[side - 1]).toBeGreaterThan(10 * densities.at(-1)!);
    },
  );
});

test('scales the load on a slender beam, and reports the compliance for unit loads', () => {
  const { compliance, error, overflows } = measure('solve', [16, 2, 2]);
  const beamTheory = (3 ** 2 * 16 ** 3) / (3 * 0.2 ** 3 * (2 ** 4 / 12));
  expect(compliance! / beamTheory).toBeGreaterThan(0.8);
  expect(compliance! / beamTheory).toBeLessThan(1);
  expect(error).toBeLessThan(1e-4);
  expect(overflows).toBe(0);
});

test.each([8, 12])('gives no compliance when %i integer bits overflow', (integer_bits) => {
  const result = measure('solve', [4, 4, 4], { integer_bits });
  expect(result.overflows).toBeGreaterThan(0);
  expect(result).not.toHaveProperty('compliance');
});

test.each([
  [3, 7],
  [31, 7],
  [3, 56],
])('optimisation ends even with %i integer and %i fraction bits', (integer_bits, fraction_bits) => {
  expect(measure('optimize', [2, 2, 2], { integer_bits, fraction_bits }).error).toBeGreaterThan(
    1e-3,
  );
});
