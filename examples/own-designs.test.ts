import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import type { FrontResource } from '../api/schemas/fronts.ts';
import { sweeps } from '../db/schema.ts';
import { loadDesigns } from '../designs/registry.ts';
import type { Point } from '../explore/point/point.ts';
import { startCluster } from '../testing/cluster.ts';
import { startCommand } from '../testing/command.ts';
import { scratchFolder } from '../testing/scratch.ts';

const example = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const cluster = await startCluster();
afterAll(() => cluster.stop());
await cluster.addWorker();

const ridgeline = (folder: string, ...args: string[]) =>
  startCommand(args, folder, { RIDGELINE_URL: cluster.api.url }).ended;

it('sweeps Verilog from paths, with the header that it includes, through to power', async () => {
  const folder = scratchFolder();
  for (const name of ['rtl', 'common']) mkdirSync(join(folder, name));
  const source = readFileSync(example('verilog/multiplier.sv'), 'utf8').replace(
    '8 / DIGIT',
    '`BITS / DIGIT',
  );
  writeFileSync(join(folder, 'rtl/multiplier.sv'), `\`include "../common/bits.vh"\n${source}`);
  writeFileSync(join(folder, 'common/bits.vh'), '`define BITS 8\r\n');
  copyFileSync(example('verilog/products.csv'), join(folder, 'products.csv'));
  const sweep = readFileSync(example('verilog/sweep.yaml'), 'utf8').replace(
    '[multiplier.sv]',
    '[rtl]',
  );
  writeFileSync(join(folder, 'sweep.yaml'), sweep.replace('[1, 2, 8]', '2').replace('[0, 3]', '0'));

  const { stdout, stderr, code } = await ridgeline(folder, 'run', 'sweep.yaml', '--json');
  expect(code, stdout + stderr).toBe(0);
  const {
    points: [point],
    front,
  } = JSON.parse(stdout) as { points: Point[]; front: string[] };
  // A hundred products of four cycles each, and one more for the last to show.
  expect(point!.metrics).toMatchObject({ error: 0, cycles: 401 });
  expect(point!.methods.power).toBe('simulated');
  expect(front).toEqual([point!.id]);
  const narrow = await cluster.api.get<FrontResource>('/v1/pareto?design=verilog&where=DIGIT<2');
  expect(narrow.items).toEqual([]);
});

it('runs the FIR filter only where it is loaded, and answers for it when it no longer is', async () => {
  const refused = await ridgeline(example('.'), 'run', 'fir.yaml', '--designs', 'fir.ts');
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('lacks the design fir') as string,
  });

  await loadDesigns([example('fir.ts')]);
  const { points } = await cluster.api.run({
    design: 'fir',
    parameters: { taps: 5, coefficient_bits: [5, 16], form: ['direct', 'transposed'] },
    workload: { samples: 100 },
    flow: { depth: 'none' },
  });
  const [coarse, coarseTransposed, fine] = points.map(({ metrics }) => metrics.error!);
  expect(coarseTransposed).toBe(coarse);
  expect(coarse).toBeGreaterThan(0.01);
  expect(fine).toBeLessThan(2 ** -13);

  const parameters = { taps: 3, coefficient_bits: 4 };
  const synthesised = await cluster.api.run({
    design: 'fir',
    parameters,
    workload: { samples: 100 },
  });
  expect(synthesised.points).toMatchObject([
    { metrics: { cycles: 100 }, methods: { power: 'simulated' } },
  ]);

  await cluster.db.update(sweeps).set({ design: 'unloaded' });
  const front = await cluster.api.get<FrontResource>(
    `/v1/pareto?sweep=${synthesised.id}&where=taps=3`,
  );
  expect(front.items).toHaveLength(1);
});
