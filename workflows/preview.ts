import type { SweepFile } from '../explore/sweep/sweep.ts';
import { control } from './activities.ts';

/** Counts a sweep's cached steps. Only workers know the code and tools that make up a key. */
export function preview(file: SweepFile): Promise<number> {
  return control.countCachedSteps(file);
}
