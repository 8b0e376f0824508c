import { admits, type Condition, holds, settingsHold, spellLiteral } from '../sweep/conditions.ts';
import { nonDominated } from './dominance.ts';
import type { Objective } from '../sweep/goals.ts';
import { isRecord } from '../../common/json.ts';
import { type MetricName, type Metrics, powerMethods } from '../point/metrics.ts';
import { MISSED_CLOCK, type Point } from '../point/point.ts';
import { valueAt } from '../sweep/settings.ts';

export interface FrontQuery {
  objectives: Objective[];
  where: Condition[];
  /** By metric: smaller differences are ties. */
  tolerances: Metrics;
}

/** Why a point was no candidate for a front. */
export const exclusionReasons = [
  'failed',
  'pruned',
  'incomplete',
  'missed_clock',
  'missing_metric',
  'constraint',
] as const;
export type ExclusionReason = (typeof exclusionReasons)[number];

/** All that a query asks of a point, other than its figures. */
export type Traits = Pick<
  Point,
  'status' | 'flags' | 'parameters' | 'workload' | 'flow' | 'methods'
>;

/** Points whose figures mean the same thing. */
interface Group<Member = Point> {
  /** The conditions that pick this group from among the others. */
  where: string[];
  points: Member[];
}

/** The front of points that compare, in their order. */
export function paretoFront(points: readonly Point[], query: FrontQuery): { items: Point[] } {
  const candidates = points.filter((point) => !whyExcluded(point, query));
  const costs = candidates.map(({ metrics }) => costsOf(metrics, query.objectives));
  return { items: nonDominated(costs, tolerancesOf(query)).map((index) => candidates[index]!) };
}

/** Turns a figure into a cost to minimise, and back. */
export const signOf = ({ direction }: Objective) => (direction === 'min' ? 1 : -1);

export function costsOf(metrics: Metrics, objectives: Objective[]): number[] {
  return objectives.map((objective) => signOf(objective) * metrics[objective.metric]!);
}

export function tolerancesOf({ objectives, tolerances }: FrontQuery): number[] {
  return objectives.map(({ metric }) => tolerances[metric] ?? 0);
}

export function metricsOf({ objectives, where }: FrontQuery): MetricName[] {
  return [...new Set([...objectives, ...where].flatMap(({ metric }) => metric ?? []))];
}

function whyExcluded(point: Point, query: FrontQuery): ExclusionReason | undefined {
  return exclusionTest(point, query, (metric) => [point.metrics[metric] ?? NaN])(0);
}

/**
 * Says for each of the points with these traits why it is excluded, if it is. `columnOf` gives
 * their figures for a metric, with NaN where one lacks it.
 */
export function exclusionTest(
  traits: Traits,
  query: FrontQuery,
  columnOf: (metric: MetricName) => ArrayLike<number>,
): (member: number) => ExclusionReason | undefined {
  const shared = whyAllExcluded(traits, query.where);
  if (shared) return () => shared;
  const needed = metricsOf(query).map(columnOf);
  const checks = query.where.map((condition) => {
    const column = condition.metric && columnOf(condition.metric);
    const isMet = !column && holds(condition, traits);
    return (member: number) => (column ? admits(condition, column[member]) : isMet);
  });
  return (member) => {
    for (const column of needed) if (Number.isNaN(column[member])) return 'missing_metric';
    for (const check of checks) if (!check(member)) return 'constraint';
    return undefined;
  };
}

function whyAllExcluded(traits: Traits, where: readonly Condition[]): ExclusionReason | undefined {
  // A point that the query does not select is none of its failures.
  if (!settingsHold(where, traits)) return 'constraint';
  if (traits.status === 'failed' || traits.status === 'pruned') return traits.status;
  if (traits.status !== 'succeeded') return 'incomplete';
  return traits.flags.includes(MISSED_CLOCK) ? 'missed_clock' : undefined;
}

/** Splits points by workload, PDK, depth and power method: only within these do they compare. */
export function comparableGroups<Member extends Traits>(
  points: readonly Member[],
): Group<Member>[] {
  // Each setting splits what those before it left together, so one that only follows a name, as an
  // upload's digest does, is no part of a group's conditions.
  const rounds = [...workloadPaths(points).map((path) => [path]), ['flow.pdk', 'flow.depth']];
  const groups = rounds.reduce<Group<Member>[]>(
    (coarser, paths) => coarser.flatMap((group) => split(group, paths)),
    [{ where: [], points: [...points] }],
  );
  return groups.flatMap((group) => {
    // An unfinished point has no power method yet, and is counted with the group's first method.
    const measured = group.points.filter((point) => point.status === 'succeeded');
    const [first, ...others] = split(
      { ...group, points: measured },
      powerMethods.map((name) => `methods.${name}`),
    );
    if (!first || others.length === 0) return [group];
    const unfinished = group.points.filter((point) => point.status !== 'succeeded');
    return [{ ...first, points: [...first.points, ...unfinished] }, ...others];
  });
}

/** The workloads' settings: names first, and mappings last. */
function workloadPaths(points: readonly Traits[]): string[] {
  const rankOf = (value: unknown) => (typeof value === 'string' ? 0 : isRecord(value) ? 2 : 1);
  const settings = new Map(points.flatMap((point) => Object.entries(point.workload)));
  return [...settings]
    .sort(([, a], [, b]) => rankOf(a) - rankOf(b))
    .map(([key]) => `workload.${key}`);
}

function split<Member extends Traits>(
  { where, points }: Group<Member>,
  paths: string[],
): Group<Member>[] {
  const term = (point: Member, path: string) => `${path}=${spellLiteral(valueAt(point, path))}`;
  const differing = paths.filter(
    (path) => new Set(points.map((point) => term(point, path))).size > 1,
  );
  const groups = new Map<string, Group<Member>>();
  for (const point of points) {
    const terms = differing.map((path) => term(point, path));
    const key = terms.join('\n');
    const group = groups.get(key) ?? { where: [...where, ...terms], points: [] };
    groups.set(key, group);
    group.points.push(point);
  }
  return [...groups.values()];
}
