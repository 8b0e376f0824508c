import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { sha256 } from '../../common/digest.ts';
import type { Upload } from '../../api/schemas/resources.ts';
import { builtInFiles, families } from '../../designs/registry.ts';
import { unwrap } from '../../explore/sweep/axes.ts';
import { messageOf } from '../../explore/point/failure.ts';
import { InputError } from '../../common/input-error.ts';
import { isRecord } from '../../common/json.ts';
import { findSetting } from '../../explore/sweep/settings.ts';
import type { SweepFile } from '../../explore/sweep/sweep.ts';
import {
  MOST_UPLOAD_BYTES,
  type UploadKind,
  uploadNameSchema,
} from '../../explore/sweep/upload.ts';
import { note } from '../terminal.ts';
import { type Api, ApiError } from './api.ts';
import { packSources } from './sources.ts';

export interface LocalFile {
  kind: UploadKind;
  /** As the sweep file has it. */
  path: string;
  /** Made from its content, so that it replaces no one's upload and is sent only once. */
  name: string;
  content: Uint8Array;
}

const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** Reads the files that a sweep in `folder` names by path, and gives the sweep their upload names. */
export async function readLocalFiles(
  written: SweepFile,
  folder: string,
): Promise<{ sweep: SweepFile; files: LocalFile[] }> {
  const sweep = structuredClone(written);
  const family = families.find(({ name }) => name === sweep.design);
  const settings = family?.uploads?.settings ?? {};
  const files: LocalFile[] = [];
  for (const [setting, kind] of Object.entries(settings)) {
    const names = new Map<unknown, string>();
    for (const path of textsIn(sweep.workload?.[setting])) {
      const location = resolve(folder, path);
      const isName = uploadNameSchema.safeParse(path).success && !isFile(location);
      if (isName || builtInFiles[kind].has(path)) continue;
      const content = await readWithCompanions(kind, location).catch((error: unknown) => {
        throw InputError.at(`workload.${setting}`, `${path}: ${messageOf(error)}`);
      });
      const name = uploadName(basename(path), content);
      files.push({ kind, path, name, content });
      names.set(path, name);
    }
    const rename = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(rename);
      if (unwrap(value) !== value) return { value: rename(unwrap(value)) };
      return names.get(value) ?? value;
    };
    const renameIn = (mapping: Record<string, unknown>) => {
      for (const [key, value] of Object.entries(mapping)) {
        if (key.toLowerCase() === 'workload' && isRecord(value)) renameIn(value);
        else if (findSetting(key, family!)?.key === setting) mapping[key] = rename(value);
      }
    };
    [sweep.workload ?? {}, ...(sweep.exclude ?? [])].forEach(renameIn);
  }
  files.push(...gatherSources(sweep, folder));
  return { sweep, files };
}

function uploadName(label: string, content: Uint8Array): string {
  const stem =
    label
      .replace(/^\W+/, '')
      .replace(/[^\w.-]/g, '_')
      .slice(0, 80) || 'file';
  return `${stem}-${sha256(content).slice(0, 12)}`;
}

/** Makes one upload of the `sources` that are paths, and names it in the place of the first. */
function gatherSources(sweep: SweepFile, folder: string): LocalFile[] {
  const { sources = [], parameters = {}, defines = {} } = sweep;
  const isName = (source: string) =>
    uploadNameSchema.safeParse(source).success && !existsSync(resolve(folder, source));
  const paths = sources.filter((source) => !isName(source));
  if (paths.length === 0) return [];
  const values = textsIn([...Object.values(parameters), ...Object.values(defines)]);
  const content = packSources(
    paths,
    folder,
    values.map((value) => value.replaceAll('"', '')),
  );
  const name = uploadName(sweep.top ?? '', content);
  sweep.sources = [...new Set(sources.map((source) => (isName(source) ? source : name)))];
  return [{ kind: 'source', path: paths.join(', '), name, content }];
}

function textsIn(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  if (unwrap(value) !== value) return textsIn(unwrap(value));
  return typeof value === 'string' ? [value] : [];
}

function read(path: string): Buffer {
  if (!isFile(path)) throw new Error(`there is no file ${path}`);
  if (statSync(path).size > MOST_UPLOAD_BYTES) {
    throw new Error(`an upload may have at most ${MOST_UPLOAD_BYTES / 2 ** 20} MiB`);
  }
  return readFileSync(path);
}

/** The file, or a zip archive of it and the files beside it that it needs. */
async function readWithCompanions(kind: UploadKind, path: string): Promise<Uint8Array> {
  const content = read(path);
  if (kind !== 'model' && kind !== 'dataset') return content;
  const folder = dirname(path);
  const companions =
    kind === 'model'
      ? (await import('../../designs/network/onnx/graph.ts')).externalFiles(content)
      : labelFileNames(basename(path))
          .filter((name) => isFile(join(folder, name)))
          .slice(0, 1);
  if (companions.length === 0) return content;
  const members = { [kind === 'model' ? 'model.onnx' : basename(path)]: content };
  for (const name of companions.map((each) => posix.normalize(each))) {
    if (/^(\/|\.\.\/)/.test(name)) throw new Error(`it names ${name}, outside its own folder`);
    members[name] = read(join(folder, name));
  }
  return (await import('../../designs/network/archive.ts')).pack(members);
}

/** What the labels beside an IDX or NPY file of samples may be called. */
function labelFileNames(name: string): string[] {
  if (!/idx|ubyte|\.npy/i.test(name)) return [];
  const word = /(?<![a-z])(x|images?|data|features|samples|inputs)(?![a-z])/i;
  if (!word.test(name)) return [];
  return ['labels', 'label', 'y', 'Y', 'targets'].map((labels) =>
    name.replace(word, labels).replace(/idx\d/, 'idx1'),
  );
}

/** Uploads the files that the cluster lacks, and says how they were read. */
export async function uploadLocalFiles(api: Api, files: LocalFile[]): Promise<void> {
  for (const { kind, path, name, content } of files) {
    const route = `/v1/${kind}s/${name}`;
    try {
      const { notes } = await api.get<Upload>(route).catch((error: unknown) => {
        if (!(error instanceof ApiError) || error.status !== 404) throw error;
        const headers = { 'content-type': 'application/octet-stream' };
        return api.json<Upload>(route, { method: 'PUT', headers, body: content });
      });
      note([`${path} is the ${kind} ${name}`, ...notes].join('. ') + '.');
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      throw new ApiError(error.status, `${path} is refused: ${error.message}`);
    }
  }
}
