import { statfs } from 'node:fs/promises';
import { StepFailure } from '../../explore/point/failure.ts';

const LEAST_FREE_MIB = 256;

/** Tools write truncated files on a full disk, and some do not say so. */
export async function requireFreeSpace(folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  const free = Math.floor((bavail * bsize) / 2 ** 20);
  if (free >= LEAST_FREE_MIB) return;
  throw new StepFailure(
    'infrastructure',
    `the disk of ${folder} is nearly full: ${free} MiB are free, and a step needs ` +
      `${LEAST_FREE_MIB} MiB. Free some space, then use \`ridgeline rerun\`.`,
  );
}
