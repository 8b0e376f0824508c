import { and, eq, gte, sql } from 'drizzle-orm';
import type { Configuration } from '../../explore/sweep/family.ts';
import {
  type Point,
  type PointProgress,
  type PointStatus,
  summarisePoint,
} from '../../explore/point/point.ts';
import type { Genome } from '../../explore/search/problem.ts';
import { type Database, inChunks, isInList } from '../database.ts';
import { digestOf } from '../../common/digest.ts';
import { type PointRow, points } from '../schema.ts';
import { statement } from '../statement.ts';

export const isUnfinished = sql`${points.status} in ('pending', 'running')`;

export function toPoint(row: PointRow): Point {
  const { id, status, parameters, workload, flow, metrics, methods, flags, failure } = row;
  const steps = row.steps.map(({ name, status: stepStatus, cached }) => {
    const wasCutShort = status === 'cancelled' && ['pending', 'running'].includes(stepStatus);
    return { name, status: wasCutShort ? ('cancelled' as const) : stepStatus, cached };
  });
  return {
    id,
    status,
    parameters,
    workload,
    flow,
    period_ns: row.periodNs,
    metrics,
    methods,
    flags,
    steps,
    ...(failure && { failure }),
  };
}

export async function findPoint(db: Database, id: string): Promise<PointRow | undefined> {
  const [point] = await db.select().from(points).where(eq(points.id, id));
  return point;
}

/** A sweep's points in order, from position `from`. */
export function listPoints(
  db: Database,
  sweepId: string,
  { status, from = 0, limit }: { status?: PointStatus; from?: number; limit?: number } = {},
): Promise<PointRow[]> {
  const query = db
    .select()
    .from(points)
    .where(
      and(
        eq(points.sweepId, sweepId),
        gte(points.position, from),
        status && eq(points.status, status),
      ),
    )
    .orderBy(points.position);
  return limit === undefined ? query : query.limit(limit);
}

export interface NewPoint {
  configuration: Configuration;
  genome?: Genome;
}

/** Adds points to a sweep, from position `first` on. */
export async function insertPoints(
  db: Database,
  sweepId: string,
  first: number,
  added: readonly NewPoint[],
): Promise<void> {
  let position = first;
  for (const chunk of inChunks(added)) {
    const rows = chunk.map(({ configuration, genome }) => ({
      position: position++,
      digest: digestOf(configuration),
      steps: summarisePoint({ flow: configuration.flow, conditions: [], states: {} }).steps,
      genome,
      ...configuration,
    }));
    await db.execute(sql`
      insert into ${points}
        (sweep_id, position, configuration_digest, parameters, workload, flow, steps, genome)
      select ${sweepId}::uuid, * from json_to_recordset(${JSON.stringify(rows)}::json) as row
        (position int, digest text, parameters json, workload json, flow json, steps jsonb,
          genome json)`);
  }
}

// The ids stand in a list of their own, so that a plan made without the rows still uses the index.
const updateSummaries = statement<{ ids: string; rows: string }>(
  (value) => sql`
    update ${points} set
      (status, period_ns, metrics, methods, flags, failure, steps, updated_at) =
      (new.status, new.period_ns, new.metrics, new.methods, new.flags, new.failure, new.steps, now())
    from json_to_recordset(${value('rows')}::json) as new (id uuid, status text,
      period_ns float8, metrics json, methods json, flags json, failure json, steps jsonb)
    where ${points.id} = new.id and ${isInList(points.id, value('ids'))}`,
);

/** Rewrites the summaries of points from the states of their steps. */
export async function storeSummaries(
  db: Database,
  changed: (PointProgress & { id: string })[],
): Promise<void> {
  for (const chunk of inChunks(changed, 200)) {
    const rows = chunk.map((point) => ({ id: point.id, ...summarisePoint(point) }));
    const ids = JSON.stringify(rows.map(({ id }) => id));
    await updateSummaries(db, { ids, rows: JSON.stringify(rows) });
  }
}
