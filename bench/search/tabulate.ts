// Evaluates the chips of table.yaml that table.csv lacks, by the steps that its objectives need.
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { families } from '../../designs/registry.ts';
import type { Configuration } from '../../explore/sweep/family.ts';
import type { Metrics } from '../../explore/point/metrics.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import { Workbench } from '../../testing/physical.ts';
import { stopIdleJobProcesses } from '../../workers/jobs/pool.ts';
import { elaborate } from '../../workers/steps/elaborate.ts';
import { simulate } from '../../workers/steps/simulate.ts';
import { synthesize } from '../../workers/steps/synthesize.ts';
import { tableFile, tableSweep } from './table.ts';

const settings = Object.keys(tableSweep.parameters!);
const { configurations, objectives } = expandSweep(tableSweep, families);

const folder = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
const bench = new Workbench(folder);

async function measure(point: Configuration): Promise<Metrics> {
  mkdirSync(folder, { recursive: true });
  try {
    const upstream = { elaborate: await bench.run(elaborate, {}, point.flow, point) };
    const simulated = await bench.run(simulate, upstream, point.flow, point);
    const synthesised = await bench.run(synthesize, upstream, point.flow, point);
    return { ...simulated.metrics, ...synthesised.metrics };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (!existsSync(tableFile)) appendFileSync(tableFile, stringify([[...settings, ...objectives]]));
const done = readFileSync(tableFile, 'utf8').trim().split('\n').length - 1;
for (const point of configurations.slice(done)) {
  const metrics: Record<string, number> = await measure(point);
  const row = [
    ...settings.map((name) => point.parameters[name]),
    ...objectives.map((name) => metrics[name]),
  ];
  appendFileSync(tableFile, stringify([row]));
}
await stopIdleJobProcesses();
