import type { GroupFront } from '../../api/schemas/fronts.ts';
import type { Sweep } from '../../api/schemas/resources.ts';
import { isMetricName } from '../../explore/point/metrics.ts';
import type { Point } from '../../explore/point/point.ts';
import type { Api } from '../client/api.ts';
import { pointsOf, shortId } from '../client/lookup.ts';
import { exitCodes } from '../terminal.ts';
import { printable } from './table.ts';
import { exclusionWords, frontHeading, frontNotes, pointTable } from './points.ts';
import { counted } from '../../common/format.ts';

/** A sweep with all its points, and a front for each group of points that compare. */
interface Outcome {
  sweep: Sweep;
  points: Point[];
  fronts: GroupFront[];
}

const MOST_OTHERS_SHOWN = 24;
const MOST_FAILURES_SHOWN = 5;

export async function fetchOutcome(api: Api, sweep: Sweep): Promise<Outcome> {
  // Points are read last, so that none on a front is older than the front.
  const fronts = await api.list<GroupFront>(`/v1/sweeps/${sweep.id}/fronts`);
  return { sweep, fronts, points: await pointsOf(api, sweep.id) };
}

export function outcomeAsJson({ sweep, points, fronts }: Outcome) {
  return { sweep, points, front: fronts.flatMap(({ items }) => items.map(({ id }) => id)) };
}

export function exitCodeOf({ status, counts }: Sweep): number {
  return status !== 'succeeded' || counts.failed > 0 ? exitCodes.failed : 0;
}

export function describeOutcome({ sweep, points, fronts }: Outcome): string {
  const byId = new Map(points.map((point) => [point.id, point]));
  const groups = fronts.map((front) =>
    describeGroup(
      sweep,
      front,
      front.points.flatMap((id) => byId.get(id) ?? []),
    ),
  );
  const { name, id, status, counts, regression } = sweep;
  const verdict = regression ? `. Its verdict as a regression: ${regression.verdict}` : '';
  const title = `${name} (${shortId(id)}): ${status}, ${counted(counts.total, 'point')}${verdict}`;
  const holdUp = sweep.waiting ? [`Waiting: ${printable(sweep.waiting)}`] : [];
  const caveat = sweep.search
    ? [
        `A search (${sweep.search.strategy}) chose these points. Any that it left out may be better.`,
      ]
    : [];
  return [title, ...holdUp, ...groups, ...caveat, ...describeFailures(points)].join('\n\n');
}

function describeGroup(sweep: Sweep, front: GroupFront, points: Point[]): string {
  const onFront = new Set(front.items.map(({ id }) => id));
  const others = points.filter(({ id }) => !onFront.has(id));
  const shown = [
    ...others.filter(({ id }) => !front.reasons[id]),
    ...others.filter(({ id }) => front.reasons[id]),
  ].slice(0, MOST_OTHERS_SHOWN);

  const constrained = sweep.constraints.map((text) => /\w+/.exec(text)?.[0] ?? '');
  const table = pointTable([...front.items, ...shown], {
    settings: sweep.swept.filter(
      (path) => !front.where.some((term) => term.startsWith(`${path}=`)),
    ),
    metrics: [...front.objectives.map(({ metric }) => metric), ...constrained.filter(isMetricName)],
    standing: ({ id }) =>
      onFront.has(id) ? '* front' : exclusionWords(front.reasons[id] ?? 'dominated'),
  });
  const hidden = others.length - shown.length;
  return [
    frontHeading(front, [...front.where, ...sweep.constraints]),
    '',
    table,
    ...(hidden > 0 ? [`and ${hidden} more: ridgeline export ${shortId(sweep.id)}`] : []),
    '',
    ...frontNotes(front, points),
  ].join('\n');
}

function describeFailures(points: Point[]): string[] {
  const failures = points.flatMap(({ id, failure }) => (failure ? [{ id, ...failure }] : []));
  const [first] = failures;
  if (!first) return [];
  const lines = failures
    .slice(0, MOST_FAILURES_SHOWN)
    .map(
      ({ id, step, kind, message }) => `  ${shortId(id)}  ${step}, ${kind}: ${printable(message)}`,
    );
  const hidden = failures.length - lines.length;
  return [
    [
      `${counted(failures.length, 'point')} failed:`,
      ...lines,
      ...(hidden > 0 ? [`  and ${hidden} more`] : []),
      `To read why: ridgeline logs ${shortId(first.id)}`,
    ].join('\n'),
  ];
}
