import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bundle } from '../planning/bundle.ts';
import type { JobRequest } from '../jobs/job.ts';
import type { ToolRun } from '../../flow/tool-run.ts';

/** In each run's folder, this file says how the run is started. */
export const DESCRIPTION_FILE = 'run.json';
export const JOB_FILE = 'job.mjs';

export type JobDescription = Omit<JobRequest, 'files'> & {
  /** The names of the workload's files, by role. */
  files: Record<string, string>;
  /** The JSON files that hold the large parts of `input`, by key. */
  inputFiles: Record<string, string>;
};
export type RunDescription = ToolRun | JobDescription;

type Files = Record<string, Uint8Array | string>;

/** Larger files would exceed the artifact store, and must not fail a step that could succeed. */
const MOST_FILE_BYTES = 190 * 2 ** 20;
const MOST_INLINE_CHARACTERS = 10_000;

export function filesOfJob({ code }: Bundle, { files, input, ...request }: JobRequest): Files {
  const names = Object.keys(files).map((role) => [role, `workload/${role}`] as const);
  // A library's tables are the same for many points, and as a file of their own are stored once.
  const large = Object.entries(input)
    .map(([key, value]) => ({
      key,
      name: `input/${key}.json`,
      text: JSON.stringify(value ?? null),
    }))
    .filter(({ text }) => text.length > MOST_INLINE_CHARACTERS);
  const inputFiles = Object.fromEntries(large.map(({ key, name }) => [key, name]));
  const small = Object.fromEntries(
    Object.entries(input).filter(([key]) => !Object.hasOwn(inputFiles, key)),
  );
  return {
    ...Object.fromEntries(large.map(({ name, text }) => [name, kept(text)])),
    ...Object.fromEntries(names.map(([role, name]) => [name, kept(files[role]!)])),
    [JOB_FILE]: code,
    [DESCRIPTION_FILE]: describe({
      ...request,
      input: small,
      inputFiles,
      files: Object.fromEntries(names),
    }),
  };
}

/** A tool sees nothing but its folder, so the folder as it stands is all its input. */
export async function filesOfTool(
  { tool, version, script, threads }: ToolRun,
  folder: string,
): Promise<Files> {
  const files: Files = {};
  for (const name of await readdir(folder, { recursive: true })) {
    const path = join(folder, name);
    const stats = await lstat(path);
    if (stats.isFile())
      files[name] = stats.size > MOST_FILE_BYTES ? LEFT_OUT : await readFile(path);
  }
  return { ...files, [DESCRIPTION_FILE]: describe({ tool, version, script, threads }) };
}

const LEFT_OUT = `This file was not kept, because it is over ${MOST_FILE_BYTES / 2 ** 20} MiB.\n`;

function kept(content: Uint8Array | string): Uint8Array | string {
  return content.length > MOST_FILE_BYTES ? LEFT_OUT : content;
}

function describe(run: RunDescription): string {
  return JSON.stringify(run);
}
