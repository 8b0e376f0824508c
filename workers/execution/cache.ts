import { holdArtifacts } from '../../db/results/artifacts.ts';
import type { Database } from '../../db/database.ts';
import type { Locks } from '../../db/locks.ts';
import { findResults, type StoredResult, storeResult } from '../../db/results/results.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { isMetricName } from '../../explore/point/metrics.ts';
import type { StepOutput } from '../../explore/point/step.ts';

export interface CacheUse {
  db: Database;
  locks: Locks;
  scope: string;
  /** The log that a new result points to. */
  logId: number;
  signal: AbortSignal;
}

/** The result under a key. Of all who ask at one moment, on any worker, one computes it. */
export function computeOnce(
  { db, locks, scope, logId, signal }: CacheUse,
  key: string,
  compute: () => Promise<StepOutput>,
): Promise<{ result: StoredResult; cached: boolean }> {
  return locks.holding(`${scope} ${key}`, signal, async () => {
    const found = (await findResults(db, scope, [key])).get(key);
    if (found) return { result: found, cached: true };
    const output = checked(await compute());
    return { result: await storeResult(db, { key, scope, output, logId }), cached: false };
  });
}

/**
 * Likewise the result of a part of a step. No attempt refers to it, so `gc` may drop it before the
 * step that found it has stored a result of its own with the same files.
 */
export async function computePartOnce(
  use: CacheUse,
  key: string,
  compute: () => Promise<StepOutput>,
): ReturnType<typeof computeOnce> {
  const found = await computeOnce(use, key, compute);
  if (!found.cached) return found;
  const { artifacts, recording } = found.result.output;
  const needed = Object.values(artifacts);
  const held = await holdArtifacts(use.db, [...needed, ...digestsIn(recording)]);
  if (needed.every((digest) => held.includes(digest))) return found;
  throw new StepFailure('infrastructure', 'a cached result was collected as this step found it');
}

function digestsIn(recording: StepOutput['recording']): string[] {
  const folders = recording ? [recording.player, ...recording.runs.map(({ files }) => files)] : [];
  return folders
    .flatMap((files) => Object.values(files))
    .flatMap((file) => ('digest' in file ? file.digest : []));
}

/** JSON would turn NaN into null without a word, and a figure must be a number or absent. */
function checked(output: StepOutput): StepOutput {
  for (const [name, value] of Object.entries<number | undefined>(output.metrics)) {
    if (!isMetricName(name)) throw new StepFailure('tool', `${name} is not a known metric`);
    if (value !== undefined && !Number.isFinite(value)) {
      throw new StepFailure('tool', `the step measured ${name} as ${value}`);
    }
  }
  return output;
}
