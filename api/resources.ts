import { z } from 'zod';
import type { Database } from '../db/database.ts';
import { verdictsOn } from '../db/schedules/regressions.ts';
import type { SweepRow } from '../db/schema.ts';
import { findSweep, progressOf } from '../db/sweeps/sweeps.ts';
import { found } from './http/problem.ts';
import type { ApiServices } from './http/route.ts';
import type { Sweep } from './schemas/resources.ts';

export const idSchema = z.uuid('must be an id');

export async function loadSweep(db: Database, id: string): Promise<SweepRow> {
  return found(await findSweep(db, id), `sweep ${id}`);
}

export async function sweepResources(
  { db, outages }: ApiServices,
  rows: SweepRow[],
): Promise<Sweep[]> {
  const ids = rows.map(({ id }) => id);
  const progress = await progressOf(db, ids);
  const runs = rows.some(({ recomputes }) => recomputes) ? await verdictsOn(db, ids) : undefined;
  return rows.map((row, index) => {
    const { id, name, design, status, swept, objectives, constraints, warnings } = row;
    return {
      id,
      name,
      design,
      status,
      regression: runs?.get(id) ?? null,
      ...progress[index]!,
      search: row.search,
      promote: row.promote,
      growing: row.grows && status === 'running',
      waiting: status === 'running' ? (outages.get(id) ?? null) : null,
      swept,
      objectives,
      constraints,
      warnings,
      created_at: row.createdAt.toISOString(),
      finished_at: row.finishedAt?.toISOString() ?? null,
    };
  });
}

export async function sweepResource(services: ApiServices, row: SweepRow): Promise<Sweep> {
  return (await sweepResources(services, [row]))[0]!;
}
