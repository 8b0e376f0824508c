import { readFile, stat } from 'node:fs/promises';
import { sha256 } from '../../common/digest.ts';
import { importedFiles, type WorkloadFiles } from '../../designs/family.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import { artifactDigestIn } from '../../explore/sweep/upload.ts';
import { familyOf } from '../families.ts';
import type { Artifacts } from '../../flow/context.ts';

/** A workload as a step's input: its settings, and the digests of the files that it reads. */
export interface WorkloadInput extends JsonObject {
  settings: JsonObject;
  files: Record<string, string>;
}

const digests = new Map<string, Promise<string>>();

/** Read once for as long as the file's size and time stay the same. */
async function digestOfFile(file: URL): Promise<string> {
  const { size, mtimeMs } = await stat(file);
  const version = `${file.href} ${size} ${mtimeMs}`;
  const digest = digests.get(version) ?? readFile(file).then(sha256);
  digests.set(version, digest);
  return digest;
}

function filesOf(design: string, settings: JsonObject): [role: string, file: URL][] {
  return Object.entries(familyOf(design).files?.(settings) ?? {});
}

/** What Yosys made of a family's sources goes with the workload to every later job. */
function importedAmong(digests: Record<string, string>): [name: string, digest: string][] {
  return Object.entries(digests).filter(([name]) => importedFiles.some((file) => file === name));
}

export async function workloadInput(
  design: string,
  settings: JsonObject,
  elaborated: StepOutput,
): Promise<WorkloadInput> {
  const files = Object.fromEntries(importedAmong(elaborated.artifacts));
  for (const [role, file] of filesOf(design, settings)) {
    files[role] = artifactDigestIn(file) ?? (await digestOfFile(file));
  }
  return { settings, files };
}

export async function readWorkloadFiles(
  design: string,
  workload: WorkloadInput,
  artifacts: Artifacts,
): Promise<WorkloadFiles> {
  const contents: WorkloadFiles = {};
  for (const [name, digest] of importedAmong(workload.files))
    contents[name] = await artifacts.get(digest);
  for (const [role, file] of filesOf(design, workload.settings)) {
    const upload = artifactDigestIn(file);
    const content = await (upload ? artifacts.get(upload) : readFile(file));
    if (sha256(content) !== workload.files[role]) {
      digests.clear();
      throw new StepFailure('infrastructure', `the workload's ${role} changed as it was read`);
    }
    contents[role] = content;
  }
  return contents;
}
