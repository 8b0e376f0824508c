import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import type { FrontResource } from '../api/schemas/fronts.ts';
import { results } from '../db/schema.ts';
import { loadDesigns, spaceOf } from '../designs/registry.ts';
import { parseSweepText } from '../explore/sweep/sweep.ts';
import { startCluster } from '../testing/cluster.ts';

const folder = new URL('.', import.meta.url);
const example = (name: string) => parseSweepText(readFileSync(new URL(name, folder)));

await loadDesigns([fileURLToPath(new URL('fir.ts', folder))]);

it.each(readdirSync(folder).filter((name) => name.endsWith('.yaml')))(
  '%s is valid',
  async (name) => {
    const space = await spaceOf(example(name), () => Promise.resolve(undefined));
    expect(space.size).toBeGreaterThan(1);
    expect(space.warnings).toEqual([]);
  },
);

it('finds L-Mul as accurate as IEEE on MNIST, smaller and thriftier, and computes that once', async () => {
  const cluster = await startCluster();
  onTestFinished(() => cluster.stop());
  await cluster.addWorker();
  const whole = example('lmul-vs-ieee.yaml');
  const file = { ...whole, parameters: { ...whole.parameters, size: 4, weight: 'bf16' } };

  const sweep = await cluster.api.run(file);
  expect(sweep.points.map(({ status, failure }) => failure ?? status)).toEqual([
    'succeeded',
    'succeeded',
  ]);
  const [ieee, lmul] = sweep.points.map(({ metrics }) => metrics as Required<typeof metrics>);
  expect(ieee!.accuracy).toBeGreaterThan(0.97);
  expect(Math.abs(lmul!.accuracy - ieee!.accuracy)).toBeLessThanOrEqual(0.003);
  expect(lmul!.area_um2).toBeLessThan(ieee!.area_um2);
  expect(lmul!.energy_uj).toBeLessThan(ieee!.energy_uj);
  expect(sweep.points.map(({ methods }) => methods.power)).toEqual(['simulated', 'simulated']);

  // IEEE has the smaller error, so neither dominates.
  const front = await cluster.api.get<FrontResource>(`/v1/pareto?sweep=${sweep.id}`);
  expect(front.items.map(({ parameters }) => parameters.multiplier)).toEqual(['ieee', 'lmul']);

  const computed = await cluster.db.$count(results);
  const again = await cluster.api.run(file);
  expect(again.steps.cached).toBe(again.steps.total);
  expect(again.points.map(({ metrics }) => metrics)).toEqual([ieee, lmul]);
  expect(await cluster.db.$count(results)).toBe(computed);
}, 900_000);

it('estimates at depth synth, to 5%, the energy of a pipelined unit that is laid out', async () => {
  const cluster = await startCluster();
  onTestFinished(() => cluster.stop());
  await cluster.addWorker();
  const { points } = await cluster.api.run({
    design: 'float-unit',
    parameters: { operation: 'multiplier', pipelined: true },
    workload: { samples: 2000 },
    flow: { depth: ['synth', 'place'] },
  });
  expect(points.map(({ methods, failure }) => failure ?? methods.clock_tree)).toEqual([
    'estimated',
    'placed',
  ]);
  const [estimated, placed] = points.map(({ metrics }) => metrics.energy_uj!);
  expect(Math.abs(estimated! / placed! - 1)).toBeLessThan(0.05);
});
