import { type Condition, holds, spellLiteral } from './conditions.ts';
import { nonDominated } from './dominance.ts';
import { type Objective, powerWarnings } from './goals.ts';
import { isRecord } from './json.ts';
import type { Metrics } from './metrics.ts';
import { MISSED_CLOCK, type Point } from './point.ts';
import { valueAt } from './settings.ts';

export interface FrontQuery {
  objectives: Objective[];
  where: Condition[];
  /** By metric: smaller differences are ties. */
  tolerances: Metrics;
}

/** Why a point was no candidate for a front. The first reason that applies is the one counted. */
export const exclusionReasons = [
  'failed',
  'incomplete',
  'missed_clock',
  'missing_metric',
  'constraint',
] as const;
type ExclusionReason = (typeof exclusionReasons)[number];

export interface Front {
  /** Best first by the first objective. */
  items: Point[];
  dominated: number;
  excluded: Record<ExclusionReason, number>;
  warnings: string[];
}

/** Points whose figures mean the same thing. */
export interface Group {
  /** The conditions that pick this group from among the others. */
  where: string[];
  points: Point[];
}

export function paretoFront(points: readonly Point[], query: FrontQuery): Front {
  const excluded = { failed: 0, incomplete: 0, missed_clock: 0, missing_metric: 0, constraint: 0 };
  const candidates = points.filter((point) => {
    const reason = whyExcluded(point, query);
    if (reason) excluded[reason]++;
    return !reason;
  });

  const metrics = query.objectives.map(({ metric }) => metric);
  const costs = candidates.map((point) =>
    query.objectives.map(
      ({ metric, direction }) => (direction === 'min' ? 1 : -1) * point.metrics[metric]!,
    ),
  );
  const tolerances = metrics.map((metric) => query.tolerances[metric] ?? 0);
  const items = nonDominated(costs, tolerances)
    .sort((a, b) => costs[a]![0]! - costs[b]![0]!)
    .map((index) => candidates[index]!);

  const periods = candidates.map((point) => point.period_ns ?? undefined);
  const warnings = powerWarnings(metrics, periods);
  return { items, dominated: candidates.length - items.length, excluded, warnings };
}

export function whyExcluded(
  point: Point,
  { objectives, where }: FrontQuery,
): ExclusionReason | undefined {
  if (!isSelected(point, where)) return 'constraint';
  if (point.status === 'failed') return 'failed';
  if (point.status !== 'succeeded') return 'incomplete';
  if (point.flags.includes(MISSED_CLOCK)) return 'missed_clock';
  const needed = [...objectives, ...where].flatMap(({ metric }) => metric ?? []);
  if (needed.some((metric) => point.metrics[metric] === undefined)) return 'missing_metric';
  return where.every((condition) => holds(condition, point)) ? undefined : 'constraint';
}

/** Whether a point meets the conditions that are on its settings and not on its results. */
function isSelected(point: Point, where: readonly Condition[]): boolean {
  const onSettings = where.filter(({ path }) => !/^(metrics|methods)\./.test(path));
  return onSettings.every((condition) => holds(condition, point));
}

/** Splits points by workload, PDK, depth and power method: only within these do they compare. */
export function comparableGroups(points: readonly Point[]): Group[] {
  // Each setting splits what those before it left together, so one that only follows a name, as an
  // upload's digest does, is no part of a group's conditions.
  const rounds = [...workloadPaths(points).map((path) => [path]), ['flow.pdk', 'flow.depth']];
  const groups = rounds.reduce<Group[]>(
    (coarser, paths) => coarser.flatMap((group) => split(group, paths)),
    [{ where: [], points: [...points] }],
  );
  return groups.flatMap((group) => {
    // An unfinished point has no power method yet, and is counted with the group's first method.
    const measured = group.points.filter((point) => point.status === 'succeeded');
    const [first, ...others] = split({ ...group, points: measured }, ['methods.power']);
    if (!first || others.length === 0) return [group];
    const unfinished = group.points.filter((point) => point.status !== 'succeeded');
    return [{ ...first, points: [...first.points, ...unfinished] }, ...others];
  });
}

/** The groups that hold a candidate for the query's front. With two or more it has no one answer. */
export function groupsSpanned(points: readonly Point[], query: FrontQuery): Group[] {
  return comparableGroups(points.filter((point) => !whyExcluded(point, query)));
}

/** The workloads' settings: names first, and mappings last. */
function workloadPaths(points: readonly Point[]): string[] {
  const rankOf = (value: unknown) => (typeof value === 'string' ? 0 : isRecord(value) ? 2 : 1);
  const settings = new Map(points.flatMap((point) => Object.entries(point.workload)));
  return [...settings]
    .sort(([, a], [, b]) => rankOf(a) - rankOf(b))
    .map(([key]) => `workload.${key}`);
}

function split({ where, points }: Group, paths: string[]): Group[] {
  const term = (point: Point, path: string) => `${path}=${spellLiteral(valueAt(point, path))}`;
  const differing = paths.filter(
    (path) => new Set(points.map((point) => term(point, path))).size > 1,
  );
  const groups = new Map<string, Group>();
  for (const point of points) {
    const terms = differing.map((path) => term(point, path));
    const key = terms.join('\n');
    const group = groups.get(key) ?? { where: [...where, ...terms], points: [] };
    groups.set(key, group);
    group.points.push(point);
  }
  return [...groups.values()];
}
