// How many points each strategy evaluates until it has 99% of the table's hypervolume.
import Table from 'cli-table3';
import { Command } from 'commander';
import { type Costs, covers, extentOf } from '../../explore/pareto/costs.ts';
import { nonDominated } from '../../explore/pareto/dominance.ts';
import { hypervolume } from '../../explore/pareto/hypervolume.ts';
import { populationSize } from '../../explore/search/nsga2.ts';
import { type Observation, searchStrategies } from '../../explore/search/problem.ts';
import { searchOf } from '../../testing/search.ts';
import { type OptunaPlan, startOptuna } from './optuna.ts';
import { readTable } from './table.ts';

const SEEDS = 20;
const SHARE = 0.99;
/** On linear scales from the true front's best cost, 0, to its worst, 1. */
const REFERENCE = 1.1;

const options = new Command('bench:search')
  .option('--only <pattern>', 'run the strategies whose names match', '')
  .option('--in-flight <counts...>', 'the numbers of points in flight', ['1', '8'])
  .parse()
  .opts<{ only: string; inFlight: string[] }>();
const isWanted = (name: string) => new RegExp(options.only).test(name);

const { landscape, rows } = readTable();
const front = nonDominated(rows).map((index) => rows[index]!);
const { best, worst } = extentOf(front);
const volumeOf = (points: Costs[]) =>
  hypervolume(
    points.map((costs) => costs.map((cost, at) => (cost - best[at]!) / (worst[at]! - best[at]!))),
    best.map(() => REFERENCE),
  );
const target = SHARE * volumeOf(front);

type Search = Iterable<Observation> | AsyncIterable<Observation>;

/** A search that ends short of the target counts as if its next point had reached it. */
async function effortOf(search: Search): Promise<{ points: number; isReached: boolean }> {
  const found: Costs[] = [];
  let points = 0;
  for await (const observation of search) {
    const costs = observation.costs as Costs;
    points++;
    if (found.some((other) => covers(other, costs))) continue;
    found.push(costs);
    if (volumeOf(found) >= target) return { points, isReached: true };
  }
  return { points: points + 1, isReached: false };
}

async function summaryOf(search: (seed: number) => Search): Promise<string[]> {
  const efforts = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const effort = await effortOf(search(seed));
    process.stderr.write(`${effort.isReached ? '' : '≥'}${effort.points} `);
    efforts.push(effort);
  }
  const sorted = efforts.map(({ points }) => points).sort((a, b) => a - b);
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((share) => {
    const place = share * (SEEDS - 1);
    const [below, above] = [sorted[Math.floor(place)]!, sorted[Math.ceil(place)]!];
    return Math.round(below + (place % 1) * (above - below));
  });
  const reached = efforts.filter(({ isReached }) => isReached).length;
  return [`${median!}`, `${lower!}-${upper!}`, `${sorted.at(-1)!}`, `${reached}/${SEEDS}`];
}

// Our strategies are told of a budget of a quarter of the table, and go on if that is not enough.
const budget = Math.floor(rows.length / 4);
const population = populationSize(budget);
const tpe = { sampler: 'TPESampler', mostTrials: 300 } as const;
const nsga2 = { sampler: 'NSGAIISampler', mostTrials: 1000 } as const;
const peers: Record<string, Omit<OptunaPlan, 'inFlight'>> = {
  'Optuna TPE': { ...tpe, options: {} },
  'Optuna TPE, multivariate': { ...tpe, options: { multivariate: true } },
  'Optuna NSGA-II': { ...nsga2, options: {} },
  [`Optuna NSGA-II, population ${population}`]: {
    ...nsga2,
    options: { population_size: population },
  },
};

const table = new Table({
  head: ['strategy', 'in flight', 'median', 'quartiles', 'most', 'reached'],
  style: { head: [], border: [], compact: true },
});
async function compare(name: string, search: (seed: number, inFlight: number) => Search) {
  for (const inFlight of options.inFlight.map(Number)) {
    process.stderr.write(`${name}, ${inFlight} in flight: `);
    const row = [name, inFlight, ...(await summaryOf((seed) => search(seed, inFlight)))];
    process.stderr.write('\n');
    table.push(row);
  }
}

for (const strategy of searchStrategies.filter(isWanted)) {
  await compare(strategy, (seed, inFlight) =>
    searchOf(landscape, { strategy, seed, budget, inFlight, limit: Infinity }),
  );
}
for (const [name, plan] of Object.entries(peers).filter(([name]) => isWanted(name))) {
  const optuna = await startOptuna();
  await compare(name, (seed, inFlight) =>
    optuna.searchOf(landscape, { ...plan, inFlight, options: { ...plan.options, seed } }),
  ).finally(optuna.stop);
}
console.log(`${rows.length} points, ${front.length} on the front\n${table.toString()}`);
