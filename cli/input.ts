import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { InputError } from '../common/input-error.ts';
import { UsageError } from './terminal.ts';

const READ_ERRORS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Gives `read` a file (`-` is stdin), and words its `InputError` as that file's refusal. */
export async function readInput<Result>(
  path: string,
  mostBytes: number,
  read: (bytes: Uint8Array) => Result | Promise<Result>,
): Promise<Result> {
  // One byte past the limit is enough to refuse it.
  const source = path === '-' ? process.stdin : createReadStream(path, { end: mostBytes });
  const bytes = await buffer(source).catch((error: unknown) => {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot read ${path}: ${READ_ERRORS[code] ?? message}`);
  });
  try {
    return await read(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new UsageError(`${path} is refused:\n${error.message.replace(/^/gm, '  ')}`);
  }
}
