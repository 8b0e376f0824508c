import type { Random } from '../../common/random.ts';
import type { Genome, Observation } from './problem.ts';
import type { Scale } from './scale.ts';
import type { Untried } from './untried.ts';

export interface Context {
  budget: number;
  scales: Scale[];
  observations: readonly Observation[];
  untried: Untried;
  random: Random;
}

/**
 * Offers untried genomes, best first. Each is taken before the next is asked for. A strategy that
 * has no more to offer just ends, and uniform draws fill the batch.
 */
export type Strategy = (context: Context) => Iterable<Genome>;
