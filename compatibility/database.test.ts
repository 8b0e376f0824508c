import { readMigrationFiles } from 'drizzle-orm/migrator';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Regression } from '../api/schemas/regressions.ts';
import type { Page, Sweep } from '../api/schemas/resources.ts';
import { migrationsFolder } from '../db/migrate.ts';
import { sweeps } from '../db/schema.ts';
import { warningsOfKind } from '../db/sweeps/warnings.ts';
import type { Point } from '../explore/point/point.ts';
import type { WarningKind } from '../explore/sweep/warning.ts';
import { type Cluster, patiently, startCluster } from '../testing/cluster.ts';
import { freshDatabase } from '../testing/services.ts';
import { restoreDump } from './dump.ts';
import { readRecording, recordedVersions } from './releases.ts';
import { readReply } from './replies.ts';

// In order: the later tests change what the first ones read.
describe.each(recordedVersions())('the database of release %s', (version) => {
  const { database, replies } = readRecording(version);
  const sweepNamed = (name: string) =>
    (replies['/v1/sweeps'] as Page<Sweep>).items.find((sweep) => sweep.name === name)!;
  let cluster: Cluster;

  beforeAll(async () => {
    const databaseUrl = await freshDatabase();
    await restoreDump(databaseUrl, database);
    cluster = await startCluster({ databaseUrl });
  });
  afterAll(() => cluster.stop());

  async function expectRecordedReplies() {
    for (const [path, reply] of Object.entries(replies)) {
      // Like a field, a warning may be added.
      const expected = JSON.parse(JSON.stringify(reply), (key, value: unknown): unknown =>
        key === 'warnings' ? expect.arrayContaining(value as string[]) : value,
      ) as object;
      expect(await readReply(cluster.api, path), path).toMatchObject(expected);
    }
  }

  it('was made by migrations that have not been edited since', () => {
    const applied = Array.from(database.matchAll(/"hash":"(\w+)","created_at"/g), ([, it]) => it);
    const present = readMigrationFiles({ migrationsFolder }).map(({ hash }) => hash);
    expect(applied).not.toEqual([]);
    expect(present.slice(0, applied.length)).toEqual(applied);
  });

  it('reads as it did, once it is migrated', expectRecordedReplies);

  it('knows the kind of each warning', async () => {
    const rows = await cluster.db.select().from(sweeps).orderBy(sweeps.name);
    const namesWith = (kind: WarningKind) =>
      rows.filter((row) => warningsOfKind(row, kind).length > 0).map(({ name }) => name);
    expect(namesWith('outdated_figures')).toEqual(['outdated']);
    expect(namesWith('cut_short')).toEqual(['terminated']);
    expect(namesWith('note')).toEqual(['synthesised']);
  });

  it('loses nothing to gc', async () => {
    await cluster.db.execute("update artifacts set stored_at = now() - interval '1 year'");
    await cluster.api.post('/v1/gc', { cache: true });
    await expectRecordedReplies();
  });

  it('finishes the sweep that was in flight, and keeps the figures that it had', async () => {
    const { id } = sweepNamed('in flight');
    const before = (replies[`/v1/sweeps/${id}/points`] as Page<Point>).items;
    await cluster.addWorker({ queues: ['light', 'simulation'], slots: 1 });
    const { counts, points } = await cluster.api.finished(id);
    expect(counts).toMatchObject({ total: before.length, succeeded: before.length });
    expect(points).toMatchObject(before.map(({ id, metrics }) => ({ id, metrics })));
  });

  it('reruns a sweep that was cut short, and withdraws the warning of that', async () => {
    const { id, warnings } = sweepNamed('terminated');
    expect(warnings).toHaveLength(1);
    expect((await cluster.api.post(`/v1/sweeps/${id}/rerun`)).warnings).toEqual([]);
    expect((await cluster.api.finished(id)).status).toBe('succeeded');
  });

  it('runs its schedule, which passes against the stored baseline', async () => {
    const { id } = await cluster.api.post<Regression>('/v1/schedules/nightly/trigger');
    const run = () => cluster.api.get<Regression>(`/v1/regressions/${id}`);
    await expect.poll(async () => (await run()).verdict, patiently).not.toBe('running');
    const ended = await run();
    expect(ended.verdict, JSON.stringify(ended)).toBe('passed');
  });
});
