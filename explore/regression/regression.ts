import { z } from 'zod';
import { spellLiteral } from '../sweep/conditions.ts';
import type { Objective } from '../sweep/goals.ts';
import { InputError, joinField, mapOrRefuse, quote } from '../../common/input-error.ts';
import { didYouMean } from '../../common/keywords.ts';
import {
  isMetricName,
  metricCatalogue,
  type MetricName,
  metricNames,
  powerMethods,
} from '../point/metrics.ts';
import { MISSED_CLOCK, type Point } from '../point/point.ts';
import { valueAt } from '../sweep/settings.ts';

export const verdicts = ['running', 'passed', 'failed', 'no_baseline'] as const;
export type Verdict = (typeof verdicts)[number];

/** By metric, or `default`: how much worse it may get (`0.001`, `"2%"`), or `ignore`. */
export type Tolerances = Record<string, number | string>;

const findingSchema = z.object({
  kind: z.enum([
    'drift',
    'newly_failing',
    'missing_point',
    'missed_clock',
    'method_changed',
    'missing_metric',
    'worse',
    'better',
  ]),
  message: z.string(),
  metric: z.string().optional(),
  baseline: z.number().optional(),
  value: z.number().optional(),
});
type Finding = z.output<typeof findingSchema>;

export const pointCheckSchema = z.object({
  label: z.string().describe("The point's swept settings"),
  point: z.uuid().nullable().describe('Null for a point of the baseline that this run lacks'),
  passed: z.boolean(),
  findings: z.array(findingSchema).describe('Every kind but `better` fails the point'),
});
export type PointCheck = z.output<typeof pointCheckSchema>;

export const summarySchema = z.object({ points: z.int(), failed: z.int(), improved: z.int() });
export type Summary = z.output<typeof summarySchema>;

export function checkTolerances(tolerances: Tolerances): void {
  mapOrRefuse(Object.entries(tolerances), ([name, tolerance]) => {
    const field = joinField('tolerances', name);
    if (name !== 'default' && !isMetricName(name)) {
      const hint = didYouMean(name, ['default', ...metricNames]);
      throw InputError.at(field, `must be default or one of ${metricNames.join(', ')}${hint}`);
    }
    const isValid =
      typeof tolerance === 'number' ? tolerance >= 0 : /^(\d*\.?\d+ ?%|ignore)$/.test(tolerance);
    if (!isValid) {
      const allowed = 'must be a number from 0, a percentage such as 2%, or ignore';
      throw InputError.at(field, `${allowed} (got ${quote(tolerance)})`);
    }
  });
}

export interface Comparison {
  points: Point[];
  /** Undefined until someone has accepted a run. */
  baseline: Point[] | undefined;
  /** The paths that tell points apart. Unlike a digest, they survive a new default in a release. */
  swept: string[];
  tolerances: Tolerances;
  /** These may override a metric's direction. */
  objectives: Objective[];
  /** By point: how a step's result differs from the cached one under the same key. */
  drifts: Map<string, string[]>;
}

export function compareWithBaseline(comparison: Comparison): PointCheck[] {
  const { points, baseline = [], swept, drifts } = comparison;
  const unmatched = new Map(baseline.map((point) => [labelOf(point, swept), point]));
  const checks = points.map((point): PointCheck => {
    const label = labelOf(point, swept);
    const findings: Finding[] = [
      ...(drifts.get(point.id) ?? []).map((message) => ({ kind: 'drift' as const, message })),
      ...comparePoint(point, unmatched.get(label), comparison),
    ];
    unmatched.delete(label);
    return { label, point: point.id, passed: findings.every(isGood), findings };
  });
  const missing = {
    kind: 'missing_point',
    message: 'is in the baseline but not in this run',
  } as const;
  return [
    ...checks,
    ...[...unmatched.keys()].map((label) => ({
      label,
      point: null,
      passed: false,
      findings: [missing],
    })),
  ];
}

