import { z } from 'zod';
import { spellLiteral } from '../sweep/conditions.ts';
import type { Objective } from '../sweep/goals.ts';
import { InputError, joinField, mapOrRefuse, quote } from '../../common/input-error.ts';
import { canonicalJson } from '../../common/json.ts';
import { didYouMean } from '../../common/keywords.ts';
import {
  isMetricName,
  metricCatalogue,
  type MetricName,
  metricNames,
  powerMethods,
} from '../point/metrics.ts';
import { MISSED_CLOCK, type Point } from '../point/point.ts';
import { sections, valueAt } from '../sweep/settings.ts';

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
    'still_failing',
    'settings_changed',
    'new_point',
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
  findings: z
    .array(findingSchema)
    .describe('Every kind but `better` and `new_point` fails the point'),
});
export type PointCheck = z.output<typeof pointCheckSchema>;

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
  const { points, baseline = [], drifts } = comparison;
  const swept = distinguishing(baseline, comparison.swept);
  const unmatched = new Map(baseline.map((point) => [labelOf(point, swept), point]));
  const checks = points.map((point): PointCheck => {
    const label = labelOf(point, swept);
    const findings: Finding[] = [
      ...(drifts.get(point.id) ?? []).map((message) => ({ kind: 'drift' as const, message })),
      ...comparePoint(point, unmatched.get(label), comparison),
    ];
    unmatched.delete(label);
    return { label, point: point.id, passed: findings.every(isHarmless), findings };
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

export const isHarmless = ({ kind }: Finding) => kind === 'better' || kind === 'new_point';

/**
 * The swept paths, and any more that it takes to tell the baseline's points apart: it may come
 * from a file that swept more.
 */
function distinguishing(baseline: Point[], swept: string[]): string[] {
  const labels = (paths: string[]) => new Set(baseline.map((point) => labelOf(point, paths))).size;
  const paths = [...swept];
  let count = labels(paths);
  for (const section of sections) {
    for (const key of Object.keys(baseline[0]?.[section] ?? {})) {
      if (count === baseline.length) return paths;
      const more = labels([...paths, `${section}.${key}`]);
      if (more > count) paths.push(`${section}.${key}`);
      count = more;
    }
  }
  return paths;
}

export function labelOf(point: Pick<Point, 'parameters' | 'workload' | 'flow'>, swept: string[]) {
  const terms = swept.map(
    (path) => `${path.replace(/^parameters\./, '')}=${spellLiteral(valueAt(point, path))}`,
  );
  return terms.join(' ') || 'the only point';
}

function comparePoint(point: Point, before: Point | undefined, comparison: Comparison): Finding[] {
  const { failure, status } = point;
  const findings: Finding[] = [];
  const staysPruned = status === 'pruned' && before?.status !== 'succeeded';
  if (status !== 'succeeded' && !staysPruned) {
    const message = failure
      ? `${failure.step} failed (${failure.kind}): ${failure.message}`
      : `is ${status}`;
    const failedAlike =
      failure && failure.step === before?.failure?.step && failure.kind === before.failure.kind;
    if (!failedAlike) return [{ kind: 'newly_failing', message }];
    findings.push({ kind: 'still_failing', message });
  }
  if (!before) {
    const message = 'is not in the baseline, so its figures are not checked';
    return comparison.baseline ? [{ kind: 'new_point', message }] : [];
  }

  const moved = changedConditions(point, before);
  if (moved.length > 0) {
    const message = `${moved.join(', ')}, so its figures do not compare with the baseline's`;
    return [...findings, { kind: 'settings_changed', message }];
  }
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

/** Points compare within one workload, PDK and depth. Uploaded files are what is under test. */
function changedConditions(point: Point, before: Point): string[] {
  const uploads = [point, before].flatMap(({ workload }) => Object.keys(workload.digests ?? {}));
  const workload = Object.keys(before.workload).filter(
    (key) => key in point.workload && !['digests', ...uploads].includes(key),
  );
  return ['flow.pdk', 'flow.depth', ...workload.map((key) => `workload.${key}`)].flatMap((path) => {
    const [was, is] = [before, point].map((one) => canonicalJson(valueAt(one, path) ?? null));
    return was === is ? [] : `${path} went from ${was!} to ${is!}`;
  });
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
