import type { FrontResource } from '../../api/schemas/fronts.ts';
import type { Point } from '../../explore/point/point.ts';
import { valueAt } from '../../explore/sweep/settings.ts';
import { shortId } from '../client/lookup.ts';
import { settingCell, formatTable, printable, type Column } from './table.ts';
import { formatNumber } from '../../common/format.ts';

/** Shown beside the objectives while there is room. */
const CONTEXT_METRICS = ['delay_ns', 'power_mw', 'cycles'];

const EXCLUSIONS: Partial<Record<string, string>> = {
  failed: 'failed',
  pruned: 'pruned',
  incomplete: 'not finished',
  missed_clock: 'missed the clock',
  missing_metric: 'lacks a metric',
  constraint: 'breaks a constraint',
};

export function exclusionWords(reason: string): string {
  return EXCLUSIONS[reason] ?? reason;
}

interface Layout {
  /** Paths, such as `parameters.size`. */
  settings: string[];
  metrics: string[];
  standing?: (point: Point) => string;
  width?: number;
}

export function pointTable(points: Point[], layout: Layout): string {
  const { settings, metrics, standing, width = process.stdout.columns || Infinity } = layout;
  const isMeasured = (name: string) => points.some((point) => metricOf(point, name) !== undefined);
  const tableWith = (context: string[]) => {
    const names = new Set([...['accuracy'].filter(isMeasured), ...metrics, ...context]);
    const columns: Column<Point>[] = [
      { title: 'point', cell: ({ id }) => shortId(id) },
      ...settings.map((path) => ({
        title: path.slice(path.indexOf('.') + 1),
        cell: (point: Point) => settingCell(valueAt(point, path)),
      })),
      ...[...names].map(metricColumn),
      ...(standing ? [{ title: 'standing', cell: standing }] : []),
    ];
    return formatTable(columns, points);
  };

  const context = CONTEXT_METRICS.filter(isMeasured);
  while (true) {
    const table = tableWith(context);
    const fits = table.split('\n').every((line) => line.length <= width);
    if (fits || !context.pop()) return table;
  }
}

function metricOf(point: Point, name: string): number | undefined {
  return (point.metrics as Partial<Record<string, number>>)[name];
}

function metricColumn(name: string): Column<Point> {
  if (name === 'accuracy') return { title: 'accuracy (95% CI)', cell: accuracyOf, align: 'right' };
  const cell = (point: Point) => {
    const value = metricOf(point, name);
    return value === undefined ? '-' : formatNumber(value);
  };
  return { title: name, cell, align: 'right' };
}

function accuracyOf({ metrics: { accuracy, accuracy_low, accuracy_high } }: Point): string {
  const percent = (share: number) => (100 * share).toFixed(2);
  if (accuracy === undefined) return '-';
  if (accuracy_low === undefined || accuracy_high === undefined) return `${percent(accuracy)}%`;
  return `${percent(accuracy)}% (${percent(accuracy_low)}-${percent(accuracy_high)})`;
}

/** The settings in which these points differ. */
export function differingSettings(points: Point[]): string[] {
  const paths = points.flatMap((point) =>
    (['parameters', 'workload', 'flow'] as const).flatMap((section) =>
      Object.keys(point[section]).map((key) => `${section}.${key}`),
    ),
  );
  return [...new Set(paths)].filter(
    (path) =>
      path !== 'workload.digests' &&
      new Set(points.map((point) => settingCell(valueAt(point, path)))).size > 1,
  );
}

export function frontHeading({ objectives }: FrontResource, conditions: string[]): string {
  const goals = objectives.map(({ metric, direction }) => `${direction} ${metric}`).join(', ');
  return `Pareto front: ${goals}${conditions.length > 0 ? `, where ${conditions.join(', ')}` : ''}`;
}

/** How the points divide, how their figures were obtained, and any warnings. */
export function frontNotes(
  front: FrontResource,
  points: Point[],
  hasOwnReference = false,
): string[] {
  const excluded = Object.entries(front.excluded)
    .filter(([, count]) => count > 0)
    .map(([reason, count]) => `${count} (${exclusionWords(reason)})`);
  const methods = new Set(
    points.flatMap((point) =>
      Object.entries(point.methods).map(([what, how]) => `${what}: ${how}`),
    ),
  );
  return [
    `${front.items.filter(({ rank }) => rank === 1).length} on the front, ${front.dominated} dominated, ` +
      `${excluded.length > 0 ? `excluded: ${excluded.join(', ')}` : 'none excluded'}.`,
    // The volume of a single point says something only against a reference that was chosen.
    ...(front.items.length > 1 || hasOwnReference ? measureNotes(front) : []),
    ...missNotes(front),
    ...(methods.size > 0
      ? [`Methods: ${[...methods].sort().join('; ').replaceAll(': ', ' = ')}.`]
      : []),
    ...front.warnings.map((warning) => `Warning: ${warning}`),
  ];
}

function measureNotes({ items, knee, hypervolume }: FrontResource): string[] {
  const notes = knee && items.length > 1 ? [`Knee: ${shortId(knee)}.`] : [];
  if (!hypervolume) return notes;
  const { value, normalized, reference } = hypervolume;
  const corner = Object.entries(reference).map(([name, at]) => `${name} ${formatNumber(at)}`);
  const volume = `${Number(value.toPrecision(4))} (${normalized.toFixed(3)} normalized)`;
  return [[...notes, `Hypervolume: ${volume} up to ${corner.join(', ')}.`].join(' ')];
}

function missNotes({ nearest_misses: misses }: FrontResource): string[] {
  const lines = misses.map(({ id, missed }) => {
    // In full: rounded, a figure could seem to meet the condition that it misses.
    const gaps = missed.map(({ condition, actual }) => `${condition} (${settingCell(actual)})`);
    return printable(`  ${shortId(id)} misses ${gaps.join(' and ')}`);
  });
  return lines.length > 0 ? ['Nearest misses:', ...lines] : [];
}
