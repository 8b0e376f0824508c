// A copy of a running home holds records of the original's processes, which it must leave alone.

import { readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { isAlive, type ProcessIdentity } from '../../workers/runner/processes.ts';

/** A process, as the folder that it serves records it. */
export interface ProcessRecord extends ProcessIdentity {
  /** Release 0.1.0 did not write it. */
  folder?: string;
}

/** Stays the same when a folder is renamed or reached by a link, and differs for a copy. */
export function folderIdentity(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  return `${dev}:${ino}`;
}

/** Whether the recorded process lives, and serves this folder and not one that it was copied from. */
export function serves(record: ProcessRecord, folder: string): boolean {
  if (!isAlive(record)) return false;
  return record.folder ? record.folder === folderIdentity(folder) : mayUse(record.pid, folder);
}

/** Each process of a stack keeps its log open. Only Linux shows that, and not to everyone. */
function mayUse(pid: number, folder: string): boolean {
  const inside = realpathSync(folder) + sep;
  const isHidden = (error: unknown) => (error as NodeJS.ErrnoException).code !== 'ENOENT';
  try {
    return readdirSync(`/proc/${pid}/fd`).some((descriptor) => {
      try {
        return readlinkSync(`/proc/${pid}/fd/${descriptor}`).startsWith(inside);
      } catch (error) {
        return isHidden(error);
      }
    });
  } catch {
    return true;
  }
}
