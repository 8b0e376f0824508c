import { digestOf } from '../../common/digest.ts';
import { type PointCounts, countPoints, growSweep } from '../../db/sweeps/add-points.ts';
import { stopSweep } from '../../db/sweeps/lifecycle.ts';
import { listPoints, type NewPoint, toPoint } from '../../db/sweeps/points.ts';
import type { SweepRow } from '../../db/schema.ts';
import { findSweep, runOf } from '../../db/sweeps/sweeps.ts';
import { comparableGroups, paretoFront } from '../../explore/pareto/front.ts';
import { parseObjectives } from '../../explore/sweep/goals.ts';
import { InputError } from '../../common/input-error.ts';
import { learns } from '../../explore/search/settings.ts';
import { pointsWanted } from '../../explore/search/steering.ts';
import type { SweepRun } from '../../explore/point/step.ts';
import { cutShort, note } from '../../explore/sweep/warning.ts';
import { choosePoints } from './search.ts';
import type { Services } from '../services.ts';

export interface SearchProgress {
  /** Whether it has added points just now. */
  hasChosen: boolean;
}

/**
 * Adds the points that a sweep could not list at submission: those of its search, and when all have
 * ended, its promoted front. Returns something for as long as a search has points to choose.
 */
export async function addDuePoints(
  services: Services,
  run: SweepRun,
): Promise<SearchProgress | undefined> {
  const { db } = services;
  const sweep = await findSweep(db, run.sweepId);
  if (!sweep?.grows || sweep.run !== run.run || sweep.status !== 'running') return undefined;
  const counts = await countPoints(db, sweep.id);
  // After a rerun of only some points, the rest of a cancelled sweep stays cancelled.
  if (counts.cancelled > 0) return undefined;

  if (learns(sweep.search) && counts.chosen < sweep.search!.budget) {
    const progress = await continueSearch(services, sweep, counts);
    if (progress) return progress;
  }
  if (counts.open === 0) {
    const points = sweep.promote ? await promotedFront(services, sweep) : [];
    await growSweep(db, run, { after: counts.total, points, grows: false });
  }
  return undefined;
}

async function continueSearch(
  services: Services,
  sweep: SweepRow,
  counts: PointCounts,
): Promise<SearchProgress | undefined> {
  const wanted = pointsWanted(sweep.search!, counts);
  if (wanted === 0) return { hasChosen: false };
  try {
    const { points, warning } = await choosePoints(services, sweep, wanted);
    if (points.length === 0) return undefined;
    const grows = counts.chosen + points.length < sweep.search!.budget || sweep.promote !== null;
    await growSweep(services.db, runOf(sweep), {
      after: counts.total,
      points,
      grows,
      warning: note(warning),
    });
    return { hasChosen: true };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warning = cutShort(
      `The search stopped, since a worker cannot read its sweep (${error.message}).`,
    );
    await stopSweep(services.db, runOf(sweep), { status: 'failed', warning });
    return { hasChosen: false };
  }
}

/** The fronts at depth `synth`, taken deeper, but for the points that the sweep has already. */
async function promotedFront({ db }: Services, sweep: SweepRow): Promise<NewPoint[]> {
  const rows = await listPoints(db, sweep.id);
  const present = new Set(rows.map(({ configurationDigest }) => configurationDigest));
  const query = {
    objectives: parseObjectives(sweep.objectives),
    where: sweep.conditions,
    tolerances: {},
  };
  const synthesised = rows.filter(({ flow }) => flow.depth === 'synth').map(toPoint);
  return comparableGroups(synthesised)
    .flatMap(({ points }) => paretoFront(points, query).items)
    .map(({ parameters, workload, flow }) => ({
      configuration: {
        design: sweep.design,
        parameters,
        workload,
        flow: { ...flow, depth: sweep.promote! },
      },
    }))
    .filter(({ configuration }) => !present.has(digestOf(configuration)));
}
