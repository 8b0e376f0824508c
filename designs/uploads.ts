import { fork } from 'node:child_process';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Configuration } from '../explore/sweep/family.ts';
import { InputError, quote } from '../common/input-error.ts';
import { canonicalJson, type JsonObject } from '../common/json.ts';
import { didYouMean } from '../common/keywords.ts';
import type { NamedFile, UploadKind, UploadFinder, Inspection } from '../explore/sweep/upload.ts';
import type { Family } from './family.ts';
import type { InspectionReply } from './inspect.ts';
import { builtInDatasets, builtInModels } from './network/built-in.ts';
import { inspectProgram } from './topopt/upload.ts';

export const builtInFiles: Record<UploadKind, ReadonlyMap<string, { facts: object }>> = {
  model: builtInModels,
  dataset: builtInDatasets,
  program: new Map(),
  source: new Map(),
  vector: new Map(),
};

/** Looks up the files that a workload names, by setting. Throws `InputError`. */
export function fileFinder({ uploads }: Family, findUpload: UploadFinder) {
  // Each name is looked up once, so that an upload at this moment cannot split a sweep.
  const lookUp = remembered(async ([setting, kind, name]: [string, UploadKind, string]) => {
    const builtIn = builtInFiles[kind].get(name);
    const file = builtIn ? { name, facts: builtIn.facts } : await findUpload(kind, name);
    if (file) return file;
    const builtIns = [...builtInFiles[kind].keys()];
    const names = builtIns.join(', ');
    throw InputError.at(
      `workload.${setting}`,
      `must be ${names ? `a built-in ${kind} (${names}), one` : `a ${kind}`} uploaded to /v1/${kind}s, or on the command ` +
        `line the path of a file, relative to the sweep file (got ${quote(name)})${didYouMean(name, builtIns)}`,
    );
  });
  return async (workload: JsonObject) => {
    const files: Record<string, NamedFile> = {};
    for (const [setting, kind] of Object.entries(uploads?.settings ?? {})) {
      const name = workload[setting] as string | undefined;
      if (name !== undefined) files[setting] = await lookUp([setting, kind, name]);
    }
    return files;
  };
}

/** Checks that the points' files fit, and pins the uploads among them. Throws `InputError`. */
export async function bindUploads(
  family: Family,
  configurations: Configuration[],
  findUpload: UploadFinder,
): Promise<Configuration[]> {
  const { uploads } = family;
  if (!uploads) return configurations;
  const filesOf = fileFinder(family, findUpload);
  const bind = remembered(async (workload: JsonObject) => {
    const files = await filesOf(workload);
    return { files, workload: uploads.bind(workload, files) };
  });

  const bound: Configuration[] = [];
  for (const configuration of configurations) {
    const { files, workload } = await bind(configuration.workload);
    uploads.check?.(configuration.parameters, files);
    if (bound.push({ ...configuration, workload }) % 5000 === 0) await letOthersRun();
  }
  return bound;
}

function remembered<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<string, Result>();
  return (key) => {
    const text = canonicalJson(key);
    if (!results.has(text)) results.set(text, compute(key));
    return results.get(text)!;
  };
}

const inspectionLimits = { heapMiB: 1536, seconds: 100 };
let lastInspection: Promise<unknown> = Promise.resolve();

/**
 * Reads an upload, or throws `InputError` saying why not. All but programs take turns in a process
 * of their own, so that a large or damaged one neither stalls the server nor exhausts its memory.
 */
export async function inspectUpload(kind: UploadKind, upload: Uint8Array): Promise<Inspection> {
  if (kind === 'program') return inspectProgram(upload);
  const inspection = lastInspection.then(() => inspectInProcess(kind, upload));
  lastInspection = inspection.catch(() => undefined);
  return inspection;
}

function inspectInProcess(kind: UploadKind, upload: Uint8Array): Promise<Inspection> {
  const { heapMiB, seconds } = inspectionLimits;
  const runner = new URL('../bin/program.js', import.meta.url);
  const child = fork(runner, ['designs/inspect.ts', kind], {
    execArgv: [`--max-old-space-size=${heapMiB}`],
    stdio: ['pipe', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
    timeout: seconds * 1000,
    killSignal: 'SIGKILL',
  });
  let complaints = '';
  child.stderr!.on('data', (text: Buffer) => (complaints += text.toString()));
  // Writing fails only if the process has ended, which is reported below.
  child.stdin!.on('error', () => undefined).end(upload);
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('message', (reply: InspectionReply) => {
      if ('refusal' in reply) reject(InputError.at('', reply.refusal));
      else resolve(reply);
    });
    child.on('close', (_code, signal) => {
      const tooLarge = `The ${kind} cannot be read within ${seconds} s and ${heapMiB} MiB`;
      reject(signal ? InputError.at('', tooLarge) : new Error(`Reading failed: ${complaints}`));
    });
  });
}
