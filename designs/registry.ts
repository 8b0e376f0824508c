import { editorSchema } from '../explore/sweep/editor-schema.ts';
import { InputError } from '../common/input-error.ts';
import { familyNamed, type Space } from '../explore/sweep/space.ts';
import type { SweepFile } from '../explore/sweep/sweep.ts';
import { admitSweep } from './admission.ts';
import type { Family } from './family.ts';
import { floatUnit } from './float-unit/family.ts';
import { loadFamily } from './own/family.ts';
import { systolic } from './systolic/family.ts';
import { topopt } from './topopt/family.ts';
import type { UploadFinder } from '../explore/sweep/upload.ts';
import { verilog } from './verilog/family.ts';

const known: Family[] = [floatUnit, systolic, topopt, verilog];

/** The built-in families, then those that `loadDesigns` has added. */
export const families: readonly Family[] = known;

/** Adds the families that the operator's files define. Throws `InputError`. */
export async function loadDesigns(files: readonly string[]): Promise<void> {
  for (const file of files) {
    const family = await loadFamily(file);
    if (known.some(({ name }) => name === family.name)) {
      throw InputError.at('', `${file} defines ${family.name}, and that name is taken`);
    }
    known.push(family);
  }
}

/** The families as their files are now. One that is half edited must not hide the others. */
export function currentFamilies(): Promise<Family[]> {
  return Promise.all(
    families.map(async (family) => (await family.current?.().catch(() => family)) ?? family),
  );
}

/** The JSON Schema of the sweep files of all families, or of one. Throws `InputError`. */
export async function sweepJsonSchema(design?: string): Promise<Record<string, unknown>> {
  const current = await currentFamilies();
  return editorSchema(design === undefined ? current : [familyNamed(design, current)]);
}

/** A sweep's points, with the files that they name pinned as they are now. Throws `InputError`. */
export function spaceOf(file: SweepFile, findUpload: UploadFinder): Promise<Space> {
  return admitSweep(families, file, findUpload);
}

export { builtInFiles, inspectUpload } from './uploads.ts';
