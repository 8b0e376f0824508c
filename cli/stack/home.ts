import { mkdir, rm, stat, utimes } from 'node:fs/promises';
import { homedir, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { identify } from '../../workers/runner/processes.ts';
import type { TemporalSettings } from '../../workflows/contract.ts';
import { UsageError } from '../terminal.ts';
import { readRecord, writeRecord } from './files.ts';
import { folderIdentity, type ProcessRecord, serves } from './provenance.ts';

/** Where the API and the workers find their two servers. */
export interface Backends {
  databaseUrl: string;
  temporal: TemporalSettings;
}

/** The process that runs a home's stack, as it announces itself in `stack.json`. */
export interface Owner extends ProcessRecord {
  host: string;
  /** Where commands connect to say that they are using the stack. */
  leasePort: number;
  /** Started by `up`, and not for the length of a command. */
  permanent: boolean;
  /** Set once the stack is up. */
  backends?: Backends;
}

const HEARTBEAT_MS = 5000;

export function homeFolder(): string {
  return resolve(process.env.RIDGELINE_HOME || join(homedir(), '.ridgeline'));
}

export function stackLogFile(): string {
  return join(homeFolder(), 'stack.log');
}

function ownerFile(): string {
  return join(homeFolder(), 'stack.json');
}

export async function createHome(): Promise<void> {
  await mkdir(homeFolder(), { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot use ${homeFolder()} as RIDGELINE_HOME (${code})`);
  });
}

/** The living owner of the home, if there is one. */
export async function findOwner(): Promise<Owner | undefined> {
  const owner = (await readRecord(ownerFile())) as Owner | undefined;
  if (!owner || serves(owner, homeFolder())) return owner;
  // Homes are often on a network drive, and another host's processes show only by their heartbeat.
  const lastBeat = (await stat(ownerFile()).catch(() => undefined))?.mtimeMs ?? 0;
  if (owner.host !== hostname() && Date.now() - lastBeat < 4 * HEARTBEAT_MS) {
    throw new UsageError(
      `The stack in ${homeFolder()} is running on ${owner.host}. ` +
        'Use it from there, or set another RIDGELINE_HOME.',
    );
  }
  return undefined;
}

export interface Ownership {
  publish(backends: Backends): Promise<void>;
  release(): Promise<void>;
}

/** Makes this process the home's owner, unless a living one has it. */
export async function claimHome(
  leasePort: number,
  permanent: boolean,
): Promise<Ownership | undefined> {
  const { default: lockfile } = await import('proper-lockfile');
  const self: Owner = {
    ...identify(process.pid)!,
    folder: folderIdentity(homeFolder()),
    host: hostname(),
    leasePort,
    permanent,
  };
  const unlock = await lockfile.lock(ownerFile(), {
    realpath: false,
    retries: { retries: 600, minTimeout: 50, maxTimeout: 50 },
  });
  try {
    if (await findOwner()) return undefined;
    await writeRecord(ownerFile(), self);
  } finally {
    await unlock();
  }
  const heartbeat = setInterval(() => {
    utimes(ownerFile(), new Date(), new Date()).catch(() => undefined);
  }, HEARTBEAT_MS);
  return {
    publish: (backends) => writeRecord(ownerFile(), { ...self, backends }),
    async release() {
      clearInterval(heartbeat);
      await rm(ownerFile(), { force: true });
    },
  };
}
