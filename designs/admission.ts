import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Combinations } from '../explore/sweep/combinations.ts';
import type { Configuration } from '../explore/sweep/family.ts';
import { InputError } from '../common/input-error.ts';
import { candidateAt } from '../explore/search/candidates.ts';
import type { Genome } from '../explore/search/problem.ts';
import { learns, type Pins } from '../explore/search/settings.ts';
import { constraintsOf, expandInStages, familyNamed, type Space } from '../explore/sweep/space.ts';
import { respellSweep, type SweepFile } from '../explore/sweep/sweep.ts';
import type { Family } from './family.ts';
import type { UploadFinder } from '../explore/sweep/upload.ts';
import { bindUploads, fileFinder } from './uploads.ts';

/** Checks a sweep against its family as that is now, and pins its files. Throws `InputError`. */
export async function admitSweep(
  families: readonly Family[],
  file: SweepFile,
  findUpload: UploadFinder,
): Promise<Space> {
  const uploads: Pins['uploads'] = {};
  const pinUpload: UploadFinder = async (kind, name) =>
    (uploads[`${kind} ${name}`] ??= await findUpload(kind, name));

  const { family, sweep } = await tailor(families, file, pinUpload);
  const expansion = expandInStages(sweep, family);
  let stage = expansion.next();
  for (; !stage.done; stage = expansion.next()) await letOthersRun();
  const space = stage.value;
  const configurations = await bindUploads(family, space.configurations, pinUpload);
  const pins = learns(space.search)
    ? { uploads, workload: configurations[0]!.workload }
    : undefined;
  return { ...space, configurations, pins };
}

export interface SearchSpace {
  combinations: Combinations;
  /** The point that the search may try for a genome, if there is one. */
  pointAt: (genome: Genome) => Configuration | undefined;
}

/** The space of a search that was admitted, with the files that it had then. Throws `InputError`. */
export async function reopenSearch(
  families: readonly Family[],
  file: SweepFile,
  { uploads, workload }: Pins,
): Promise<SearchSpace> {
  const findPinned: UploadFinder = (kind, name) => Promise.resolve(uploads[`${kind} ${name}`]);
  const { family, sweep } = await tailor(families, file, findPinned);
  const combinations = new Combinations(sweep, family);
  const constraints = constraintsOf(sweep, family);
  const files = await fileFinder(family, findPinned)(workload);

  function at(genome: Genome): Configuration | undefined {
    const point = combinations.at(genome);
    if (point) family.uploads?.check?.(point.parameters, files);
    return point && { ...point, workload };
  }
  return {
    combinations,
    pointAt(genome) {
      const point = candidateAt(at, constraints, genome);
      return point instanceof InputError ? undefined : point;
    },
  };
}

async function tailor(families: readonly Family[], file: SweepFile, findUpload: UploadFinder) {
  const named = familyNamed(file.design, families);
  const family = (await named.current?.()) ?? named;
  const sweep = respellSweep(file, family);
  return (await family.tailor?.(sweep, findUpload)) ?? { family, sweep };
}
