import { readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import type { Design } from '../api/schemas/resources.ts';
import { type Api, ApiError } from './client/api.ts';
import { remoteApi } from './client/cluster.ts';
import { UsageError } from './terminal.ts';

/** Loads the files of `--designs` and `RIDGELINE_DESIGNS`, here and in a stack that starts from here. */
export async function loadOwnDesigns(designs: string[] = []): Promise<void> {
  const paths = [...(process.env.RIDGELINE_DESIGNS ?? '').split(delimiter), ...designs];
  const files = [...new Set(paths.filter(Boolean).flatMap((path) => designFilesAt(resolve(path))))];
  if (files.length === 0) return;
  process.env.RIDGELINE_DESIGNS = files.join(delimiter);
  await (await import('../designs/registry.ts')).loadDesigns(files);
}

function designFilesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`Cannot load designs from ${path}: there is no such file`);
  if (!stats.isDirectory()) return [path];
  const files = readdirSync(path)
    .filter((name) => /^[^.].*(?<!\.(d|test|spec))\.m?[jt]s$/.test(name))
    .sort()
    .map((name) => join(path, name))
    .filter((file) => /\bdefineDesign\s*\(/.test(readFileSync(file, 'utf8')));
  if (files.length === 0) throw new UsageError(`No file in ${path} calls defineDesign`);
  return files;
}

/** A stack that was up already runs the files that it was given, and code is never sent to it. */
export async function requireSameDesign(api: Api, name: string, version: string): Promise<void> {
  const theirs = await api.get<Design>(`/v1/designs/${name}`).catch((error: unknown) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });
  if (theirs?.version === version) return;
  const fault = theirs ? `has another version of the design ${name}` : `lacks the design ${name}`;
  throw new UsageError(
    remoteApi()
      ? `The cluster ${fault}. Its operator loads files with --designs on serve and worker.`
      : `The stack that is running ${fault}. Start it again with this --designs, ` +
          'or use another RIDGELINE_HOME.',
  );
}
