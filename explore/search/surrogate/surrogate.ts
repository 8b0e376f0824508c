import type { Context } from '../context.ts';
import { Forecast } from './forecast.ts';
import { Kernel, type Site } from './kernel.ts';
import { offspring, populationSize } from '../nsga2.ts';
import { type Genome, hasFailed, type Observation } from '../problem.ts';
import { bestFirst } from '../ranking.ts';
import { mutated, rateOfOneGene } from '../variation.ts';

/** The models place so many points in one call, and heed so many of the latest in flight. */
const MOST_PLACED = 32;
const MOST_EXPECTED = 64;

/** Candidates: uniform draws, children of the best points, then mutants of the best candidates. */
const DRAWS = 200;
const CHILDREN = 150;
const CLIMBS = 10;
const CLIMBERS = 4;
const MUTANTS_PER_CLIMBER = 8;

/** An opening point is the most remote of so many draws. */
const OPENING_DRAWS = 20;

const TRIES_PER_DRAW = 50;

interface Candidate {
  genome: Genome;
  site: Site;
  promise: number;
}

/** Bayesian optimisation: tries next the point that is expected to add most to the front. */
export function* surrogate(context: Context): Generator<Genome> {
  const { budget, scales, observations, untried, random } = context;
  const kernel = new Kernel(scales);
  const varying = scales.filter(({ size }) => size > 1).length;
  const openingSize = Math.max(4, Math.min(varying + 1, budget / 4));
  const informative = observations.filter((observation) => !hasFailed(observation));
  if (informative.length < openingSize) {
    yield* opening(kernel, context);
    return;
  }

  const ranked = bestFirst(observations);
  const population = ranked.slice(0, populationSize(budget));
  const forecast = new Forecast(kernel, ranked, random);
  for (const genome of untried.pending.slice(-MOST_EXPECTED)) {
    forecast.expect(kernel.siteOf(genome));
  }
  const candidates = candidatesFor(forecast, kernel, population, context);
  yield* first(MOST_PLACED, mostPromising(candidates, forecast, context));
  yield* offspring(population, context);
}

/** Points far from one another and from those tried. */
function* opening(kernel: Kernel, { observations, untried, random }: Context): Generator<Genome> {
  const tried = [...observations.map(({ genome }) => genome), ...untried.pending];
  const sites = tried.slice(-MOST_EXPECTED).map((genome) => kernel.siteOf(genome));
  const remoteness = (site: Site) =>
    Math.min(...sites.map((other) => kernel.squaredDistance(site, other, kernel.usualWeights)));

  for (let placed = 0; placed < MOST_PLACED; placed++) {
    const draws = [...draw(OPENING_DRAWS, untried, random)];
    if (draws.length === 0) return;
    const distances = draws.map((genome) => remoteness(kernel.siteOf(genome)));
    const genome = draws[distances.indexOf(Math.max(...distances))]!;
    yield genome;
    sites.push(kernel.siteOf(genome));
  }
}

function candidatesFor(
  forecast: Forecast,
  kernel: Kernel,
  population: Observation[],
  context: Context,
): Candidate[] {
  const { scales, untried, random } = context;
  const found = new Map<number | string, Candidate>();
  const consider = (genome: Genome) => {
    const key = untried.keyOf(genome);
    if (found.has(key) || !untried.has(genome)) return;
    const site = kernel.siteOf(genome);
    found.set(key, { genome, site, promise: forecast.promiseOf(site) });
  };
  const sorted = () => [...found.values()].sort((a, b) => b.promise - a.promise);

  for (const genome of draw(DRAWS, untried, random)) consider(genome);
  for (const genome of first(CHILDREN, offspring(population, context))) consider(genome);
  const rate = rateOfOneGene(scales);
  for (let climb = 0; climb < CLIMBS; climb++) {
    for (const { genome } of sorted().slice(0, CLIMBERS)) {
      for (let mutant = 0; mutant < MUTANTS_PER_CLIMBER; mutant++) {
        consider(mutated(genome, rate, scales, random));
      }
    }
  }
  return sorted();
}

/**
 * Each choice lowers the promise of the candidates near it. Promise hardly ever rises, so the
 * figures in hand are bounds, and only those above the best fresh one are found again.
 */
function* mostPromising(
  candidates: Candidate[],
  forecast: Forecast,
  { untried }: Context,
): Generator<Genome> {
  let left = candidates;
  while (left.length > 0) {
    let best = left[0]!;
    for (const candidate of left) {
      if (candidate !== best && candidate.promise <= best.promise) break;
      candidate.promise = forecast.promiseOf(candidate.site);
      if (candidate.promise > best.promise) best = candidate;
    }
    yield best.genome;
    forecast.expect(best.site);
    left = left.filter(({ genome }) => untried.has(genome)).sort((a, b) => b.promise - a.promise);
  }
}

function draw(count: number, untried: Context['untried'], random: Context['random']) {
  return first(count, untried.draws(random, count * TRIES_PER_DRAW));
}

function* first<Item>(count: number, items: Iterable<Item>): Generator<Item> {
  let taken = 0;
  for (const item of items) {
    yield item;
    if (++taken === count) return;
  }
}
