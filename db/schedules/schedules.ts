import { asc, eq, sql } from 'drizzle-orm';
import type { Point } from '../../explore/point/point.ts';
import { type Database, inChunks } from '../database.ts';
import { baselinePoints, type ScheduleRow, schedules } from '../schema.ts';

/** Returns nothing if the name is taken. */
export async function createSchedule(
  db: Database,
  schedule: typeof schedules.$inferInsert,
): Promise<ScheduleRow | undefined> {
  const [row] = await db.insert(schedules).values(schedule).onConflictDoNothing().returning();
  return row;
}

export function listSchedules(db: Database): Promise<ScheduleRow[]> {
  return db.select().from(schedules).orderBy(asc(schedules.name));
}

export async function findSchedule(
  db: Database,
  which: { id: string } | { name: string },
): Promise<ScheduleRow | undefined> {
  const [row] = await db
    .select()
    .from(schedules)
    .where('id' in which ? eq(schedules.id, which.id) : eq(schedules.name, which.name));
  return row;
}

/** Does `work` only if the schedule exists, and keeps it from being deleted meanwhile. */
export function whileScheduleExists<Result>(
  db: Database,
  id: string,
  work: () => Promise<Result>,
): Promise<Result | undefined> {
  return db.transaction(async (tx) => {
    const rows = await tx.select().from(schedules).where(eq(schedules.id, id)).for('key share');
    return rows.length > 0 ? work() : undefined;
  });
}

export async function setSchedulePaused(db: Database, id: string, paused: boolean): Promise<void> {
  await db.update(schedules).set({ paused }).where(eq(schedules.id, id));
}

export async function replaceSweep(
  db: Database,
  id: string,
  sweep: Pick<ScheduleRow, 'file' | 'frozen'>,
): Promise<void> {
  await db
    .update(schedules)
    .set({ ...sweep, updatedAt: sql`now()` })
    .where(eq(schedules.id, id));
}

export async function deleteSchedule(db: Database, id: string): Promise<void> {
  await db.delete(schedules).where(eq(schedules.id, id));
}

export function pinBaseline(
  db: Database,
  scheduleId: string,
  { sweepId, points }: { sweepId: string; points: Point[] },
): Promise<void> {
  return db.transaction(async (tx) => {
    await tx
      .update(schedules)
      .set({ baselineSweepId: sweepId, baselineAcceptedAt: sql`now()` })
      .where(eq(schedules.id, scheduleId));
    await tx.delete(baselinePoints).where(eq(baselinePoints.scheduleId, scheduleId));
    const rows = points.map((point, position) => ({ scheduleId, position, point }));
    for (const chunk of inChunks(rows)) await tx.insert(baselinePoints).values(chunk);
  });
}

export async function baselineOf(db: Database, scheduleId: string): Promise<Point[]> {
  const rows = await db
    .select({ point: baselinePoints.point })
    .from(baselinePoints)
    .where(eq(baselinePoints.scheduleId, scheduleId))
    .orderBy(baselinePoints.position);
  return rows.map(({ point }) => point);
}
