import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { artifacts } from '../../db/schema.ts';
import type { Point } from '../../explore/point/point.ts';
import { startCluster, type Cluster } from '../../testing/cluster.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { followOutput, spawnProcessGroup } from '../runner/process-group.ts';
import { runTool } from '../runner/tool.ts';
import type { Step } from '../steps/step.ts';
import { steps } from '../steps/index.ts';
import { toolVersion } from '../toolchain/index.ts';

const sweepAt = (clock_ns: number) => ({
  design: 'float-unit',
  parameters: { operation: 'lmul', format: 'fp8e4m3' },
  workload: { samples: 64 },
  flow: { clock_ns },
});
const BROKEN_CLOCK = 99;

/** At one clock, the analysis is swapped for a tool run that fails after a shared part. */
function withBrokenAnalysis(step: Step): Step {
  if (step.name !== 'analyze') return step;
  return {
    ...step,
    inputs: (point, upstream) =>
      point.flow.clock_ns! >= BROKEN_CLOCK
        ? { broken: point.flow.clock_ns }
        : step.inputs(point, upstream),
    async run(inputs, context) {
      if (!inputs.broken) return step.run(inputs, context);
      const yosys = async (script: string) => {
        writeFileSync(join(context.folder, 'script.ys'), script);
        await runTool(
          { tool: 'yosys', version: await toolVersion('yosys'), script: 'script.ys' },
          context,
        );
        return { metrics: {}, methods: {}, artifacts: {}, data: {} };
      };
      await context.memo.once({}, () => yosys('log the shared part'));
      return yosys('read_verilog absent.v');
    },
  };
}

let cluster: Cluster;
let point: Point;

beforeAll(async () => {
  cluster = await startCluster();
  await cluster.addWorker({ steps: steps.map(withBrokenAnalysis) });
  point = (await cluster.api.run(sweepAt(5))).points[0]!;
});
afterAll(() => cluster.stop());

/** Unpacks a reproducer with the system's tar, far from the checkout, and runs its one command. */
async function replay({ id }: Point, step: string) {
  const response = await cluster.api.request('GET', `/v1/points/${id}/steps/${step}/reproducer`);
  const parent = scratchFolder();
  execFileSync('tar', ['-xzf', '-'], {
    cwd: parent,
    input: Buffer.from(await response.arrayBuffer()),
  });
  const folder = join(parent, `${step}-${id.slice(0, 8)}`);
  const player = spawnProcessGroup(process.execPath, ['replay.mjs'], { cwd: folder });
  let printed = '';
  const { code } = await followOutput(player, (text) => (printed += text));
  const runs = readdirSync(folder)
    .filter((name) => /^\d/.test(name))
    .sort();
  const read = (name: string) => readFileSync(join(folder, runs.at(-1)!, name), 'utf8');
  return { code, printed, read };
}

const artifactOf = (step: string, name: string) =>
  cluster.api.text(`/v1/points/${point.id}/steps/${step}/artifacts/${name}`);

it.for([
  ['elaborate', 'design.v'],
  ['activity', 'activity.saif'],
])('repeats %s to the byte', async ([step, name]) => {
  const { code, read } = await replay(point, step!);
  expect(code).toBe(0);
  expect(read(`output/${name!}`)).toBe(await artifactOf(step!, name!));
});

it('repeats a simulation, also one that was taken from the cache', async () => {
  const again = (await cluster.api.run(sweepAt(5))).points[0]!;
  expect(again.steps.every(({ cached }) => cached)).toBe(true);
  const { read } = await replay(again, 'simulate');
  expect(JSON.parse(read('output/result.json'))).toMatchObject({
    metrics: { error: point.metrics.error },
  });
});

it('repeats the runs of Yosys', async () => {
  const { code, read } = await replay(point, 'synthesize');
  expect(code).toBe(0);
  expect(read('mapped.json')).toMatch(/"type": "X?N?OR2_X\d"/);
});

it('repeats the run of OpenROAD, to the same report', async () => {
  const { read } = await replay(point, 'analyze');
  expect(read('timing.rpt')).toContain('slack');
  expect(await artifactOf('analyze', 'timing.rpt')).toContain(read('timing.rpt'));
});

it('repeats a failure, with a shared part that another point computed', async () => {
  await cluster.api.run(sweepAt(BROKEN_CLOCK));
  const failed = (await cluster.api.run(sweepAt(BROKEN_CLOCK + 1))).points[0]!;
  const { code, printed } = await replay(failed, 'analyze');
  expect(code).toBe(1);
  expect(printed).toContain('the shared part');
  expect(printed).toContain("File `absent.v' not found");
});

it('stores no library or bundle a second time', async () => {
  const large = async () =>
    (await cluster.db.select({ size: artifacts.size }).from(artifacts)).filter(
      ({ size }) => size > 50_000,
    );
  const before = await large();
  const { points } = await cluster.api.run({ ...sweepAt(6), workload: { samples: 32 } });
  expect(points[0]!.steps.filter(({ cached }) => !cached).length).toBeGreaterThan(1);
  expect(before.length).toBeGreaterThan(2);
  expect(await large()).toHaveLength(before.length);
});
