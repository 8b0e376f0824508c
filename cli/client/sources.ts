import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { textOf } from '../../designs/csv.ts';
import { pack } from '../../designs/network/archive.ts';
import {
  type FileList,
  isFileListName,
  readFileList,
  writeFileList,
} from '../../designs/verilog/file-list.ts';
import { FILE_LIST, isDataName, isVerilogName } from '../../designs/verilog/sources.ts';
import { isBlank, tokenize } from '../../designs/verilog/tokens.ts';
import { InputError, quote } from '../../common/input-error.ts';
import { messageOf } from '../../explore/point/failure.ts';
import { isCoreName, readCore } from './fusesoc.ts';

/** Only such files are sent along unasked. */
const isCompanion = (path: string) => /\.(s?vh?|s?vi|h|inc)$/i.test(path) || isDataName(path);

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/**
 * One archive of the files, folders, file lists and cores that a sweep in `folder` lists, and of the
 * headers and memory contents that those, or `otherNames`, name by a relative path.
 */
export function packSources(paths: string[], folder: string, otherNames: string[]): Uint8Array {
  const lists = new Map(
    paths
      .filter((path) => isFileListName(path) || isCoreName(path))
      .map((written) => [written, listAt(written, folder)]),
  );
  const includeFolders = [...lists.values()].flatMap((list) => list?.includeFolders ?? []);
  const defines = [...lists.values()].flatMap((list) => Object.entries(list?.defines ?? {}));
  const parameters = [...lists.values()].flatMap((list) => Object.entries(list?.parameters ?? {}));
  const compiled = new Set<string>();
  const contents = new Map<string, Uint8Array>();
  const follow = (name: string, from: string, isRead = false) => {
    if (isAbsolute(name) || !(isRead || isCompanion(name)) || name.includes('\0')) return;
    const path = [from, ...includeFolders, folder]
      .map((start) => resolve(start, name))
      .find((it) => statOf(it)?.isFile());
    if (path) add(path);
  };
  const add = (path: string) => {
    if (contents.has(path)) return;
    const content = readFileSync(path);
    contents.set(path, content);
    if (isDataName(path)) return;
    const tokens = tokenize(textOf(content).text, path).filter((token) => !isBlank(token));
    for (const [at, { kind, text }] of tokens.entries()) {
      if (kind !== 'string' || text.length > 255) continue;
      follow(text.slice(1, -1), dirname(path), tokens[at - 2]?.text.startsWith('$readmem'));
    }
  };

  for (const written of paths) {
    const path = resolve(folder, written);
    const stats = statOf(path);
    const isFolder = stats?.isDirectory();
    const files = isFolder ? filesUnder(path) : (lists.get(written)?.files ?? [path]);
    if (!stats || files.length === 0) {
      const fault = stats ? 'holds no Verilog' : `is no file or folder in ${resolve(folder)}`;
      throw InputError.at('sources', `${quote(written)} ${fault}`);
    }
    for (const file of files) {
      if (isFolder ? isVerilogName(file) : !isDataName(file)) compiled.add(file);
      add(file);
    }
  }
  const values = [...defines, ...parameters].map(([, value]) => value.replaceAll('"', ''));
  for (const name of [...otherNames, ...values]) follow(name, folder);
  for (const path of [...lists.values()].flatMap((list) => list?.data ?? [])) {
    if (isDataName(path) && statOf(path)?.isFile()) add(path);
  }

  let root = resolve(folder);
  while ([...contents.keys()].some((path) => relative(root, path).startsWith(`..${sep}`))) {
    root = dirname(root);
  }
  const list = writeFileList({
    files: [...compiled].map((path) => relative(root, path)),
    includeFolders: includeFolders.map((path) => relative(root, path)),
    defines: Object.fromEntries(defines),
    parameters: Object.fromEntries(parameters),
  });
  return pack({
    ...Object.fromEntries([...contents].map(([path, content]) => [relative(root, path), content])),
    [FILE_LIST]: Buffer.from(list),
  });
}

function listAt(written: string, folder: string): (FileList & { data?: string[] }) | undefined {
  const path = resolve(folder, written);
  if (!statOf(path)?.isFile()) return undefined;
  try {
    if (isCoreName(path)) return readCore(path, resolve(folder));
    return readFileList(path, {
      read: (file) => (statOf(file)?.isFile() ? textOf(readFileSync(file)).text : undefined),
      isFolder: (it) => statOf(it)?.isDirectory() === true,
      root: resolve(folder),
      variables: process.env,
    });
  } catch (error) {
    throw InputError.at('sources', messageOf(error));
  }
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => isCompanion(name) && !/(^|\/)\./.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statOf(path)?.isFile());
}
