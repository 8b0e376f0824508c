import { type Random, seededRandom } from '../../common/random.ts';
import type { Strategy } from './context.ts';
import { nsga2 } from './nsga2.ts';
import type { Genome, SearchState, SearchStrategy } from './problem.ts';
import { scaleOf } from './scale.ts';
import { surrogate } from './surrogate/surrogate.ts';
import { Untried } from './untried.ts';

const strategies: Record<SearchStrategy, Strategy> = { random: () => [], nsga2, surrogate };

/** Uniform draws start from a new seed after so many points, which bounds what a call replays. */
const POINTS_PER_STREAM = 512;

/**
 * The next `count` points to try: allowed, distinct, and neither observed nor in flight. There are
 * fewer only if the space is exhausted. Equal states give equal answers.
 */
export function propose({ count, ...state }: SearchState & { count: number }): Genome[] {
  const { strategy, seed, budget, dimensions, observations, pending } = state;
  const untried = new Untried(state);
  const isFull = () => untried.pending.length >= pending.length + count;
  if (isFull()) return [];

  const random = stream(seed, -1 - untried.triedCount);
  const scales = dimensions.map(scaleOf);
  const offers = strategies[strategy]({ budget, scales, observations, untried, random });
  for (const source of [offers, uniformDraws(untried, seed)]) {
    for (const genome of source) {
      untried.take(genome);
      if (isFull()) return untried.pending.slice(pending.length);
    }
  }
  return untried.pending.slice(pending.length);
}

/** One sequence for a seed, however it is cut into batches: each call skips what earlier ones took. */
function* uniformDraws(untried: Untried, seed: number): Generator<Genome> {
  const currentStream = () => Math.floor(untried.triedCount / POINTS_PER_STREAM);
  while (true) {
    const number = currentStream();
    const draws = untried.draws(stream(seed, number));
    while (currentStream() === number) {
      const genome = draws.next().value;
      if (!genome) return;
      yield genome;
    }
  }
}

/** The seed is scrambled first, or seed 1's second stream would be seed 2's first. */
function stream(seed: number, number: number): Random {
  return seededRandom(seededRandom(seed)() * 2 ** 32 + number);
}
