import { expect, it } from 'vitest';
import { flowSchema } from '../sweep/flow.ts';
import type { Point } from '../point/point.ts';
import { checkTolerances, type Comparison, compareWithBaseline } from './regression.ts';

const point = (changes: Partial<Point> = {}): Point => ({
  id: 'a',
  status: 'succeeded',
  parameters: { size: 4 },
  workload: {},
  flow: flowSchema.parse({}),
  period_ns: 2,
  metrics: { area_um2: 100, accuracy: 0.972 },
  methods: { power: 'simulated' },
  flags: [],
  steps: [],
  ...changes,
});
const failedAt = (step: 'simulate' | 'analyze') =>
  point({ status: 'failed', failure: { step, kind: 'tool', message: 'broken' } });

function findings(now: Point, rest: Partial<Comparison> = {}): string[] {
  const given = { swept: ['parameters.size'], tolerances: {}, objectives: [], drifts: new Map() };
  return compareWithBaseline({ points: [now], baseline: [point()], ...given, ...rest }).flatMap(
    (check) => check.findings.map(({ kind }) => kind),
  );
}

it.each([
  [{ area_um2: 100, accuracy: 0.972, cells: 5 }, {}, []],
  [{ area_um2: 100.001, accuracy: 0.972 }, {}, ['worse']],
  [{ area_um2: 99, accuracy: 0.973 }, {}, ['better', 'better']],
  [{ area_um2: 102, accuracy: 0.97 }, { area_um2: '2%', accuracy: 0.002 }, []],
  [{ area_um2: 102.1, accuracy: 0.9699 }, { area_um2: '2%', accuracy: 0.002 }, ['worse', 'worse']],
  [{ area_um2: 101, accuracy: 0.971 }, { default: '1%', accuracy: 0 }, ['worse']],
  [{ accuracy: 0.972 }, { default: '50%' }, ['missing_metric']],
  [{ accuracy: 0.972 }, { area_um2: 'ignore' }, []],
])('judges %j under %j', (metrics, tolerances, expected) => {
  expect(findings(point({ metrics }), { tolerances })).toEqual(expected);
});

it("follows an objective's direction", () => {
  const smaller = point({ metrics: { area_um2: 99, accuracy: 0.972 } });
  expect(findings(smaller, { objectives: [{ metric: 'area_um2', direction: 'max' }] })).toEqual([
    'worse',
  ]);
});

it('fails a point that newly fails, and not one that failed alike before', () => {
  expect(findings(failedAt('simulate'))).toEqual(['newly_failing']);
  expect(findings(point({ status: 'cancelled' }))).toEqual(['newly_failing']);
  expect(findings(failedAt('simulate'), { baseline: [failedAt('analyze')] })).toEqual([
    'newly_failing',
  ]);
  expect(findings(failedAt('analyze'), { baseline: [failedAt('analyze')] })).toEqual([]);
});

it('fails a missed clock, another power method and a lost point', () => {
  expect(findings(point({ flags: ['missed_clock'] }))).toEqual(['missed_clock']);
  expect(findings(point({ methods: { power: 'default' } }))).toEqual(['method_changed']);
  expect(findings(point({ parameters: { size: 8 } }))).toEqual(['missing_point']);
});

it('says that the method changed against a baseline of the first release', () => {
  const methods = { power: 'simulated', glitches: 'counted', clock_tree: 'estimated' };
  expect(findings(point({ methods }))).toEqual(['method_changed']);
  expect(findings(point({ methods }), { baseline: [point({ methods })] })).toEqual([]);
});

it('still finds a baseline after a release adds a parameter', () => {
  const worse = point({
    parameters: { size: 4, added: 1 },
    metrics: { area_um2: 101, accuracy: 0.972 },
  });
  expect(findings(worse)).toEqual(['worse']);
});

it('refuses a tolerance that it could not apply', () => {
  expect(() => checkTolerances({ area: 1 })).toThrow('tolerances.area: must be default or one of');
  expect(() => checkTolerances({ cells: '2 percent' })).toThrow('a percentage such as 2%');
  expect(() => checkTolerances({ cells: -1 })).toThrow('must be a number from 0');
});
