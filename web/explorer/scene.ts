import type { FrontResource } from '../../api/schemas/fronts.ts';
import {
  type Catalogue,
  type Field,
  isMethod,
  type Metric,
  metricNamed,
  metricsOf,
  type Point,
  settingsOf,
  varies,
} from '../lib/fields.ts';
import { formatNumber, words } from '../../common/format.ts';
import type { Answer, Subject } from './front-query.ts';

export interface Row {
  point: Point;
  /** Its dominance rank, 1 on the front, or why it has none. */
  standing: number | string;
}

/** The points with the API's verdict on each, and the fields by which to look at them. */
export interface Scene extends Answer {
  subject: Subject;
  rows: Row[];
  /** The rows that have a rank. */
  ranked: Row[];
  objectives: Metric[];
  metrics: Metric[];
  /** Every setting and method. */
  settings: Field[];
  /** Those that tell points apart. */
  varied: Field[];
}

export function sceneOf(
  subject: Subject,
  answer: Answer,
  loaded: Point[] | undefined,
  catalogue: Catalogue,
): Scene {
  const { front } = answer;
  // While a sweep runs, the front may be newer than the list of points.
  const rowsById = new Map<string, Row>();
  for (const point of loaded ?? []) {
    rowsById.set(point.id, { point, standing: front.standings?.[point.id] ?? 'incomplete' });
  }
  for (const point of front.items) rowsById.set(point.id, { point, standing: point.rank });
  const rows = [...rowsById.values()];
  const points = rows.map(({ point }) => point);

  const settings = settingsOf(points).filter(({ key }) => key !== 'workload.digests');
  const { swept } = subject;
  const varied = settings.filter((field) => {
    const mayVary = !swept || isMethod(field) || field.key === 'flow.depth';
    return swept?.includes(field.key) || (mayVary && varies(field, points));
  });
  return {
    ...answer,
    subject,
    rows,
    ranked: rows.filter(({ standing }) => typeof standing === 'number'),
    objectives: front.objectives.map(({ metric, direction }) => ({
      ...metricNamed(metric, catalogue),
      direction,
    })),
    metrics: metricsOf(points, catalogue),
    settings,
    varied,
  };
}

/** Each field once. Where two have one key, the first counts. */
export function distinct<Kind extends Field>(fields: Kind[]): Kind[] {
  return fields.filter((field, at) => fields.findIndex(({ key }) => key === field.key) === at);
}

/** Worth seeing beside any objectives. */
const CONTEXT = ['accuracy', 'error', 'area_um2', 'delay_ns', 'power_mw', 'cycles', 'energy_uj'];

export function chiefMetrics({ objectives, metrics }: Scene): Field[] {
  return distinct([
    ...objectives,
    ...CONTEXT.flatMap((name) => metrics.filter(({ key }) => key === name)),
  ]);
}

const REASONS: Partial<Record<string, string>> = {
  constraint: 'filtered out',
  incomplete: 'not finished',
  missing_metric: 'lacks a metric',
};

export function standingOf({ point, standing }: Row, { knee }: FrontResource): string {
  if (standing === 1) return point.id === knee ? 'front, knee' : 'front';
  if (typeof standing === 'number') return `rank ${standing}`;
  if (standing === 'incomplete' && point.status !== 'succeeded') return point.status;
  return REASONS[standing] ?? words(standing);
}

export function exclusionsOf({ excluded }: FrontResource): string[] {
  return Object.entries(excluded)
    .filter(([, count]) => count > 0)
    .map(([reason, count]) => `${formatNumber(count)} ${REASONS[reason] ?? words(reason)}`);
}

/** What the compared figures rest on: "pdk: nangate45", "power method: simulated". */
export function groundsOf({ ranked, settings }: Scene): string[] {
  return settings
    .filter(
      (field) =>
        isMethod(field) ||
        /^(flow\.(pdk|depth)|workload\.(model|dataset|samples|kernel))$/.test(field.key),
    )
    .flatMap((field) => {
      const texts = [...new Set(ranked.map(({ point }) => field.textIn(point)))];
      return texts.some((text) => text !== '–')
        ? `${field.name}: ${texts.slice(0, 4).join(', ')}${texts.length > 4 ? ', …' : ''}`
        : [];
    });
}

export function warningsOf({ subject, front, isMixed }: Scene): string[] {
  const mixed =
    'This front mixes workloads, PDKs, depths or power methods, whose figures do not compare.';
  return [...new Set([...subject.warnings, ...front.warnings, ...(isMixed ? [mixed] : [])])];
}

/** Counted, since `front.dominated` may include points that the page has not loaded yet. */
export const frontSizeOf = ({ ranked }: Scene) =>
  ranked.filter(({ standing }) => standing === 1).length;

/** All that a picture needs said when it leaves the page. */
export function notesOf(scene: Scene): string[] {
  const { front, goals, group } = scene;
  const goalTexts = front.objectives.map(({ metric, direction }) => `${direction} ${metric}`);
  const conditions = [...goals.where, ...group];
  const counts = [
    `${frontSizeOf(scene)} on the front`,
    `${front.dominated} dominated`,
    ...exclusionsOf(front),
  ];
  return [
    `Front of ${goalTexts.join(', ')}` +
      (conditions.length > 0 ? `, where ${conditions.join(', ')}` : '') +
      (goals.tolerance.length > 0 ? `, with ties within ${goals.tolerance.join(', ')}` : '') +
      `: ${counts.join(', ')}.`,
    groundsOf(scene).join('; '),
    ...warningsOf(scene).map((warning) => `Warning: ${warning}`),
  ];
}
