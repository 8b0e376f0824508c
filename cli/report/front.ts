import type { FrontResource } from '../../api/schemas/fronts.ts';
import type { Point } from '../../explore/point/point.ts';
import { settingCell, printable } from './table.ts';
import {
  differingSettings,
  exclusionWords,
  frontHeading,
  frontNotes,
  pointTable,
} from './points.ts';

const MOST_ROWS = 500;

interface Question {
  conditions: string[];
  /** The settings that the sweep varies, if the query is about one sweep. */
  swept?: string[];
  hasOwnReference: boolean;
}

/** The answer to a Pareto query: its points, or else its nearest misses, and notes on them. */
export function describeFront(
  front: FrontResource,
  { conditions, swept, hasOwnReference }: Question,
): string {
  const standings = new Map([
    ...front.items.map(({ id, rank }) => [id, rankWords(rank, id === front.knee)] as const),
    ...front.nearest_misses.map(({ id, reason }) => [id, exclusionWords(reason)] as const),
  ]);
  const points: Point[] = [...front.items, ...front.nearest_misses];
  const differing = differingSettings(points);
  // Promoted points differ in a setting that the sweep does not vary.
  const promoted = differing.filter((path) => path === 'flow.depth');
  const table = pointTable(points.slice(0, MOST_ROWS), {
    settings: swept ? [...new Set([...swept, ...promoted])] : differing,
    metrics: front.objectives.map(({ metric }) => metric),
    standing: ({ id }) => standings.get(id)!,
  });
  const hidden = points.length - MOST_ROWS;
  return [
    frontHeading(front, conditions),
    '',
    ...(points.length > 0 ? [table] : ['No point is a candidate.']),
    ...(hidden > 0 ? [`and ${hidden} more, which --csv and --json list`] : []),
    '',
    ...(swept ? [] : sharedParameters(points, differing)),
    ...frontNotes(front, points, hasOwnReference),
  ].join('\n');
}

/** Across sweeps no file says what the table leaves out, and a lone point would have no settings. */
function sharedParameters([first]: Point[], differing: string[]): string[] {
  const shared = Object.entries(first?.parameters ?? {})
    .filter(([key]) => !differing.includes(`parameters.${key}`))
    .map(([key, value]) => `${key} = ${settingCell(value)}`);
  return shared.length > 0 ? [printable(`In every row: ${shared.join(', ')}.`)] : [];
}

function rankWords(rank: number, isKnee: boolean): string {
  if (rank > 1) return `rank ${rank}`;
  return isKnee ? '* front, knee' : '* front';
}
