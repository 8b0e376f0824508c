import { expect, it } from 'vitest';
import { estimateRemaining, type TimedAttempt, type WorkSoFar } from './estimate.ts';
import type { StepName } from './flow.ts';
import type { Point } from '../point/point.ts';

type Status = Point['steps'][number]['status'];

const points = (count: number, simulate: Status, synthesize: Status) => ({
  points: count,
  steps: [
    { name: 'simulate' as const, status: simulate, cached: false },
    { name: 'synthesize' as const, status: synthesize, cached: false },
  ],
});

/** `rounds` of `slots` attempts side by side, the last of which ended `ago` seconds ago. */
const ran = (step: StepName, { seconds = 1, rounds = 1, slots = 1, ago = 0 }): TimedAttempt[] =>
  Array.from({ length: rounds * slots }, (_, index) => {
    const ended = ago + Math.floor(index / slots) * seconds;
    return { step, began: ended + seconds, ended, cached: false };
  });

const estimate = (work: Partial<WorkSoFar>) =>
  estimateRemaining({ tallies: [], attempts: [], ...work });

// Two slots have taken two minutes over four of ten points, and so need three for the other six.
const tallies = [points(4, 'succeeded', 'succeeded'), points(6, 'succeeded', 'pending')];
const syntheses = (ago = 0) => ran('synthesize', { seconds: 60, rounds: 2, slots: 2, ago });

it('goes by the steps that are left, not by the cheap ones that are done', () => {
  const attempts = [...syntheses(), ...ran('simulate', { rounds: 10, ago: 110 })];
  expect(estimate({ tallies, attempts })).toEqual({ remaining_s: 180, at_least: false });
});

it('is not misled by cached points, nor by a night without workers', () => {
  const cached = points(1000, 'succeeded', 'succeeded');
  expect(estimate({ tallies: [...tallies, cached], attempts: syntheses() }).remaining_s).toBe(180);
  expect(estimate({ tallies, attempts: syntheses(30_000) }).remaining_s).toBe(180);
});

it('expects points to go on sharing steps', () => {
  const hits = ran('synthesize', { seconds: 0, rounds: 8 }).map((it) => ({ ...it, cached: true }));
  const shared = [points(12, 'succeeded', 'succeeded'), points(18, 'succeeded', 'pending')];
  expect(estimate({ tallies: shared, attempts: [...hits, ...syntheses()] }).remaining_s).toBe(180);
});

it("counts the rest of a search's budget, less what will be pruned", () => {
  const attempts = syntheses();
  expect(estimate({ tallies, attempts, budget: 20 }).remaining_s).toBe(480);
  const halfPruned = [points(4, 'succeeded', 'succeeded'), points(5, 'succeeded', 'skipped')];
  expect(estimate({ tallies: halfPruned, attempts, budget: 29 }).remaining_s).toBe(300);
});

it('says when it does not know', () => {
  const unknown = { remaining_s: null, at_least: true };
  expect(estimate({ tallies })).toEqual(unknown);
  expect(estimate({ tallies, attempts: syntheses(), awaitsPromotion: true }).at_least).toBe(true);
  const early = [points(2, 'succeeded', 'pending'), points(8, 'pending', 'pending')];
  const attempts = ran('simulate', { seconds: 5, rounds: 2 });
  expect(estimate({ tallies: early, attempts })).toEqual({ remaining_s: 40, at_least: true });

  const overdue = { step: 'synthesize', began: 600, ended: null, cached: false } as const;
  const last = [points(4, 'succeeded', 'succeeded'), points(1, 'succeeded', 'running')];
  expect(estimate({ tallies: last, attempts: [overdue, ...syntheses(600)] })).toEqual(unknown);
});
