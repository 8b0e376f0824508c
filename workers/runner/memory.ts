import { readdirSync, readFileSync } from 'node:fs';
import { runCommand } from './tether.ts';

/** Returns a function that measures the resident memory of a process group, in MiB. */
export function memoryGauge(group: number): () => Promise<number> {
  if (process.platform !== 'linux') return () => measureWithPs(group);
  // Remembering who is in the group keeps a sample cheap on a host with thousands of processes.
  let membership = new Map<string, boolean>();
  return () => {
    const ids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
    membership = new Map(ids.map((id) => [id, membership.get(id) ?? groupOf(id) === group]));
    const kibibytes = ids
      .filter((id) => membership.get(id))
      .map((id) => Number(/^VmRSS:\s*(\d+)/m.exec(readProc(id, 'status'))?.[1] ?? 0));
    return Promise.resolve(totalMebibytes(kibibytes));
  };
}

function groupOf(id: string): number {
  const stat = readProc(id, 'stat');
  // State, parent and group follow the command's name, which may hold spaces and brackets.
  return Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[2]);
}

function readProc(id: string, file: string): string {
  try {
    return readFileSync(`/proc/${id}/${file}`, 'latin1');
  } catch {
    return ''; // The process has just ended.
  }
}

async function measureWithPs(group: number): Promise<number> {
  const table = await runCommand('ps', ['-A', '-o', 'pgid=,rss=']);
  const rows = table.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  return totalMebibytes(rows.filter(([id]) => id === group).map(([, size]) => size ?? 0));
}

function totalMebibytes(kibibytes: number[]): number {
  return kibibytes.reduce((sum, size) => sum + size, 0) / 1024;
}
