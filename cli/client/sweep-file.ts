import { createReadStream } from 'node:fs';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Sweep } from '../../api/schemas.ts';
import { families } from '../../designs/registry.ts';
import { documentLimits } from '../../explore/document.ts';
import { InputError } from '../../explore/input-error.ts';
import { expandSweep } from '../../explore/space.ts';
import { parseSweepText, type SweepFile } from '../../explore/sweep.ts';
import { UsageError } from '../terminal.ts';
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

const READ_ERRORS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Reads and checks a sweep file (`-` is stdin), so that a bad one starts no server. */
export async function loadSweep(path: string): Promise<LoadedSweep> {
  // One byte past the limit is enough to refuse it.
  const source =
    path === '-' ? process.stdin : createReadStream(path, { end: documentLimits.bytes });
  const bytes = await buffer(source).catch((error: unknown) => {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot read ${path}: ${READ_ERRORS[code] ?? message}`);
  });
  try {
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
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new UsageError(`${path} is refused:\n${error.message.replace(/^/gm, '  ')}`);
  }
}

export async function submitSweep<Result = Pick<Sweep, 'id' | 'status'>>(
  api: Api,
  { sweep, files }: LoadedSweep,
  query?: Query,
): Promise<Result> {
  await uploadLocalFiles(api, files);
  return api.post('/v1/sweeps', sweep, query);
}
