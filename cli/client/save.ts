import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../../explore/point/failure.ts';

/** Writes to a file, or without one to stdout. A broken transfer leaves an older file as it was. */
export async function save(content: Readable, path?: string): Promise<void> {
  if (path === undefined || path === '-') return pipeline(content, process.stdout, { end: false });
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe is written to, never replaced.
  const partial = existing && !existing.isFile() ? undefined : `${path}.${process.pid}.partial`;
  try {
    await pipeline(content, createWriteStream(partial ?? path));
    if (partial) await rename(partial, path);
  } catch (error) {
    if (partial) await rm(partial, { force: true });
    throw new Error(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
  }
}
