import { and, inArray, sql } from 'drizzle-orm';
import type { Point } from '../../explore/point/point.ts';
import { valueAt } from '../../explore/sweep/settings.ts';
import type { Database } from '../database.ts';
import { type PointRow, points } from '../schema.ts';

type Section = 'parameters' | 'workload' | 'flow';

/** The points of these sweeps that have the swept settings of one of `wanted`. */
export function pointsLike(
  db: Database,
  sweepIds: string[],
  swept: string[],
  wanted: Point[],
): Promise<PointRow[]> {
  const settings = swept.map((path) => {
    const [section, key] = path.split('.') as [Section, string];
    return sql`${points[section]} -> ${key}::text`;
  });
  const keys = wanted.map((point) => swept.map((path) => valueAt(point, path) ?? null));
  const isWanted = sql`jsonb_build_array(${sql.join(settings, sql`, `)}) in
    (select jsonb_array_elements(${JSON.stringify(keys)}::json::jsonb))`;
  return db
    .select()
    .from(points)
    .where(and(inArray(points.sweepId, sweepIds), isWanted));
}
