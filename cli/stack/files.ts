import { readFile, rename, writeFile } from 'node:fs/promises';

/** The file's text, or nothing if it is missing. */
export async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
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
