import { type CacheHit, recordCacheHits } from '../../db/results/attempts.ts';
import type { Database } from '../../db/database.ts';
import type { OpenPoint } from '../../db/sweeps/open-points.ts';
import { storeSummaries } from '../../db/sweeps/points.ts';
import { findResults } from '../../db/results/results.ts';
import type { Configuration } from '../../explore/sweep/family.ts';
import type { StepName } from '../../explore/sweep/flow.ts';
import { type PointProgress, readySteps } from '../../explore/point/point.ts';
import type { KeyMaker } from './keys.ts';

export interface ReadyStep {
  step: StepName;
  /** Null if it is running already, or if only running it will tell why it has no key. */
  key: string | null;
}

export interface PointWork {
  pointId: string;
  ready: ReadyStep[];
}

type Plannable = Configuration & PointProgress & { id: string };

/**
 * Takes points as far as the cache goes, writing what it finds into their `states`. A step's key
 * needs the outputs before it, so this goes in waves, with one query for each.
 */
export async function followCache(
  db: Database,
  keyOf: KeyMaker,
  scope: string,
  points: Plannable[],
): Promise<{ hits: CacheHit[]; work: PointWork[] }> {
  const hits: CacheHit[] = [];
  const misses = new Map(points.map((point): [Plannable, ReadyStep[]] => [point, []]));

  for (let moving = points; moving.length > 0;) {
    const unseen = moving.flatMap((point) =>
      readySteps(point)
        .filter(({ name }) => !misses.get(point)!.some(({ step }) => step === name))
        .map((planned) => ({ point, planned })),
    );
    const wave = await Promise.all(
      unseen.map(async ({ point, planned }) => {
        const keyed =
          !point.states[planned.name] && (await keyOf(point, planned).catch(() => null));
        return { point, step: planned.name, key: keyed ? keyed.key : null };
      }),
    );
    const found = await findResults(db, scope, [...new Set(wave.flatMap(({ key }) => key ?? []))]);

    const moved = new Set<Plannable>();
    for (const { point, step, key } of wave) {
      const result = key === null ? undefined : found.get(key);
      if (result) {
        point.states[step] = { status: 'succeeded', cached: true, output: result.output };
        hits.push({ pointId: point.id, step, result });
        moved.add(point);
      } else {
        misses.get(point)!.push({ step, key });
      }
    }
    moving = [...moved];
  }

  const work = [...misses].map(([point, ready]) => ({ pointId: point.id, ready }));
  return { hits, work: work.filter(({ ready }) => ready.length > 0) };
}

/** Records all that the cache holds for locked points of one sweep, and returns what is left. */
export async function takeFromCache(
  tx: Database,
  keyOf: KeyMaker,
  points: OpenPoint[],
): Promise<PointWork[]> {
  if (!points[0]) return [];
  const { hits, work } = await followCache(tx, keyOf, points[0].scope, points);
  await recordCacheHits(tx, hits);
  return work;
}

/** The same, and brings the points' summaries up to date. */
export async function advance(
  tx: Database,
  keyOf: KeyMaker,
  points: OpenPoint[],
): Promise<PointWork[]> {
  const work = await takeFromCache(tx, keyOf, points);
  await storeSummaries(tx, points);
  return work;
}
