import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { identify, readProc } from '../workers/runner/processes.ts';

/** Polls until `probe` gives something truthy. The test's own timeout bounds the wait. */
export async function eventually<Result>(
  probe: () => Result | Promise<Result>,
): Promise<NonNullable<Result>> {
  while (true) {
    const result = await probe();
    if (result) return result;
    await sleep(50);
  }
}

/** The living processes that were started with this text in their arguments or environment. */
export function processesMentioning(text: string): { pid: number; command: string }[] {
  if (process.platform !== 'linux') return [];
  return readdirSync('/proc')
    .filter((id) => /^\d+$/.test(id) && identify(Number(id)))
    .filter((id) => `${readProc(id, 'cmdline')}${readProc(id, 'environ')}`.includes(text))
    .map((id) => ({ pid: Number(id), command: readProc(id, 'cmdline').replaceAll('\0', ' ') }));
}
