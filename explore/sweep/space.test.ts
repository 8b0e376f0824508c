import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import type { FamilySchema } from './family.ts';
import { expandSweep } from './space.ts';
import { parseSweepText } from './sweep.ts';

const filter: FamilySchema = {
  name: 'filter',
  summary: 'A family to expand',
  parameters: z
    .strictObject({
      taps: z.int().min(1).max(1e6).default(4),
      form: z.enum(['direct', 'folded']).default('direct'),
      gain: z.number().default(1),
      zeros: z.array(z.number()).optional(),
      out_bits: z.int().optional(),
    })
    .refine(({ taps, form }) => form === 'direct' || taps % 2 === 0, {
      path: ['taps'],
      error: 'must be even when folded',
    }),
  resolve: (parameters) => ({ ...parameters, out_bits: parameters.out_bits ?? 16 }),
  workload: z.strictObject({
    samples: z.int().default(10),
    shape: z.array(z.int()).default([1, 1]),
  }),
  metrics: ['error', 'cycles'],
  objectives: ['error', 'area_um2'],
};

const expand = (text: string) => expandSweep(parseSweepText(`design: filter\n${text}`), [filter]);
const valuesOf = (text: string, key: string) =>
  expand(text).configurations.map(({ parameters }) => parameters[key]);

describe('a space', () => {
  it('is one point with every default when the file names only a design', () => {
    expect(expand('parameters:\nobjectives:')).toMatchObject({
      name: 'filter',
      objectives: ['error', 'area_um2'],
      configurations: [
        {
          parameters: { taps: 4, form: 'direct', gain: 1, out_bits: 16 },
          workload: { samples: 10, shape: [1, 1] },
          flow: { depth: 'synth', pdk: 'nangate45' },
        },
      ],
    });
  });

  it('is the product of its lists, in all three sections', () => {
    const space = expand(
      'parameters: {taps: [2, 4]}\nworkload: {samples: [1, 2], shape: [3, 3]}\nflow: {clock_ns: [1, 2]}',
    );
    expect(space.swept).toEqual(['parameters.taps', 'workload.samples', 'flow.clock_ns']);
    expect(
      space.configurations.map(({ parameters, workload, flow }) =>
        [parameters.taps, workload.samples, flow.clock_ns].map(Number).join(''),
      ),
    ).toEqual(['211', '212', '221', '222', '411', '412', '421', '422']);
  });

  it('reads ranges with both ends, free of binary noise', () => {
    expect(valuesOf('parameters: {gain: {from: 0.1, to: 0.3, step: 0.1}}', 'gain')).toEqual([
      0.1, 0.2, 0.3,
    ]);
    expect(valuesOf('parameters: {taps: {from: 2, to: 7, step: 2}}', 'taps')).toEqual([2, 4, 6]);
  });

  it('takes {value: [...]} as one value', () => {
    expect(valuesOf('parameters: {zeros: {value: [1, 2]}}', 'zeros')).toEqual([[1, 2]]);
  });

  it('has a configuration once, however often it is named', () => {
    expect(valuesOf('parameters: {taps: [2, 2, 4]}', 'taps')).toEqual([2, 4]);
  });

  it.each([
    ['{taps: 4, clock_ns: 1}', 3],
    ['{flow: {clock_ns: 1}}', 2],
    ['{flow.clock_ns: [1, 2], taps: 2}', 2],
    ['{form: direct, out_bits: 16, taps: 2}', 2],
  ])('leaves out %s', (rule, left) => {
    const space = expand(
      `parameters: {taps: [2, 4]}\nflow: {clock_ns: [1, 2]}\nexclude: [${rule}]`,
    );
    expect(space.configurations).toHaveLength(left);
  });

  it('leaves out a value that is a list', () => {
    const zeros = 'parameters: {zeros: [{value: [1, 2]}, {value: [3]}]}';
    expect(valuesOf(`${zeros}\nexclude: [{zeros: [1, 2]}]`, 'zeros')).toEqual([[3]]);
  });

  it('may exclude a combination that the family refuses', () => {
    const parameters = 'parameters: {taps: [2, 3], form: [direct, folded]}';
    expect(() => expand(parameters)).toThrow(
      'parameters.taps: must be even when folded, at {taps: 3, form: "folded"}',
    );
    expect(valuesOf(`${parameters}\nexclude: [{taps: 3, form: folded}]`, 'taps')).toEqual([
      2, 2, 3,
    ]);
  });

  it('drops default objectives that its depth cannot measure', () => {
    expect(expand('flow: {depth: none}').objectives).toEqual(['error']);
  });

  it('warns of power as an objective over different clocks', () => {
    const sweep = 'parameters: {taps: [2, 4]}\nobjectives: [power_mw]';
    expect(expand(sweep).warnings).toEqual([expect.stringContaining('energy_uj')]);
    expect(expand(`${sweep}\nflow: {clock_ns: 2}`).warnings).toEqual([]);
  });
});

