import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Surface } from './surface.ts';

const releasesFolder = fileURLToPath(new URL('releases', import.meta.url));

export interface Recording {
  surface: Surface;
  /** TypeScript that uses every export. */
  program: string;
  /** SQL that makes, in an empty database, one that the release filled. */
  database: string;
  /** What the release answered on that database, by the path that was asked. */
  replies: Record<string, unknown>;
}

export const recordedVersions = () => readdirSync(releasesFolder);
export const folderOf = (version: string) => join(releasesFolder, version);
export const programOf = (version: string) => join(folderOf(version), 'program.ts');

export function readRecording(version: string): Recording {
  const read = (name: string) => String(gunzipSync(readFileSync(join(folderOf(version), name))));
  return {
    surface: JSON.parse(read('surface.json.gz')) as Surface,
    program: readFileSync(programOf(version), 'utf8'),
    database: read('database.sql.gz'),
    replies: JSON.parse(read('replies.json.gz')) as Recording['replies'],
  };
}

export function writeRecording(version: string, recording: Recording): void {
  mkdirSync(folderOf(version));
  const write = (name: string, text: string) =>
    writeFileSync(join(folderOf(version), name), gzipSync(text, { level: 9 }));
  writeFileSync(programOf(version), recording.program);
  write('surface.json.gz', JSON.stringify(recording.surface, null, 1));
  write('database.sql.gz', recording.database);
  write('replies.json.gz', JSON.stringify(recording.replies, null, 1));
}
