import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';

export { cacheFolder } from '../../common/cache-folder.cjs';

/**
 * Returns the folder `name` under `parent`, building it if it is missing. `build` gets a scratch
 * folder and returns the part of it to keep. That is renamed into place, so a folder that exists is
 * whole; the lock only spares other processes the same work.
 */
export async function buildOnce(
  parent: string,
  name: string,
  build: (scratch: string) => Promise<string>,
): Promise<string> {
  const folder = join(parent, name);
  if (existsSync(folder)) return folder;
  await mkdir(parent, { recursive: true });
  const release = await lockfile.lock(folder, {
    realpath: false,
    stale: 15_000,
    retries: { retries: 7200, minTimeout: 250, maxTimeout: 250 },
    onCompromised: () => undefined,
  });
  const scratchPrefix = `${name}.partial-`;
  try {
    if (!existsSync(folder)) {
      await rename(await build(await mkdtemp(join(parent, scratchPrefix))), folder);
    }
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    // This also clears what a killed process left.
    for (const entry of await readdir(parent)) {
      if (entry.startsWith(scratchPrefix)) {
        await rm(join(parent, entry), { recursive: true, force: true });
      }
    }
    await release().catch(() => undefined);
  }
  return folder;
}
