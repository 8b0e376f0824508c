import { sql } from 'drizzle-orm';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { families } from '../../designs/registry.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { cutShort, note } from '../../explore/sweep/warning.ts';
import { freshDatabase } from '../../testing/services.ts';
import { connect, type Connection } from '../database.ts';
import { reopenSweep, stopSweep } from './lifecycle.ts';
import { migrate } from '../migrate.ts';
import { lockOpenPoints } from './open-points.ts';
import { points } from '../schema.ts';
import { createSweep, findSweep, runOf } from './sweeps.ts';

let database: Connection;
beforeAll(async () => {
  const url = await freshDatabase();
  await migrate(url);
  database = connect(url);
});
afterAll(() => database.close());

async function newRun() {
  const file = parseSweep({ design: 'systolic', parameters: { size: [2, 4] } });
  return runOf(await createSweep(database.db, { file, space: expandSweep(file, families) }));
}

it('lets no step pass a cancellation that waits for an earlier one', async () => {
  const { db } = database;
  const run = await newRun();
  const waiting = async () => {
    const rows = await db.execute(sql`
      select pid from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`);
    return rows.length;
  };
  const { stopping, later } = await db.transaction(async (earlier) => {
    await lockOpenPoints(earlier, run, { from: 0, limit: 1 });
    const stopping = stopSweep(db, run, { status: 'cancelled' });
    await expect.poll(waiting, { timeout: 30_000 }).toBe(1);
    const later = db.transaction((tx) => lockOpenPoints(tx, run, { from: 1, limit: 1 }));
    await expect.poll(waiting, { timeout: 30_000 }).toBe(2);
    return { stopping, later };
  });
  await stopping;
  expect(await later).toEqual([]);
});

it('gives a sweep that is stopped after its last point the status that it earned', async () => {
  const { db } = database;
  const run = await newRun();
  await db.update(points).set({ status: 'succeeded' });
  await stopSweep(db, run, { status: 'failed', warning: cutShort('It broke.') });
  expect(await findSweep(db, run.sweepId)).toMatchObject({ status: 'succeeded', warnings: [] });
});

it('withdraws a warning at a rerun by its kind, and not by its wording', async () => {
  const { db } = database;
  const { text } = cutShort('It broke.');
  for (const [warning, kept] of [
    [{ kind: 'cut_short', text: 'In other words.' }, []],
    [note(text), [text]],
  ] as const) {
    const run = await newRun();
    await stopSweep(db, run, { status: 'cancelled', warning });
    expect((await findSweep(db, run.sweepId))!.warnings).toEqual([warning!.text]);
    expect((await reopenSweep(db, run.sweepId, {})).sweep.warnings).toEqual(kept);
  }
});
