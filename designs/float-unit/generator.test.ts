import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { defineModule, mux, type Builder, type Wire } from '../../rtl/index.ts';
import { formatNames } from '../float/formats.ts';
import { generator } from './generator.ts';
import { parametersSchema, workloadSchema } from './schema.ts';
import type { UnitParameters, UnitWorkload } from './schema.ts';

function measure(settings: Partial<UnitParameters>, workload: Partial<UnitWorkload> = {}) {
  const parameters = parametersSchema.parse(settings);
  const top = generator.elaborate(parameters);
  return generator.simulate(top, parameters, workloadSchema.parse(workload), {});
}

test.each(['multiplier', 'adder'] as const)(
  'the bf16 %s errs by at most half a last place',
  (operation) => {
    const { metrics } = measure({ operation });
    expect(metrics.worst_relative_error).toBeLessThanOrEqual(2 ** -8);
    expect(metrics.worst_relative_error).toBeGreaterThan(0.9 * 2 ** -8);
    expect(metrics.mean_relative_error).toBeLessThan(metrics.worst_relative_error! / 2);
    expect(metrics.non_finite).toBe(0);
  },
);

test('L-Mul errs most where its sum of mantissas just reaches one', () => {
  // With both mantissas at 15/32 it gives 2, where the product is (47/32)².
  const { metrics } = measure({ format: 'fp32' });
  expect(metrics.worst_relative_error).toBeCloseTo(1 - 2 / (47 / 32) ** 2, 2);
  expect(metrics.error).toBeGreaterThan(0.02);
  expect(metrics.error).toBeLessThan(0.04);
});

test('a pair enters every cycle, and a pipeline adds its length', () => {
  const cycles = (settings: Partial<UnitParameters>) =>
    measure({ operation: 'adder', ...settings }, { samples: 300 }).metrics.cycles;
  expect(cycles({})).toBe(300);
  expect(cycles({ pipelined: true })).toBe(305);
  expect(cycles({ pipelined: true, stage: 3 })).toBe(301);
});

/** Simulates a unit whose result passes through `change`. */
function measureChanged(
  settings: Partial<UnitParameters>,
  change: (m: Builder, result: Wire, a: Wire) => Wire,
  workload: Partial<UnitWorkload> = {},
) {
  const parameters = parametersSchema.parse(settings);
  const unit = generator.elaborate(parameters);
  const { width } = unit.inputs[0]!;
  const top = defineModule('changed', { a: width, b: width }, (m, ports) => ({
    result: change(m, m.instance('unit', unit, ports).result!, ports.a),
  }));
  return generator.simulate(top, parameters, workloadSchema.parse(workload), {});
}

test('cycles are those that the RTL takes', () => {
  const later = (m: Builder, result: Wire) => m.delay('late', m.delay('later', result));
  expect(measureChanged({ pipelined: true }, later).metrics).toEqual({
    ...measure({ pipelined: true }).metrics,
    cycles: 10_000 + 3 + 2,
  });
});

test.each<[string, ...Parameters<typeof measureChanged>]>([
  ['in its last bit', { operation: 'adder' }, (_, result) => result.or(1)],
  [
    'for one operand',
    {},
    (_, result, a) => mux(a.eq(0x3b80), result.xor(1), result),
    { samples: 100_000 },
  ],
  [
    'outside the workload, but on its map',
    { format: 'fp8e4m3' },
    (_, result, a) => mux(a.eq(0x7e), 0, result),
  ],
  ['though its operands are zeros', {}, (_, result) => result.and(0), { distribution: 'zeros' }],
  ['unless a pair follows zeros', {}, (m, result, a) => mux(m.delay('before', a).any(), 0, result)],
])('a unit that is wrong %s fails as a mismatch', (_, ...fault) => {
  expect(() => measureChanged(...fault)).toThrow(
    expect.objectContaining({
      message: expect.stringMatching(
        /gives \S+ for \S+ and \S+, where the software model gives/,
      ) as string,
      failure: expect.objectContaining({ kind: 'mismatch' }) as object,
    }),
  );
});

test.each(formatNames)('every %s unit passes the check', (format) => {
  for (const operation of ['lmul', 'multiplier', 'adder'] as const) {
    for (const subnormals of ['flush', 'keep'] as const) {
      expect(measure({ format, operation, subnormals }, { samples: 2000 }).metrics.cycles).toBe(
        2000,
      );
    }
  }
});

test('the seed alone decides the operands', () => {
  expect(measure({}, { seed: 7 })).toEqual(measure({ fast: true }, { seed: 7 }));
  expect(measure({}, { seed: 8 }).metrics.error).not.toBe(measure({}, { seed: 7 }).metrics.error);
});

test('all-zero operands have no relative error to report', () => {
  const { metrics } = measure({}, { distribution: 'zeros', samples: 10 });
  expect(metrics).toEqual({ cycles: 10, non_finite: 0 });
});

test('an 8-bit unit maps its error over all finite pairs', () => {
  const { artifacts } = measure({ format: 'fp8e4m3' });
  const [header, ...rows] = parse(artifacts!['error-map.csv'] as string);
  const errorAt = (a: number, b: number) =>
    Number(rows.find(([value]) => Number(value) === a)![header!.indexOf(String(b))]);
  expect(rows).toHaveLength(253);
  expect(errorAt(1, -1)).toBe(0.125);
  expect(errorAt(1.5, 1.5)).toBe(0);
  expect(errorAt(2 ** -9, 448)).toBe(1);
  expect(errorAt(448, 2)).toBe(0.5);
  expect(artifacts!['error-map.svg']).toMatch(/^<svg .*<path .*<\/svg>\n$/s);
  expect(measure({ format: 'bf16' }).artifacts).toEqual({});
});

test('a stage that the operation lacks is refused', () => {
  expect(parametersSchema.safeParse({ stage: 4 }).error?.issues).toMatchObject([
    { path: ['stage'], message: 'lmul has stages 1 to 3, not 4' },
  ]);
});
