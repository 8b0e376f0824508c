import { z } from 'zod';
import type { JsonObject } from '../../common/json.ts';
import type { NamedFile } from '../sweep/upload.ts';
import { searchStrategies, type SearchStrategy } from './problem.ts';

export const MOST_POINTS = 100_000;
const MOST_LEARNED_POINTS = 10_000;

export const searchSchema = z
  .strictObject({
    strategy: z
      .enum(['grid', ...searchStrategies])
      .default('grid')
      .describe('How points are chosen: all of them, at random, by evolution, or by a model'),
    budget: z
      .int()
      .min(1)
      .max(MOST_POINTS)
      .optional()
      .describe('How many points a search evaluates'),
    seed: z
      .int()
      .min(0)
      .max(2 ** 32 - 1)
      .optional()
      .describe('Seeds the choice of points (default: 1)'),
    parallel: z
      .int()
      .min(1)
      .max(200)
      .optional()
      .describe(
        'For nsga2 and surrogate: points in flight (default: as many as keep workers busy)',
      ),
  })
  .superRefine(({ strategy, budget, seed, parallel }, context) => {
    const refuse = (key: string, message: string) =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (strategy === 'grid') {
      const stray = budget !== undefined ? 'budget' : seed !== undefined && 'seed';
      if (stray) refuse(stray, 'needs the strategy random, nsga2 or surrogate: a grid takes all');
    } else if (budget === undefined) {
      refuse('budget', `must say how many points ${strategy} may evaluate`);
    } else if (learns({ strategy }) && budget > MOST_LEARNED_POINTS) {
      refuse('budget', `must be at most ${MOST_LEARNED_POINTS} for ${strategy}`);
    }
    if (parallel !== undefined && !learns({ strategy })) {
      refuse('parallel', 'is for nsga2 and surrogate, which wait for results');
    }
  });

/** A search with its defaults resolved. A grid is none. */
export interface Search {
  strategy: SearchStrategy;
  budget: number;
  seed: number;
  parallel?: number;
}

export function searchOf(written: z.output<typeof searchSchema> | undefined): Search | null {
  if (!written || written.strategy === 'grid') return null;
  const { strategy, budget, seed = 1, parallel } = written;
  return { strategy, budget: budget!, seed, parallel };
}

/** Whether it chooses points by the results so far, and so cannot list them beforehand. */
export function learns(search: { strategy: string } | null | undefined): boolean {
  return search?.strategy === 'nsga2' || search?.strategy === 'surrogate';
}

/** What such a search keeps from its submission, so that a later upload cannot change its points. */
export interface Pins {
  /** The uploads that its file names, by `kind name`. */
  uploads: Record<string, NamedFile | undefined>;
  /** The workload of all its points. */
  workload: JsonObject;
}