export function summariseChecks(checks: PointCheck[]): Summary {
  return {
    points: checks.length,
    failed: checks.filter(({ passed }) => !passed).length,
    improved: checks.filter(({ passed, findings }) => passed && findings.length > 0).length,
  };
}

/** The verdict in one sentence. */
export function headline({
  schedule,
  verdict,
  summary,
}: {
  schedule: string;
  verdict: Verdict;
  summary: Summary | null;
}): string {
  const { points = 0, failed = 0, improved = 0 } = summary ?? {};
  switch (verdict) {
    case 'running':
      return `${schedule} is running.`;
    case 'no_baseline':
      return `${schedule} has no baseline to compare with. Accept this run to make it one.`;
    case 'passed':
      return `${schedule} passed: ${points} of ${points} points hold, and ${improved} improved.`;
    case 'failed':
      return `${schedule} failed${summary ? `: ${failed} of ${points} points regressed` : ''}.`;
  }
}

const isGood = ({ kind }: Finding) => kind === 'better';

export function labelOf(point: Pick<Point, 'parameters' | 'workload' | 'flow'>, swept: string[]) {
  const terms = swept.map(
    (path) => `${path.replace(/^parameters\./, '')}=${spellLiteral(valueAt(point, path))}`,
  );
  return terms.join(' ') || 'the only point';
}

function comparePoint(point: Point, before: Point | undefined, comparison: Comparison): Finding[] {
  const failedAlike =
    point.status === before?.status && point.failure?.step === before.failure?.step;
  const staysPruned = point.status === 'pruned' && before?.status !== 'succeeded';
  if (point.status !== 'succeeded' && !failedAlike && !staysPruned) {
    const { failure, status } = point;
    const message = failure
      ? `${failure.step} failed (${failure.kind}): ${failure.message}`
      : `is ${status}`;
    return [{ kind: 'newly_failing', message }];
  }
  if (!before) return [];

  const findings: Finding[] = [];
  if (point.flags.includes(MISSED_CLOCK) && !before.flags.includes(MISSED_CLOCK)) {
    findings.push({ kind: 'missed_clock', message: 'no longer meets its clock' });
  }
  const changed = powerMethods.filter((name) => before.methods[name] !== point.methods[name]);
  if (before.methods.power && point.methods.power && changed.length > 0) {
    const spelled = ({ methods }: Point) =>
      changed.map((name) => `${name} = ${methods[name] ?? 'not counted'}`).join(', ');
    const message =
      `the method of power changed from ${spelled(before)} to ${spelled(point)}, ` +
      'so power and energy do not compare until a run is accepted';
    findings.push({ kind: 'method_changed', message });
  }
  return [
    ...findings,
    ...metricNames.flatMap((name) => compareMetric(name, point, before, comparison)),
  ];
}

function compareMetric(
  metric: MetricName,
  point: Point,
  before: Point,
  { tolerances, objectives }: Comparison,
): Finding[] {
  const [baseline, value] = [before.metrics[metric], point.metrics[metric]];
  // The ends of accuracy's interval move with it.
  const tolerance =
    tolerances[metric] ?? tolerances[metric.replace(/_(low|high)$/, '')] ?? tolerances.default ?? 0;
  if (baseline === undefined || tolerance === 'ignore') return [];
  if (value === undefined) {
    return [{ kind: 'missing_metric', message: `${metric} is missing`, metric, baseline }];
  }

  const allowed =
    typeof tolerance === 'number' ? tolerance : (Math.abs(baseline) * parseFloat(tolerance)) / 100;
  // A change of exactly the tolerance passes, whichever way binary rounds it.
  if (Math.abs(value - baseline) <= allowed * (1 + 1e-9)) return [];
  const { direction } =
    objectives.find((goal) => goal.metric === metric) ?? metricCatalogue[metric];
  const kind = value > baseline === (direction === 'min') ? 'worse' : 'better';
  const [from, to] = [baseline, value].map((figure) => Number(figure.toPrecision(12)));
  const message = `${metric} went from ${from!} to ${to!}, ${kind} by more than ${tolerance}`;
  return [{ kind, message, metric, baseline, value }];
}
