import { count, eq } from 'drizzle-orm';
import type { Database } from '../database.ts';
import { isUnfinished } from './points.ts';
import { attempts, points, sweeps } from '../schema.ts';

export function sweepsByStatus(db: Database) {
  return db.select({ label: sweeps.status, count: count() }).from(sweeps).groupBy(sweeps.status);
}

export function unfinishedPointsByStatus(db: Database) {
  return db
    .select({ label: points.status, count: count() })
    .from(points)
    .where(isUnfinished)
    .groupBy(points.status);
}

export function runningStepsByName(db: Database) {
  return db
    .select({ label: attempts.step, count: count() })
    .from(attempts)
    .where(eq(attempts.status, 'running'))
    .groupBy(attempts.step);
}
