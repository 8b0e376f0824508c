import { dirname } from 'node:path';
import type { Sweep } from '../../api/schemas.ts';
import { families } from '../../designs/registry.ts';
import { documentLimits } from '../../explore/document.ts';
import { expandSweep } from '../../explore/space.ts';
import { parseSweepText, type SweepFile } from '../../explore/sweep.ts';
import { readInput } from '../input.ts';
import type { Api, Query } from './api.ts';
import { remoteApi } from './cluster.ts';
import { type LocalFile, readLocalFiles, uploadLocalFiles } from './uploads.ts';

export interface LoadedSweep {
  path: string;
  sweep: SweepFile;
  /** What it names by path. */
  files: LocalFile[];
  /** Whether any point goes through Yosys and OpenROAD. */
  needsEda: boolean;
}

/** Reads and checks a sweep file (`-` is stdin), so that a bad one starts no server. */
export function loadSweep(path: string): Promise<LoadedSweep> {
  return readInput(path, documentLimits.bytes, async (bytes) => {
    const { sweep, files } = await readLocalFiles(parseSweepText(bytes), dirname(path));
    // A cluster may know designs and PDKs that this checkout does not, so it is the judge.
    if (remoteApi()) return { path, sweep, files, needsEda: true };
    const { configurations } = expandSweep(sweep, families);
    return {
      path,
      sweep,
      files,
      needsEda: configurations.some(({ flow }) => flow.depth !== 'none'),
    };
  });
}

export async function submitSweep<Result = Pick<Sweep, 'id' | 'status'>>(
  api: Api,
  { sweep, files }: LoadedSweep,
  query?: Query,
): Promise<Result> {
  await uploadLocalFiles(api, files);
  return api.post('/v1/sweeps', sweep, query);
}
