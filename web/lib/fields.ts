import { useMemo } from 'preact/hooks';
import type { Design, Page, PointDetail } from '../../api/schemas/resources.ts';
import { v1 } from './api.ts';
import { formatNumber, formatSetting, words } from '../../common/format.ts';
import { type Resource, useResource } from './resource.ts';

export type Point = Omit<PointDetail, 'sweep' | 'design' | 'attempts'>;
export type Figures = Pick<Point, 'metrics'>;

export const sections = ['parameters', 'workload', 'flow'] as const;
export type Section = (typeof sections)[number];

/** Something that points have a value for: a metric, or a setting. */
export interface Field {
  /** As conditions spell it: `area_um2`, `parameters.size`. */
  key: string;
  name: string;
  /** The name with its unit. */
  title: string;
  description?: string;
  // Only metrics have these three.
  direction?: 'min' | 'max';
  /** A share of 1, which is shown as a percentage. */
  isShare?: boolean;
  format?: (value: number) => string;
  valueIn(point: Point): unknown;
  textIn(point: Point): string;
}

export interface Metric extends Field {
  unit: string;
  valueIn(point: Figures): number | undefined;
  textIn(point: Figures): string;
  format: (value: number) => string;
}

export type Catalogue = Design['metrics'];

const SHARES = /^((float_)?accuracy.*|agreement|utilisation|annotated_nets)$/;

export function useDesigns(): Resource<Page<Design>> {
  return useResource(v1(['designs']));
}

/** The metrics of all families, so that results whose family is no longer loaded have units too. */
export function useCatalogue(): Resource<Catalogue> {
  const designs = useDesigns();
  const value = useMemo(() => {
    const metrics = designs.value?.items.flatMap((design) => design.metrics);
    return metrics && [...new Map(metrics.map((metric) => [metric.name, metric])).values()];
  }, [designs.value]);
  return { ...designs, value };
}

export function metricNamed(name: string, catalogue: Catalogue): Metric {
  const { unit = '', direction, description } = catalogue.find((one) => one.name === name) ?? {};
  const isShare = SHARES.test(name);
  const valueIn = ({ metrics }: Figures) => (metrics as Partial<Record<string, number>>)[name];
  const format = (value: number) =>
    isShare ? `${(100 * value).toFixed(2)}%` : formatNumber(value);
  const shownUnit = unit === 'cycles' ? '' : unit;
  // The suffix of area_um2 is its unit.
  const stem = shownUnit ? name.replace(/_(um2?|[nu]s|mw|uj|bytes)$/, '') : name;
  return {
    key: name,
    name: words(stem),
    title: shownUnit ? `${words(stem)} (${shownUnit})` : words(stem),
    unit: shownUnit,
    description,
    direction,
    isShare,
    valueIn,
    format,
    textIn(point) {
      const value = valueIn(point);
      if (value === undefined) return '–';
      const interval = name === 'accuracy' && intervalOf(point);
      if (!interval) return format(value);
      return `${format(value)} (${interval.map((end) => (100 * end).toFixed(2)).join('–')})`;
    },
  };
}

/** The title of a column of `textIn`. */
export const headingOf = ({ key, title }: Field) =>
  key === 'accuracy' ? 'accuracy (95% CI)' : title;

/** Whether all the steps that were due have run. Otherwise a later one may replace a figure. */
export const isSettled = ({ status }: Pick<Point, 'status'>) =>
  status === 'succeeded' || status === 'pruned';

/** The 95% interval of accuracy. */
export function intervalOf({ metrics }: Figures): [number, number] | undefined {
  const { accuracy_low: low, accuracy_high: high } = metrics;
  return low === undefined || high === undefined ? undefined : [low, high];
}

/** The metrics that some of these points have. Accuracy carries its interval's ends. */
export function metricsOf(points: readonly Figures[], catalogue: Catalogue): Metric[] {
  const names = new Set<string>();
  for (const { metrics } of points) for (const name in metrics) names.add(name);
  return [...names]
    .filter((name) => !/^accuracy_(low|high)$/.test(name))
    .map((name) => metricNamed(name, catalogue));
}

/** Every setting of these points, and the methods behind their figures. */
export function settingsOf(points: readonly Point[]): Field[] {
  return [...sections, 'methods' as const].flatMap((section) => {
    const names = new Set<string>();
    for (const point of points) for (const name in point[section]) names.add(name);
    return [...names].map((name): Field => {
      const valueIn = (point: Point) => (point[section] as Record<string, unknown>)[name];
      const title = section === 'methods' ? `${name} method` : name;
      const textIn = (point: Point) => formatSetting(valueIn(point));
      return { key: `${section}.${name}`, name: title, title, valueIn, textIn };
    });
  });
}

export const isMethod = ({ key }: Field) => key.startsWith('methods.');

/** Whether the points differ in it. A point that has no figures yet has no method either. */
export function varies(field: Field, points: readonly Point[]): boolean {
  const known = isMethod(field) ? points.filter(({ status }) => status === 'succeeded') : points;
  const first = known[0] && field.textIn(known[0]);
  return known.some((point) => field.textIn(point) !== first);
}

export function labelOf(point: Point, settings: readonly Field[]): string {
  return settings.map((field) => `${field.name}=${field.textIn(point)}`).join(' ');
}
