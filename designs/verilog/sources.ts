import { posix } from 'node:path';
import { quote } from '../../common/input-error.ts';
import { refuse } from '../network/refuse.ts';
import type { FileList } from './file-list.ts';
import { type Place, refuseAt } from './tokens.ts';

export interface SourceFile {
  /** Relative, with no `..`. It is shown in messages, and never opened. */
  path: string;
  text: string;
  /** The others are there for `include and $readmemh. */
  isCompiled: boolean;
  /** On an archive's `FILE_LIST`, what its options say. */
  options?: Omit<FileList, 'files'>;
}

/** In an archive, this file lists those to compile, in order. */
export const FILE_LIST = 'files.f';

export const isDataName = (path: string) => /\.(hex|v?mem|mif|data?|txt|bin|rom|init)$/i.test(path);
export const isVerilogName = (path: string) => /\.s?v$/i.test(path);

/** The files of a sweep's uploads, in order. An upload of one file is named as the upload is. */
export function joinUploads(uploads: { name: string; content: Uint8Array }[]): SourceFile[] {
  const files = new Map<string, SourceFile>();
  for (const { name, content } of uploads) {
    for (const file of JSON.parse(new TextDecoder().decode(content)) as SourceFile[]) {
      const path = file.path === FILE_LIST ? `${name}/${FILE_LIST}` : file.path || name;
      if (files.has(path) && files.get(path)!.text !== file.text) {
        refuse(`Two different sources are called ${quote(path)}`);
      }
      files.set(path, { ...file, path, isCompiled: file.isCompiled && !isDataName(path) });
    }
  }
  return [...files.values()];
}

/**
 * The file that `name` means at a place: one beside it or in an include folder, or else the only one
 * whose path ends so.
 */
export function findSource(
  files: readonly SourceFile[],
  written: string,
  place: Place,
): SourceFile | undefined {
  const name = posix.normalize(written.replace(/\\+/g, '/'));
  if (posix.isAbsolute(name)) return undefined;
  const includeFolders = files.flatMap(({ options }) => options?.includeFolders ?? []);
  for (const folder of [posix.dirname(place.file), ...includeFolders]) {
    const wanted = posix.join(folder, name);
    const found = files.find(({ path }) => path === wanted);
    if (found) return found;
  }
  const ending = `/${name.replace(/^(\.\.\/)+/, '')}`;
  const matches = files.filter(({ path }) => `/${path}`.endsWith(ending));
  if (matches.length > 1) {
    refuseAt(place, `"${written}" could be ${matches.map(({ path }) => path).join(' or ')}`);
  }
  return matches[0];
}
