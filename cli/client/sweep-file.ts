import { dirname } from 'node:path';
import type { Sweep } from '../../api/schemas/resources.ts';
import { families } from '../../designs/registry.ts';
import { documentLimits, isWindows1252 } from '../../explore/sweep/document.ts';
import { findFamily } from '../../explore/sweep/family.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import { parseSweepText, respellSweep, type SweepFile } from '../../explore/sweep/sweep.ts';
import { readInput } from '../input.ts';
import { requireSameDesign } from '../own-designs.ts';
import { findOwner } from '../stack/home.ts';
import { note } from '../terminal.ts';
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
    if (isWindows1252(bytes)) note(`${path} is not UTF-8, and is read as Windows-1252.`);
    const written = parseSweepText(bytes, families);
    const family = findFamily(written.design, families);
    const respelled = family ? respellSweep(written, family) : written;
    const { sweep, files } = await readLocalFiles(respelled, dirname(path));
    // A cluster may know PDKs that this process does not, and any stack designs and uploads.
    const isJudgedThere = remoteApi() ?? (family ? 'tailor' in family : await findOwner());
    if (isJudgedThere) return { path, sweep, files, needsEda: true };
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
  loaded: LoadedSweep,
  query?: Query,
): Promise<Result> {
  await prepareCluster(api, loaded);
  return api.post('/v1/sweeps', loaded.sweep, query);
}

/** Makes sure that the cluster has the sweep's design as it is here, and the files that it names. */
export async function prepareCluster(api: Api, { sweep, files }: LoadedSweep): Promise<void> {
  const version = families.find(({ name }) => name === sweep.design)?.version;
  if (version) await requireSameDesign(api, sweep.design, version);
  await uploadLocalFiles(api, files);
}
