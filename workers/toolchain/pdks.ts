import { existsSync, readFileSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { parse } from 'yaml';
import { digestOf, sha256 } from '../../common/digest.ts';
import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import { shippedPdks } from '../../explore/sweep/flow.ts';
import { nangate45Digest, provideNangate45 } from './provision.ts';
import { type Pdk, type PdkLayout, type PdkReference, readPdk } from '../../flow/pdk/pdk.ts';
import { type Manifest, manifestSchema } from '../../flow/pdk/manifest.ts';

/** Layout files are keyed apart, so that adding or changing them repeats no synthesis. */
type Part = 'logic' | 'layout';

interface Kit {
  manifest: Manifest;
  /** Where its files are sought, in order. */
  folders: string[];
}

const builtIn = 'nangate45';
const provisionedFiles = ['stdcells.lib', 'stdcells.lef', 'rtk-tech.lef'];

export async function pdkReference(name: string, part: Part = 'logic'): Promise<PdkReference> {
  const kit = findKit(name);
  const { layout, ...logic } = kit.manifest;
  const files = part === 'logic' ? logic.liberty : layoutFiles(name, kit);
  const contents = await Promise.all(
    files.map(async (file) =>
      isProvisioned(name, file) ? nangate45Digest : fileDigest(await locate(name, kit, file)),
    ),
  );
  return { name, digest: digestOf([part === 'logic' ? logic : layout, contents]) };
}

let latest: { digest: string; pdk: Pdk } | undefined;

/** Reading a library takes a good part of a second, so the latest one is kept. */
export async function loadPdk(reference: PdkReference): Promise<Pdk> {
  const { name, digest } = reference;
  if (latest?.digest === digest && latest.pdk.name === name) return latest.pdk;
  const kit = await findPlannedKit(reference, 'logic');
  const { manifest } = kit;
  const liberty = await Promise.all(manifest.liberty.map((file) => readText(name, kit, file)));
  latest = { digest, pdk: readPdk(name, manifest, liberty) };
  return latest.pdk;
}

export async function loadPdkLayout(reference: PdkReference): Promise<PdkLayout> {
  const { name } = reference;
  const kit = await findPlannedKit(reference, 'layout');
  const settings = kit.manifest.layout!;
  const texts = await Promise.all(layoutFiles(name, kit).map((file) => readText(name, kit, file)));
  const count = settings.lef.length;
  return { settings, lef: texts.slice(0, count), extractionRules: texts[count] };
}

async function findPlannedKit({ name, digest }: PdkReference, part: Part): Promise<Kit> {
  if ((await pdkReference(name, part)).digest !== digest) {
    throw new StepFailure(
      'infrastructure',
      `This worker's copy of PDK ${name} differs from the one the step was planned with`,
    );
  }
  return findKit(name);
}

/** A shipped manifest's files lie in a folder of its name; a user's lie beside the manifest. */
function findKit(name: string): Kit {
  const roots = (process.env.RIDGELINE_PDKS ?? '').split(delimiter).filter(Boolean);
  if (shippedPdks.some((shipped) => shipped === name)) {
    const path = fileURLToPath(new URL(`../../flow/pdk/manifests/${name}.yaml`, import.meta.url));
    const folders = roots.flatMap((root) => [join(root, name), root]);
    return { manifest: readManifest(name, path), folders };
  }
  const path = roots.map((root) => join(root, name)).find((candidate) => existsSync(candidate));
  if (!path) throw notFound(`PDK manifest ${name}`, roots);
  return { manifest: readManifest(name, path), folders: [dirname(path)] };
}

/** By their text. Planning asks for one at each step of each point. */
const manifests = new Map<string, Manifest>();

function readManifest(name: string, path: string): Manifest {
  try {
    const text = readFileSync(path, 'utf8');
    if (!manifests.has(text)) manifests.set(text, parseManifest(text));
    return manifests.get(text)!;
  } catch (error) {
    throw new StepFailure('invalid', `PDK manifest ${name}: ${messageOf(error)}`);
  }
}

function parseManifest(text: string): Manifest {
  const { data, error } = manifestSchema.safeParse(parse(text));
  if (data) return data;
  throw new Error(
    error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '),
  );
}

/** The LEF files, then any extraction rules. A shipped manifest's rules are used if present. */
function layoutFiles(name: string, { manifest: { layout }, folders }: Kit): string[] {
  if (!layout) {
    throw new StepFailure(
      'invalid',
      `PDK ${name} has no layout section, so it ends at depth synth`,
    );
  }
  const rules = layout.extraction_rules;
  if (rules === undefined) return layout.lef;
  const optional = shippedPdks.some((shipped) => shipped === name);
  return optional && !search(folders, rules) ? layout.lef : [...layout.lef, rules];
}

function isProvisioned(name: string, file: string): boolean {
  return name === builtIn && provisionedFiles.includes(file);
}

function search(folders: string[], file: string): string | undefined {
  const plain = file.replace(/\.gz$/, '');
  return folders
    .flatMap((folder) => [file, plain, `${plain}.gz`].map((variant) => resolve(folder, variant)))
    .find((path) => existsSync(path));
}

async function locate(name: string, { folders }: Kit, file: string): Promise<string> {
  const path = isProvisioned(name, file)
    ? join(await provideNangate45(), file)
    : search(folders, file);
  if (!path) throw notFound(`File ${file} of PDK ${name}`, folders);
  return path;
}

function notFound(what: string, folders: string[]): StepFailure {
  const where = folders.length > 0 ? `is not in ${folders.join(' or ')}` : 'cannot be found';
  return new StepFailure(
    'invalid',
    `${what} ${where}. Set RIDGELINE_PDKS, for every worker, to the folder that holds your PDKs.`,
  );
}

async function readText(name: string, kit: Kit, file: string): Promise<string> {
  const path = await locate(name, kit, file);
  try {
    const bytes = await readFile(path);
    const isGzipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return new TextDecoder().decode(isGzipped ? gunzipSync(bytes) : bytes).replaceAll('\r\n', '\n');
  } catch (error) {
    throw new StepFailure('invalid', `File ${file} of PDK ${name}: ${messageOf(error)}`);
  }
}

const digests = new Map<string, { stamp: string; digest: string }>();

/** Planning asks once a point, so a file is hashed again only when it has changed. */
async function fileDigest(path: string): Promise<string> {
  const { size, mtimeMs, ctimeMs } = await stat(path);
  const stamp = [size, mtimeMs, ctimeMs].join();
  if (digests.get(path)?.stamp !== stamp) {
    digests.set(path, { stamp, digest: sha256(await readFile(path)) });
  }
  return digests.get(path)!.digest;
}
