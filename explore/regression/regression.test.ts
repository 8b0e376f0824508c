import { expect, it } from 'vitest';
import { flowSchema } from '../sweep/flow.ts';
import type { Point } from '../point/point.ts';
import { checkTolerances, type Comparison, compareWithBaseline } from './regression.ts';
import { headline, judge } from './verdict.ts';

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

const given = { swept: ['parameters.size'], tolerances: {}, objectives: [], drifts: new Map() };

function findings(now: Point, rest: Partial<Comparison> = {}): string[] {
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

it('fails a point that newly fails, and tells it from one that failed alike before', () => {
  expect(findings(failedAt('simulate'))).toEqual(['newly_failing']);
  expect(findings(point({ status: 'cancelled' }))).toEqual(['newly_failing']);
  expect(findings(failedAt('simulate'), { baseline: [failedAt('analyze')] })).toEqual([
    'newly_failing',
  ]);
  expect(findings(failedAt('analyze'), { baseline: [failedAt('analyze')] })).toEqual([
    'still_failing',
  ]);
  const slow = point({
    status: 'failed',
    failure: { step: 'analyze', kind: 'timeout', message: '' },
  });
  expect(findings(failedAt('analyze'), { baseline: [slow] })).toEqual(['newly_failing']);
});

it('passes with an accepted failure and says so, but never without a success', () => {
  const verdictOn = (...points: Point[]) => judge({ ...given, points, baseline: points });
  const mixed = verdictOn(failedAt('analyze'), point({ parameters: { size: 8 } }));
  expect(mixed.checks.map(({ passed }) => passed)).toEqual([false, true]);
  expect(headline({ schedule: 'n', ...mixed })).toBe(
    'n passed: 1 of 2 points hold, and 0 improved. Still failing, as in the baseline: 1.',
  );
  for (const only of [failedAt('analyze'), point({ status: 'pruned' })]) {
    expect(verdictOn(only)).toMatchObject({ verdict: 'failed', problem: 'No point succeeded.' });
  }
});

it('misses no point of a baseline that swept more', () => {
  const baseline = [point(), point({ parameters: { size: 8 } })];
  expect(compareWithBaseline({ ...given, swept: [], points: [point()], baseline })).toMatchObject([
    { label: 'size=4', passed: true },
    { label: 'size=8', findings: [{ kind: 'missing_point' }] },
  ]);
});

it('compares within one workload, whatever its files hold', () => {
  const on = (samples: number, model: string) =>
    point({ workload: { samples, model, digests: { model } } });
  expect(findings(on(5, 'new'), { baseline: [on(5, 'old')] })).toEqual([]);
  expect(findings(on(1, 'old'), { baseline: [on(5, 'old')] })).toEqual(['settings_changed']);
});

it('fails a missed clock, another power method and a lost point', () => {
  expect(findings(point({ flags: ['missed_clock'] }))).toEqual(['missed_clock']);
  expect(findings(point({ methods: { power: 'default' } }))).toEqual(['method_changed']);
  expect(findings(point({ parameters: { size: 8 } }))).toEqual(['new_point', 'missing_point']);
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
