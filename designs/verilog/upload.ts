import { posix } from 'node:path';
import { quote } from '../../common/input-error.ts';
import { textOf } from '../csv.ts';
import type { Inspection } from '../../explore/sweep/upload.ts';
import { isZip, unpack } from '../network/archive.ts';
import { refuse } from '../network/refuse.ts';
import { type FileList, readFileList } from './file-list.ts';
import { type Outline, outlinesOf } from './outline.ts';
import { FILE_LIST, isVerilogName, type SourceFile } from './sources.ts';
import { tokenize } from './tokens.ts';
import { readVectors } from './vectors.ts';

export interface SourceFacts {
  files: string[];
  modules: Outline[];
}

export interface VectorFacts {
  columns: string[];
  rows: number;
}

const MOST_SOURCE_BYTES = 16 * 2 ** 20;
const MOST_SOURCE_FILES = 5000;

/** Reads one file, or a zip archive of several. */
export function inspectSources(upload: Uint8Array): Inspection {
  const members = [...unpack(upload)];
  const bytes = members.reduce((sum, [, content]) => sum + content.length, 0);
  if (bytes > MOST_SOURCE_BYTES || members.length > MOST_SOURCE_FILES) {
    refuse(
      `Sources may be ${MOST_SOURCE_FILES} files of ${MOST_SOURCE_BYTES / 2 ** 20} MiB in all`,
    );
  }
  const texts = new Map(
    members.map(([name, content]) => [checkedPath(name), textOf(content).text]),
  );
  const { files: compiled, ...options } = listOf(texts, isZip(upload));
  const hasOptions = Object.values(options).some((it) => Object.keys(it).length > 0);
  const files = [...new Set([...compiled, ...texts.keys()])].map((path): SourceFile => ({
    path,
    text: texts.get(path)!,
    isCompiled: compiled.includes(path),
    ...(path === FILE_LIST && hasOptions && { options }),
  }));
  const binary = files.find(({ text, isCompiled }) => isCompiled && text.includes('\0'));
  if (binary) refuse(`${binary.path || 'The file'} is not text`);
  const facts: SourceFacts = {
    files: files.map(({ path }) => path).filter(Boolean),
    modules: files
      .filter(({ text }) => text.includes('endmodule'))
      .flatMap(({ path, text }) => outlinesOf(tokenize(text, path))),
  };
  return { content: Buffer.from(JSON.stringify(files)), facts, notes: [] };
}

/** Names stand in the `line directives that Yosys reads. */
function checkedPath(name: string): string {
  const path = name && posix.normalize(name.replaceAll('\\', '/'));
  if (/^\/|^\.\.(\/|$)|["`$\p{Cc}]/u.test(path)) {
    refuse(`A source's path must be relative, without .., ", \` or $ (got ${quote(name)})`);
  }
  return path;
}

function listOf(texts: Map<string, string>, isArchive: boolean): FileList {
  const paths = [...texts.keys()];
  if (!texts.has(FILE_LIST)) {
    const files = isArchive ? paths.filter(isVerilogName).sort() : [''];
    return { files, includeFolders: [], defines: {}, parameters: {} };
  }
  return readFileList(FILE_LIST, {
    read: (path) => texts.get(path),
    isFolder: (folder) =>
      paths.some(
        (path) => posix.join(folder, '/') === './' || path.startsWith(posix.join(folder, '/')),
      ),
    root: '.',
  });
}

export function inspectVectors(content: Uint8Array): Inspection {
  const { columns, rows } = readVectors(content);
  const facts: VectorFacts = { columns, rows: rows.length };
  return { content, facts, notes: [`It has ${rows.length} rows for ${columns.join(', ')}`] };
}
