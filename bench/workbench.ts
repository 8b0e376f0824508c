import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Workbench } from '../testing/physical.ts';
import { stopIdleJobProcesses } from '../workers/jobs/pool.ts';

/** Runs steps without a cluster, in a folder that is removed afterwards. */
export async function withWorkbench(work: (bench: Workbench) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
  try {
    await work(new Workbench(folder));
  } finally {
    await stopIdleJobProcesses();
    rmSync(folder, { recursive: true });
  }
}

export function percentOff(value: number, reference: number): string {
  const percent = 100 * (value / reference - 1);
  return `${percent < 0 ? '' : '+'}${percent.toFixed(1)}%`;
}
