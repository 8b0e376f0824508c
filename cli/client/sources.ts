import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { textOf } from '../../designs/csv.ts';
import { pack } from '../../designs/network/archive.ts';
import { FILE_LIST, isDataName, isVerilogName } from '../../designs/verilog/sources.ts';
import { isBlank, tokenize } from '../../designs/verilog/tokens.ts';
import { InputError, quote } from '../../common/input-error.ts';

/** Only such files are sent along unasked. */
const isCompanion = (path: string) => /\.(s?vh?|s?vi|h|inc)$/i.test(path) || isDataName(path);

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/**
 * One archive of the files and folders that a sweep in `folder` lists, and of the headers and
 * memory contents that those, or `otherNames`, name by a relative path.
 */
export function packSources(paths: string[], folder: string, otherNames: string[]): Uint8Array {
  const compiled = new Set<string>();
  const contents = new Map<string, Uint8Array>();
  const follow = (name: string, from: string, isRead = false) => {
    if (isAbsolute(name) || !(isRead || isCompanion(name)) || name.includes('\0')) return;
    const path = [resolve(from, name), resolve(folder, name)].find((it) => statOf(it)?.isFile());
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
    const files = stats?.isDirectory() ? filesUnder(path) : [path];
    if (!stats || files.length === 0) {
      const fault = stats ? 'holds no Verilog' : `is no file or folder in ${resolve(folder)}`;
      throw InputError.at('sources', `${quote(written)} ${fault}`);
    }
    for (const file of files) {
      if (file === path ? !isDataName(file) : isVerilogName(file)) compiled.add(file);
      add(file);
    }
  }
  for (const name of otherNames) follow(name, folder);

  let root = resolve(folder);
  while ([...contents.keys()].some((path) => relative(root, path).startsWith(`..${sep}`))) {
    root = dirname(root);
  }
  return pack({
    ...Object.fromEntries([...contents].map(([path, content]) => [relative(root, path), content])),
    [FILE_LIST]: Buffer.from([...compiled].map((path) => `./${relative(root, path)}\n`).join('')),
  });
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => isCompanion(name) && !/(^|\/)\./.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statOf(path)?.isFile());
}
