import { spaceOf } from '../../designs/registry.ts';
import type { Space } from '../../explore/sweep/space.ts';
import type { SweepFile } from '../../explore/sweep/sweep.ts';
import type { Database } from '../database.ts';
import { uploadFinder } from '../results/uploads.ts';

/** Checks a sweep as far as that is possible before it runs. Throws `InputError`. */
export function admit(db: Database, file: SweepFile): Promise<Space> {
  return spaceOf(file, uploadFinder(db));
}
