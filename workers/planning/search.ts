import { setImmediate as yieldToHeartbeats } from 'node:timers/promises';
import { inChunks } from '../../db/database.ts';
import { digestOf } from '../../common/digest.ts';
import {
  chosenPoints,
  findSearch,
  measuredConfigurations,
  storePriors,
} from '../../db/sweeps/add-points.ts';
import type { NewPoint } from '../../db/sweeps/points.ts';
import { SHARED_SCOPE } from '../../db/results/results.ts';
import type { SweepRow } from '../../db/schema.ts';
import { reopenSearch, type SearchSpace } from '../../designs/admission.ts';
import { families } from '../../designs/registry.ts';
import { parseObjectives } from '../../explore/sweep/goals.ts';
import type { JsonObject } from '../../common/json.ts';
import { summarisePoint } from '../../explore/point/point.ts';
import type { Genome } from '../../explore/search/problem.ts';
import {
  nextPoints,
  openingPoints,
  type SearchHistory,
  type Trial,
} from '../../explore/search/steering.ts';
import { followCache } from './planner.ts';
import type { Services } from '../services.ts';

const MOST_STORED_POINTS_READ = 100_000;
const MOST_PRIORS = 5000;

interface Choice {
  points: NewPoint[];
  warning?: string;
}

/** Chooses a search's next points from what the database holds, so any worker can, at any time. */
export async function choosePoints(
  services: Services,
  sweep: SweepRow,
  count: number,
): Promise<Choice> {
  const { db } = services;
  const stored = (await findSearch(db, sweep.id))!;
  const space = await reopenSearch(families, sweep.file, stored.pins);
  const priors = stored.priors ?? (await findPriors(services, sweep, space, stored.pins.workload));
  if (!stored.priors) await storePriors(db, sweep.id, priors);

  const chosen = await chosenPoints(db, sweep.id);
  const isOpen = ({ status }: { status: string }) => status === 'pending' || status === 'running';
  const history: SearchHistory = {
    search: sweep.search!,
    dimensions: space.combinations.swept.map(({ values }) => values),
    identify: (genome) => identityAt(space, genome),
    objectives: parseObjectives(sweep.objectives),
    constraints: sweep.conditions,
    priors,
    pending: chosen.filter(isOpen).map(({ genome }) => genome!),
    trials: chosen
      .filter((point) => !isOpen(point))
      .map(({ genome, identity, status, metrics }) => ({
        genome: genome!,
        identity,
        metrics: status === 'failed' ? {} : metrics,
      })),
  };

  const pointsAt = (genomes: Genome[]) =>
    genomes.map((genome) => ({ configuration: space.pointAt(genome)!, genome }));
  const opening = chosen.length === 0 ? openingPoints(history) : undefined;
  const warning = opening?.leftOut
    ? `This search leaves out ${opening.leftOut} of the best points that earlier sweeps found, to ` +
      'keep half its budget for new ones. A Pareto query over the whole design has them all.'
    : undefined;
  if (opening?.genomes.length) {
    return { points: pointsAt(opening.genomes), warning };
  }
  return { points: pointsAt(nextPoints(history, count)), warning };
}

function identityAt({ pointAt }: SearchSpace, genome: Genome): string | undefined {
  const point = pointAt(genome);
  return point && digestOf(point);
}

/** Stored points of the space, with their figures from the cache: so none is of outdated code. */
async function findPriors(
  { db, keyOf }: Services,
  { design, conditions }: SweepRow,
  space: SearchSpace,
  workload: JsonObject,
): Promise<Trial[]> {
  const limit = MOST_STORED_POINTS_READ;
  const measured = await measuredConfigurations(db, { design, workload, limit });
  const priors: Trial[] = [];
  for (const chunk of inChunks(measured, 500)) {
    const inSpace = chunk.flatMap(({ identity, parameters, flow }) => {
      const genome = space.combinations.genomeLike({ parameters, workload, flow });
      if (identityAt(space, genome) !== identity) return [];
      return { id: identity, genome, design, parameters, workload, flow, conditions, states: {} };
    });
    await followCache(db, keyOf, SHARED_SCOPE, inSpace);
    for (const point of inSpace) {
      const { status, metrics } = summarisePoint(point);
      if (status !== 'succeeded' && status !== 'pruned') continue;
      priors.push({ genome: point.genome, identity: point.id, metrics });
    }
    if (priors.length >= MOST_PRIORS) break;
    await yieldToHeartbeats();
  }
  return priors.slice(0, MOST_PRIORS);
}
