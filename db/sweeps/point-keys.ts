import { and, eq, type SQL, sql } from 'drizzle-orm';
import { isAmong } from '../database.ts';
import { type PointRow, points } from '../schema.ts';

/** A way to name points while they are ranked, and to find the few that an answer shows. */
export interface PointKeys {
  /** A row's key as bytes, from its columns `id` and `position`. */
  packed: SQL;
  bytes: number;
  at: (packed: Buffer, member: number) => string;
  of: (row: Pick<PointRow, 'id' | 'position'>) => string;
  among: (keys: string[]) => SQL | undefined;
}

export const byId: PointKeys = {
  packed: sql`uuid_send(id)`,
  bytes: 16,
  at(packed, member) {
    const hex = packed.toString('hex', 16 * member, 16 * (member + 1));
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
  },
  of: ({ id }) => id,
  among: (keys) => isAmong(points.id, keys),
};

/** Within one sweep. Ids would be two fifths of all that a query of three objectives reads. */
export const byPositionIn = (sweepId: string): PointKeys => ({
  packed: sql`int4send(position)`,
  bytes: 4,
  at: (packed, member) => String(packed.readInt32BE(4 * member)),
  of: ({ position }) => String(position),
  among: (keys) => and(eq(points.sweepId, sweepId), isAmong(points.position, keys)),
});
