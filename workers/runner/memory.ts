import { readdirSync } from 'node:fs';
import { readProc, statOf } from './processes.ts';
import { runCommand } from './process-group.ts';

/** Returns a function that measures the resident memory of a process group, in MiB. */
export function memoryGauge(group: number): () => Promise<number> {
  if (process.platform !== 'linux') return () => measureWithPs(group);
  // Remembering who is in the group keeps a sample cheap on a host with thousands of processes.
  let membership = new Map<string, boolean>();
  return () => {
    const ids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
    membership = new Map(ids.map((id) => [id, membership.get(id) ?? statOf(id)?.group === group]));
    const kibibytes = ids
      .filter((id) => membership.get(id))
      .map((id) => Number(/^VmRSS:\s*(\d+)/m.exec(readProc(id, 'status'))?.[1] ?? 0));
    return Promise.resolve(totalMebibytes(kibibytes));
  };
}

/** How many processes Linux has killed for want of memory, also for a cgroup. Elsewhere, NaN. */
export const memoryKills = () => Number(/^oom_kill (\d+)/m.exec(readProc('.', 'vmstat'))?.[1]);

async function measureWithPs(group: number): Promise<number> {
  const table = await runCommand('ps', ['-A', '-o', 'pgid=,rss=']);
  const rows = table.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  return totalMebibytes(rows.filter(([id]) => id === group).map(([, size]) => size ?? 0));
}

function totalMebibytes(kibibytes: number[]): number {
  return kibibytes.reduce((sum, size) => sum + size, 0) / 1024;
}
