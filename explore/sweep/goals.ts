import type { Condition } from './conditions.ts';
import type { Configuration, FamilySchema } from './family.ts';
import { derivedFrom } from '../point/derived-metrics.ts';
import { depths, settingOf, type Flow } from './flow.ts';
import { InputError, mapOrRefuse, quote } from '../../common/input-error.ts';
import { didYouMean, matchKeyword } from '../../common/keywords.ts';
import {
  type Direction,
  metricCatalogue,
  type MetricName,
  metricNames,
  type Metrics,
} from '../point/metrics.ts';

export interface Objective {
  metric: MetricName;
  direction: Direction;
}

function parseMetricName(name: string, field: string): MetricName {
  const metric = matchKeyword(name, metricNames);
  if (metric) return metric;
  const rule = `must be one of ${metricNames.join(', ')}`;
  throw InputError.at(field, `${rule} (got ${quote(name)})${didYouMean(name, metricNames)}`);
}

function parseDirection(written: string, field: string): Direction {
  const direction = matchKeyword(written, ['min', 'max']);
  if (direction) return direction;
  const hint = didYouMean(written.slice(0, 3), ['min', 'max']);
  throw InputError.at(field, `the direction must be min or max (got ${quote(written)})${hint}`);
}

/** Reads `area_um2`, or `area_um2:max` to override the metric's own direction. */
export function parseObjectives(texts: readonly string[]): Objective[] {
  const seen = new Set<MetricName>();
  return mapOrRefuse(texts, (text, index) => {
    const field = `objectives[${index}]`;
    const [name = '', ...rest] = text.split(':').map((part) => part.trim());
    const metric = parseMetricName(name, field);
    const direction =
      rest.length > 0 ? parseDirection(rest.join(':'), field) : metricCatalogue[metric].direction;
    if (seen.has(metric)) throw InputError.at(field, `${metric} is named twice`);
    seen.add(metric);
    return { metric, direction };
  });
}

/** Reads `accuracy:0.002`, for metrics that are among the objectives. */
export function parseTolerances(texts: readonly string[], objectives: Objective[]): Metrics {
  return parseAmounts(texts, objectives, { field: 'tolerance', like: 'accuracy:0.002', least: 0 });
}

/** Likewise `area_um2:5000`, a coordinate of a hypervolume's reference point. */
export function parseReference(texts: readonly string[], objectives: Objective[]): Metrics {
  const form = { field: 'reference', like: 'area_um2:5000', least: -Infinity };
  return parseAmounts(texts, objectives, form);
}

function parseAmounts(
  texts: readonly string[],
  objectives: Objective[],
  { field, like, least }: { field: string; like: string; least: number },
): Metrics {
  const amounts: Metrics = {};
  mapOrRefuse(texts, (text) => {
    const [name = '', size = '', ...rest] = text.split(':').map((part) => part.trim());
    const amount = size === '' || rest.length > 0 ? NaN : Number(size);
    if (!Number.isFinite(amount) || amount < least) {
      throw InputError.at(field, `must read like ${like} (got ${quote(text)})`);
    }
    const metric = parseMetricName(name, field);
    if (!objectives.some((objective) => objective.metric === metric)) {
      throw InputError.at(field, `${metric} is not among the objectives`);
    }
    if (metric in amounts) throw InputError.at(field, `${metric} is named twice`);
    amounts[metric] = amount;
  });
  return amounts;
}

/** Whether a family's points have the metric, at some depth. */
export function isMetricOf(family: FamilySchema, metric: MetricName): boolean {
  const sources = derivedFrom[metric];
  if (sources) return sources.every((source) => family.metrics.includes(source));
  return metricCatalogue[metric].depth !== 'none' || family.metrics.includes(metric);
}

