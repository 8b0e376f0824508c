import { expandSweep, familyNamed, type Space } from '../explore/space.ts';
import type { SweepFile } from '../explore/sweep.ts';
import type { Family } from './family.ts';
import { floatUnit } from './float-unit/family.ts';
import { systolic } from './systolic/family.ts';
import { topopt } from './topopt/family.ts';
import { bindUploads, type UploadFinder } from './uploads.ts';

export const families: readonly Family[] = [floatUnit, systolic, topopt];

/** A sweep's points, with the uploads that they name pinned as they are now. Throws `InputError`. */
export async function spaceOf(file: SweepFile, findUpload: UploadFinder): Promise<Space> {
  const space = expandSweep(file, families);
  const family = familyNamed(file.design, families);
  return { ...space, configurations: await bindUploads(family, space.configurations, findUpload) };
}

export { builtInFiles, inspectUpload } from './uploads.ts';
