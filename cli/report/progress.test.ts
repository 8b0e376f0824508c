import { expect, it } from 'vitest';
import type { Sweep } from '../../api/schemas/resources.ts';
import { describeProgress } from './progress.ts';

const search = {
  status: 'running',
  counts: { total: 12, pending: 1, running: 2, succeeded: 6, failed: 0, pruned: 3, cancelled: 0 },
  steps: { total: 60, finished: 50, cached: 5 },
  search: { strategy: 'nsga2', budget: 40, seed: 1 },
  growing: true,
  waiting: null,
} as Sweep;

it.each([
  [{ remaining_s: 23, at_least: false }, 'about 25s left'],
  [{ remaining_s: 170, at_least: false }, 'about 3m left'],
  [{ remaining_s: 170, at_least: true }, 'at least 2m left'],
  [{ remaining_s: 8100, at_least: true }, 'at least 2h10m left'],
  [{ remaining_s: 3, at_least: true }, 'time left unknown'],
  [undefined, 'time left unknown'],
])("words %j, against a search's budget", (estimate, words) => {
  expect(describeProgress(search, estimate)).toBe(
    `9/40 points, ${words}, 3 pruned, 50/60 steps (5 cached)`,
  );
});

it('promises no time while the sweep is held up', () => {
  const held = { ...search, growing: false, waiting: 'The disk is full' };
  expect(describeProgress(held, { remaining_s: 5, at_least: false })).toMatch(
    /^9\/12 points, waiting,/,
  );
});