/** Why no point with this flow will have the metric, if so. */
function whyUnmeasured(metric: MetricName, family: FamilySchema, flow: Flow): string | undefined {
  const { depth } = metricCatalogue[metric];
  if (!isMetricOf(family, metric)) return `${family.name} does not measure ${metric}`;
  if (depths.indexOf(flow.depth) < depths.indexOf(depth)) {
    return `${metric} needs flow.depth ${depth}`;
  }
  if (metric === 'glitch_power_mw' && !settingOf(flow, 'glitches')) {
    return 'glitch_power_mw needs flow.glitches';
  }
  if (metric === 'slack_ns' && flow.clock_ns === undefined) {
    return 'slack_ns needs flow.clock_ns';
  }
  return undefined;
}

/** A sweep's objectives. A goal that no point can measure is refused before the work, not after. */
export function goalsOf(
  written: string[] | undefined,
  constraints: Condition[],
  family: FamilySchema,
  configurations: Configuration[],
): { objectives: string[]; warnings: string[] } {
  const flows = configurations.map(({ flow }) => flow);
  const isMeasured = (metric: MetricName, flow: Flow) => !whyUnmeasured(metric, family, flow);
  const objectives =
    written ?? family.objectives.filter((name) => flows.every((flow) => isMeasured(name, flow)));
  if (objectives.length === 0) throw InputError.at('objectives', 'must be given at this depth');

  const metrics = parseObjectives(objectives).map(({ metric }) => metric);
  const goals = [
    ...metrics.map((metric, index) => ({ metric, field: `objectives[${index}]` })),
    ...constraints.map(({ metric }, index) => ({ metric, field: `constraints[${index}]` })),
  ];
  mapOrRefuse(goals, ({ metric, field }) => {
    if (metric && !flows.some((flow) => isMeasured(metric, flow))) {
      throw InputError.at(field, whyUnmeasured(metric, family, flows[0]!) ?? '');
    }
  });
  const clocks = flows.map((flow) => flow.clock_ns);
  const spelled = objectives.map((text) => text.toLowerCase().replace(/\s/g, ''));
  return {
    objectives: spelled,
    warnings: [...shareWarnings(constraints), ...powerWarnings(metrics, clocks)],
  };
}

const shares: MetricName[] = [
  'accuracy',
  'accuracy_low',
  'accuracy_high',
  'float_accuracy',
  'agreement',
];

/** For conditions such as `accuracy >= 97`, which read as if the metric were a percentage. */
export function shareWarnings(conditions: Condition[]): string[] {
  return conditions.flatMap(({ text, metric, value }) => {
    if (!metric || !shares.includes(metric) || typeof value !== 'number' || value <= 1) return [];
    const meant =
      value <= 100 ? ` For ${value}%, write ${Number((value / 100).toPrecision(12))}.` : '';
    return `${metric} runs from 0 to 1, so ${text} tells no points apart.${meant}`;
  });
}

/** `periods` has each point's clock, or undefined where the point will run at its own delay. */
export function powerWarnings(objectives: MetricName[], periods: (number | undefined)[]): string[] {
  const clocksDiffer = new Set(periods).size > 1 || (periods.length > 1 && !periods[0]);
  if (!objectives.includes('power_mw') || !clocksDiffer) return [];
  return [
    'These points run at different clocks, so power_mw as an objective rewards slowness. ' +
      'Use energy_uj, or one clock_ns for all.',
  ];
}

/** `figures` are those of the points on a front. */
export function dramWarnings(objectives: MetricName[], figures: Metrics[]): string[] {
  const coversDram = objectives.some((metric) => /^(dram|total)_/.test(metric));
  const ratios = figures.map(
    ({ dram_energy_uj = 0, energy_uj = Infinity }) => dram_energy_uj / energy_uj,
  );
  const largest = ratios.reduce((a, b) => Math.max(a, b), 0);
  if (!objectives.includes('energy_uj') || coversDram || largest <= 1) return [];
  return [
    `energy_uj leaves out DRAM, whose traffic takes up to ${largest.toFixed(1)} times as much on ` +
      'this front. Use total_energy_uj to rank by both.',
  ];
}
