/** The `.f` files that simulators take: paths, and the options that say how to read them. */
import { posix } from 'node:path';
import { quote } from '../../common/input-error.ts';
import { refuse } from '../network/refuse.ts';
import { outlinesOf } from './outline.ts';
import { tokenize } from './tokens.ts';

/** Where a list's paths lead: a disk, or an archive. */
export interface Tree {
  /** A file's text, or nothing if there is no such file. */
  read(path: string): string | undefined;
  isFolder(path: string): boolean;
  /** The folder that a tool would run in, from which paths may start too. */
  root: string;
  variables?: Partial<Record<string, string>>;
}

export interface FileList {
  files: string[];
  includeFolders: string[];
  defines: Record<string, string>;
  /** Values for the top module's parameters, in place of its defaults. */
  parameters: Record<string, string>;
}

export const isFileListName = (path: string) => /\.(v?f|flist|vc)$/i.test(path);

/** Options for a simulator's own ends. Those of the first kind take the next word too. */
const ignoredWithValue = /^(--?top(-module)?|--?timescale|-work|--Mdir|-l|-o)$/;
const ignored = /^(\+|-W|-sv|-g20|--?timescale=|--?lint|--trace|-full64$|-debug)/;

export function readFileList(path: string, tree: Tree): FileList {
  const list: FileList = { files: [], includeFolders: [], defines: {}, parameters: {} };
  const libraries = { files: [] as string[], folders: [] as string[], endings: [] as string[] };

  function read(path: string, outer: string[]): void {
    if (outer.includes(path)) refuse(`${posix.basename(path)} lists itself`);
    const find = (written: string, exists: (path: string) => boolean) =>
      [posix.dirname(path), ...outer.map((it) => posix.dirname(it)).reverse(), tree.root]
        .map((folder) => posix.join(posix.isAbsolute(written) ? '/' : folder, written))
        .find(exists);
    const isFile = (path: string) => tree.read(path) !== undefined;
    const words = wordsOf(tree.read(path)!, (line) => find(line, isFile) !== undefined);

    for (let word; (word = words.shift());) {
      const { line } = word;
      const fault = (message: string) => refuse(`${posix.basename(path)}:${line}: ${message}`);
      const expanded = (text: string) =>
        text.replace(
          /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g,
          (all, ...names: (string | undefined)[]) =>
            tree.variables?.[names.find(Boolean)!] ?? fault(`the variable ${all} is not set`),
        );
      const file = (written: string) =>
        find(expanded(written), isFile) ?? fault(`there is no file ${quote(expanded(written))}`);
      // Lists often name folders that only another configuration has.
      const folder = (written: string) => find(expanded(written), (it) => tree.isFolder(it)) ?? [];
      const assign = (values: Record<string, string>, text: string) => {
        const [, name, value = '1'] = /^([A-Za-z_][\w$]*)(?:=(.*))?$/.exec(text) ?? [];
        values[name ?? fault(`${quote(text)} is not NAME=VALUE`)] = value;
      };
      const define = (text: string) => assign(list.defines, text);

      const { text } = word;
      const value = () => words.shift()?.text ?? fault(`${text} needs a value`);
      const [, option, ...values] = text.startsWith('+')
        ? text.split('+').map((it) => it.trim())
        : [];
      if (option === 'incdir') list.includeFolders.push(...values.filter(Boolean).flatMap(folder));
      else if (option === 'define') values.filter(Boolean).forEach(define);
      else if (option === 'libext') libraries.endings.push(...values.filter(Boolean));
      else if (text.startsWith('-I'))
        list.includeFolders.push(...[folder(text.slice(2) || value())].flat());
      else if (text.startsWith('-D')) define(text.slice(2) || value());
      else if (text.startsWith('-G')) assign(list.parameters, text.slice(2) || value());
      else if (text === '-f' || text === '-F') read(file(value()), [...outer, path]);
      else if (text === '-y') libraries.folders.push(...[folder(value())].flat());
      else if (text === '-v') libraries.files.push(file(value()));
      else if (ignoredWithValue.test(text)) value();
      else if (ignored.test(text) || /\.(vlt|c|cc|cpp)$/.test(text)) continue;
      else if (text.startsWith('-')) fault(`the option ${quote(text)} is not known`);
      else list.files.push(file(text));
    }
  }
  read(path, []);

  const { files, folders, endings } = libraries;
  const candidates = (name: string) =>
    folders.flatMap((folder) =>
      (endings.length > 0 ? endings : ['.v', '.sv']).map((end) => posix.join(folder, name + end)),
    );
  if (files.length + folders.length > 0) addLibraryFiles(list.files, files, candidates, tree);
  return { ...list, files: [...new Set(list.files)] };
}

/** A line that is a path as a whole may hold spaces. */
function wordsOf(text: string, isPath: (line: string) => boolean) {
  return text
    .replace(/(?<=^|\s)\/\*[^]*?\*\//g, (comment) => comment.replace(/[^\n]/g, ''))
    .split('\n')
    .flatMap((whole, index) => {
      const line = whole.replace(/(^|\s)(\/\/|#\s).*|^\s*#.*/, '').trim();
      const words = line && isPath(line) ? [line] : (line.match(/("[^"]*"|\S)+/g) ?? []);
      return words.map((word) => ({ text: word.replace(/^"(.*)"$/, '$1'), line: index + 1 }));
    });
}

/** Adds the library's files for the modules that are named and not yet defined. */
function addLibraryFiles(
  compiled: string[],
  libraryFiles: string[],
  candidates: (name: string) => string[],
  tree: Tree,
): void {
  const tokensOf = (path: string) => tokenize(tree.read(path) ?? '', path);
  const modulesIn = (path: string) => outlinesOf(tokensOf(path)).map(({ name }) => name);
  const offered = new Map(
    libraryFiles.toReversed().flatMap((path) => modulesIn(path).map((name) => [name, path])),
  );
  const settled = new Set(compiled.flatMap(modulesIn));
  for (const path of compiled) {
    for (const { kind, text: name } of tokensOf(path)) {
      if (kind !== 'word' || settled.has(name)) continue;
      settled.add(name);
      const found =
        offered.get(name) ?? candidates(name).find((it) => modulesIn(it).includes(name));
      if (found === undefined) continue;
      compiled.push(found);
      for (const module of modulesIn(found)) settled.add(module);
    }
  }
}

/** The text of a list whose paths are relative to it. */
export function writeFileList({ files, includeFolders, defines, parameters }: FileList): string {
  const quoted = (word: string) => (/^[^"]*\s[^"]*$/.test(word) ? `"${word}"` : word);
  const lines = [
    ...includeFolders.map((folder) => `-I "./${folder}"`),
    ...Object.entries(defines).map(([name, value]) => quoted(`-D${name}=${value}`)),
    ...Object.entries(parameters).map(([name, value]) => quoted(`-G${name}=${value}`)),
    ...files.map((path) => `./${path}`),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