describe('a refused sweep', () => {
  it.each([
    ['parameters: {tap: 1}', 'parameters.tap: is not among the parameters of filter: taps, form,'],
    ['parameters: {constructor: 1}', 'parameters.constructor: is not among'],
    ['parameters: {form: [direct, x]}', 'parameters.form: must be one of direct, folded (got "x")'],
    ['parameters: {taps: 0}', 'parameters.taps: must be at least 1 (got 0)'],
    ['parameters: {taps: 1.5}', 'parameters.taps: must be a whole number (got 1.5)'],
    ['parameters: {gain: .nan}', 'parameters.gain: must be a number (got NaN)'],
    ['parameters: {taps: []}', 'parameters.taps: is an empty list'],
    ['parameters: {taps: {from: 3, to: 2}}', 'parameters.taps: is an empty range'],
    ['parameters: {taps: {from: 1, to: 2, step: 0}}', 'parameters.taps.step: must be above 0'],
    ['parameters: {taps: {from: 1, to: 1e15}}', 'and a setting may have 100,000'],
    [
      'parameters: {taps: {from: 1, to: 1000}, gain: {from: 0, to: 100}}',
      'parameters: the space has 101,000 points, and a sweep may have 100,000',
    ],
    ['exclude: [{taps: 4}]', 'exclude: removes all 1 points'],
    ['exclude: [{tap: 4}]', 'exclude[0].tap: is not a setting of filter: taps,'],
    ['exclude: [{form: foldet}]', 'exclude[0].form: must be one of direct, folded'],
    ['paramters: {}', 'paramters: is not known; the keys here are $schema, version, name, design,'],
    ['version: 2', 'version: must be 1 (got 2)'],
    ['objectives: [speed]', 'objectives[0]: must be one of accuracy,'],
    ['objectives: [error, error:max]', 'objectives[1]: error is named twice'],
    ['objectives: [accuracy]', 'objectives[0]: filter does not measure accuracy'],
    ['objectives: [cells]\nflow: {depth: none}', 'objectives[0]: cells needs flow.depth synth'],
    ['constraints: [error small]', 'constraints[0]: must read like "accuracy >= 0.97"'],
    ['constraints: [error < 5%]', 'constraints[0]: error < needs a number (got "5%")'],
    ['constraints: [slack_ns > 0]', 'constraints[0]: slack_ns needs flow.clock_ns'],
    ['design: filter', 'line 2: the key "design" is given twice'],
    ['name: true', 'name: must be text (got true)'],
    ['constraints: ["methods.power = [1e999]"]', 'constraints[0]: methods.power takes = or != and'],
    ['constraints: [methods.power > 1]', 'constraints[0]: methods.power takes = or != and'],
  ])('%s', (text, message) => {
    expect(() => expand(text)).toThrow(message);
  });

  it('has no condition long enough to nest past the stack', () => {
    const nested = '['.repeat(20_000) + ']'.repeat(20_000);
    expect(() => expand(`constraints: ["taps = ${nested}"]`)).toThrow('at most 1000 characters');
  });

  it('has all its bad values named at once', () => {
    expect(() => expand('parameters: {taps: 0, form: x}')).toThrow(/taps.*\n.*form/);
  });
});
