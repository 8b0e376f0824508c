import { z } from 'zod';
import type { Page } from '../schemas/resources.ts';

export const pageQuery = {
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  cursor: z
    .string()
    .regex(/^\d{1,9}$/, 'must be the `next` of an earlier page')
    .transform(Number)
    .optional()
    .describe('The `next` of the page before'),
};

/** Makes a page of `limit` rows from a query for one more. The one more is where the next begins. */
export function paged<Row>(rows: Row[], limit: number, cursorOf: (row: Row) => number): Page<Row> {
  const following = rows[limit];
  return { items: rows.slice(0, limit), next: following ? String(cursorOf(following)) : null };
}
