/**
 * Compiled libraries, as files named by their key and by a digest of their content. A file is
 * renamed into place whole, so processes need no lock: at worst, two compile the same code.
 */
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheFolder } from '../../../common/cache-folder.cjs';

export const mostCachedBytes = 256 * 2 ** 20;
const scratchPrefix = 'partial-';
/** A scratch folder of this age was left by a process that was killed. */
const abandonedAfterMs = 3_600_000;

export function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}

/** Opens the library under `key`. If there is none, `build` first makes it in a scratch folder. */
export function openCached<Library>(
  key: string,
  build: (scratch: string) => string,
  open: (file: string) => Library,
): Library {
  const folder = join(cacheFolder(), 'engines');
  const nameOf = (file: string) => `${key}-${digest(readFileSync(file))}.node`;
  for (const name of attempt(() => readdirSync(folder)) ?? []) {
    const file = join(folder, name);
    // Loading a truncated library would crash the process.
    const library = name.startsWith(key) && attempt(() => nameOf(file) === name && open(file));
    if (!library) continue;
    attempt(() => utimesSync(file, new Date(), new Date()));
    return library;
  }

  const scratch =
    attempt(() => {
      mkdirSync(folder, { recursive: true });
      return mkdtempSync(join(folder, scratchPrefix));
    }) ?? mkdtempSync(join(tmpdir(), 'ridgeline-engine-'));
  try {
    const file = build(scratch);
    const library = open(file);
    attempt(() => {
      renameSync(file, join(folder, nameOf(file)));
      evict(folder);
    });
    return library;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Removes what was used longest ago. A process that has a library open keeps it. */
function evict(folder: string): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? [{ name, size: stats.size, usedAt: stats.mtimeMs }] : [];
  });
  let bytes = 0;
  for (const { name, size, usedAt } of entries.sort((a, b) => b.usedAt - a.usedAt)) {
    const isSurplus = name.startsWith(scratchPrefix)
      ? Date.now() - usedAt > abandonedAfterMs
      : (bytes += size) > mostCachedBytes;
    if (isSurplus) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** The cache only saves time. It may be read-only, or be emptied by another process meanwhile. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
