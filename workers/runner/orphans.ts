import { randomBytes } from 'node:crypto';
import { existsSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { sha256 } from '../../common/digest.ts';
import { askEngine, type Engine } from './engine.ts';
import { identify } from './processes.ts';

/** Marks the containers whose workers we could see, were they alive: an engine may be shared. */
export function scopeLabel(): string {
  const namespace = existsSync('/proc/self/ns/pid') ? readlinkSync('/proc/self/ns/pid') : '';
  return `ridgeline.scope=${shortDigest(`${hostname()} ${process.getuid?.() ?? ''} ${namespace}`)}`;
}

/** A new name, which tells the worker that the container belongs to. */
export function containerName(): string {
  return `${ownerPrefix(process.pid)}${randomBytes(4).toString('hex')}`;
}

/** Removes the containers of workers that have died. */
export async function reapOrphans({ command }: Engine): Promise<void> {
  const listing = ['ps', '--all', '--filter', `label=${scopeLabel()}`, '--format', '{{.Names}}'];
  const names = (await askEngine(command, listing)).split('\n').filter(Boolean);
  const orphans = names.filter((name) => !name.startsWith(ownerPrefix(Number(name.split('-')[1]))));
  // Another worker may be reaping the same ones.
  if (orphans.length > 0) await askEngine(command, ['rm', '--force', ...orphans]).catch(() => '');
}

function ownerPrefix(pid: number): string {
  return `ridgeline-${pid}-${shortDigest(identify(pid)?.started ?? 'ended')}-`;
}

function shortDigest(text: string): string {
  return sha256(text).slice(0, 12);
}
