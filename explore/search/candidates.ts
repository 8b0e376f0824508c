import type { Combinations } from '../sweep/combinations.ts';
import { type Condition, settingsHold } from '../sweep/conditions.ts';
import type { Configuration } from '../sweep/family.ts';
import { InputError } from '../../common/input-error.ts';
import { canonicalJson } from '../../common/json.ts';
import type { Genome } from './problem.ts';
import { propose } from './propose.ts';

/** A space that yields no point in so many draws is taken for a mistake. */
const MOST_MISSES_AT_FIRST = 5000;
const DRAWS_PER_STAGE = 2000;

/**
 * The point that a search may try for a genome, if there is one. A search cannot list its space
 * beforehand, so it passes over what the family refuses, where a grid reports it.
 */
export function candidateAt(
  at: (genome: Genome) => Configuration | undefined,
  constraints: readonly Condition[],
  genome: Genome,
): Configuration | InputError | undefined {
  try {
    const point = at(genome);
    return point && settingsHold(constraints, point) ? point : undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Up to `count` distinct points, drawn uniformly. Throws `InputError` if it finds none. */
export function* drawPoints(
  combinations: Combinations,
  constraints: readonly Condition[],
  seed: number,
  count: number,
): Generator<void, Configuration[]> {
  const found = new Map<string, { point: Configuration; identity: string }>();
  let misses = 0;
  let refusal: InputError | undefined;
  const noPoints = () =>
    refusal ?? InputError.at('exclude', 'and the constraints leave the search no point to try');

  function identify(genome: Genome): string | undefined {
    const name = genome.join();
    if (found.has(name)) return found.get(name)!.identity;
    const point = candidateAt((chosen) => combinations.at(chosen), constraints, genome);
    if (point instanceof InputError || !point) {
      refusal ??= point;
      if (found.size === 0 && ++misses === MOST_MISSES_AT_FIRST) throw noPoints();
      return undefined;
    }
    found.set(name, { point, identity: canonicalJson(point) });
    return found.get(name)!.identity;
  }

  const dimensions = combinations.swept.map(({ values }) => values);
  const state = { strategy: 'random', seed, budget: count, dimensions, identify } as const;
  let drawn: Genome[] = [];
  while (drawn.length < count) {
    const wanted = Math.min(DRAWS_PER_STAGE, count - drawn.length);
    const more = propose({ ...state, observations: [], pending: drawn, count: wanted });
    drawn = [...drawn, ...more];
    if (more.length < wanted) break;
    yield;
  }
  if (drawn.length === 0) throw noPoints();
  return drawn.map((genome) => found.get(genome.join())!.point);
}

/** Throws `InputError` unless all points compare, as they must for one to be chosen over another. */
export function requireOneGroup({ swept }: Combinations): void {
  const splitting = swept.find(
    ({ section, key }) =>
      section === 'workload' || (section === 'flow' && ['pdk', 'depth', 'glitches'].includes(key)),
  );
  if (!splitting) return;
  throw InputError.at(
    `${splitting.section}.${splitting.key}`,
    'must have one value: this search compares its points, and points compare only within one ' +
      'workload, PDK, depth and method of power',
  );
}
