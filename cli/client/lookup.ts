import type { PointDetail, Sweep } from '../../api/schemas/resources.ts';
import type { Point } from '../../explore/point/point.ts';
import { UsageError } from '../terminal.ts';
import type { Api } from './api.ts';

const WHOLE_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const START_OF_ID = /^[0-9a-f]{8}[0-9a-f-]*$/;

/** How much of an id people are shown, and must type. */
export function shortId(id: string): string {
  return id.slice(0, 8);
}

/** The sweep with this id or start of an id, the newest with this name, or the newest of all. */
export async function findSweep(api: Api, reference?: string): Promise<Sweep> {
  if (reference && WHOLE_ID.test(reference)) return api.get(`/v1/sweeps/${reference}`);
  for await (const sweep of api.items<Sweep>('/v1/sweeps')) {
    if (reference === undefined || sweep.name.normalize() === reference.normalize()) return sweep;
    if (START_OF_ID.test(reference) && sweep.id.startsWith(reference)) return sweep;
  }
  throw new UsageError(
    reference === undefined
      ? 'There is no sweep yet. Start one with `ridgeline run FILE`.'
      : `No sweep has the id or name ${reference}. \`ridgeline status\` lists them.`,
  );
}

export function pointsOf(api: Api, sweepId: string): Promise<Point[]> {
  return api.list(`/v1/sweeps/${sweepId}/points`, { limit: 1000 });
}

/** The point with this id, or with this start of one in the newest sweep that has such a point. */
export async function findPoint(api: Api, reference: string): Promise<PointDetail> {
  if (WHOLE_ID.test(reference)) return api.get(`/v1/points/${reference}`);
  if (!START_OF_ID.test(reference)) {
    throw new UsageError(`A point is named by 8 or more characters of its id (got ${reference})`);
  }
  for await (const sweep of api.items<Sweep>('/v1/sweeps')) {
    const ids = (await pointsOf(api, sweep.id)).map(({ id }) => id);
    const [id, ...others] = ids.filter((candidate) => candidate.startsWith(reference));
    if (others.length > 0)
      throw new UsageError(`${reference} may be ${[id, ...others].join(' or ')}`);
    if (id) return api.get(`/v1/points/${id}`);
  }
  throw new UsageError(`No point has an id that starts with ${reference}`);
}
