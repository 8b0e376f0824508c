import { openSync, statSync, truncateSync } from 'node:fs';
import { readFile, rename, writeFile } from 'node:fs/promises';

const LOG_LIMIT_BYTES = 16 << 20;

/** The file's text, or nothing if it is missing. */
export async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Reads what `writeRecord` wrote. A file that a power cut left empty counts as missing. */
export async function readRecord(path: string): Promise<unknown> {
  const text = await readIfPresent(path);
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

export async function writeRecord(path: string, record: object): Promise<void> {
  const partial = `${path}.${process.pid}`;
  await writeFile(partial, JSON.stringify(record), { mode: 0o600 });
  await rename(partial, path);
}

/** Opens a log for appending, and starts it afresh if it has grown large. */
export function openLog(path: string): number {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (size > LOG_LIMIT_BYTES) truncateSync(path);
  return openSync(path, 'a', 0o600);
}

/** The end of a log, for an error message. */
export async function lastLines(path: string): Promise<string> {
  const lines = (await readIfPresent(path))?.trim().split('\n') ?? [];
  return `${path} ends with:\n${lines.slice(-8).join('\n')}`;
}
