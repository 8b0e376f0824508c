import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { sha256 } from '../../common/digest.ts';
import { readCsv } from '../../designs/network/datasets/csv.ts';
import { writeDataset } from '../../designs/network/datasets/dataset.ts';
import { families } from '../../designs/registry.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import type { Limits } from '../../explore/point/step.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { hasChecker } from '../../testing/checkers.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { tinyClassifier } from '../../testing/tiny-classifier.ts';
import type { StepContext } from '../steps/step.ts';
import { stopIdleJobProcesses } from './pool.ts';
import { generatorParameters, jobCode, runJob, StaleRtl } from './run.ts';

afterAll(stopIdleJobProcesses);

const file = parseSweep({
  design: 'float-unit',
  parameters: { operation: 'adder', format: 'fp32' },
});
const point = expandSweep(file, families).configurations[0]!;
const { parameters, workload } = point;
const code = await jobCode('simulate', point);

function simulate(
  samples: number,
  given: { limits?: Partial<Limits>; signal?: AbortSignal; rtl?: string },
) {
  const request = { parameters, rtl: given.rtl, input: { ...workload, samples }, files: {} };
  return runJob('simulate', code, request, contextWith(given));
}

function contextWith(given: { limits?: Partial<Limits>; signal?: AbortSignal }): StepContext {
  const unused = () => Promise.reject(new Error('a job has no use for this'));
  return {
    folder: scratchFolder(),
    artifacts: { put: (content) => Promise.resolve(sha256(content)), get: unused },
    memo: { once: unused },
    limits: { timeout_s: 200, memory_mb: 2048, ...given.limits },
    signal: given.signal ?? new AbortController().signal,
    log: () => undefined,
  };
}

it('refuses to simulate other RTL than the point elaborated', async () => {
  await expect(simulate(1, { rtl: sha256('module older;') })).rejects.toBeInstanceOf(StaleRtl);
});

it('ends a job at its deadline, at its memory cap, or when cancelled, and goes on', async () => {
  const endless = 1e7;
  await expect(simulate(endless, { limits: { timeout_s: 0.2 } })).rejects.toMatchObject({
    failure: { kind: 'timeout' },
  });
  await expect(simulate(endless, { limits: { memory_mb: 24 } })).rejects.toMatchObject({
    failure: { kind: 'out_of_memory' },
  });
  await expect(simulate(endless, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  expect((await simulate(100, {})).metrics.cycles).toBe(100);
});

it.skipIf(!hasChecker('cc'))('records the engine, on which nothing else depends', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('RIDGELINE_CACHE', scratchFolder());
  const sweep = parseSweep({ design: 'systolic', parameters: { size: 2, multiplier: 'int8' } });
  const chip = expandSweep(sweep, families).configurations[0]!;
  const dataset = writeDataset(readCsv(Buffer.from('a,b,c,label\n1,0,0,0\n2,3,0,1\n')));
  const request = {
    parameters: chip.parameters,
    input: { ...chip.workload, samples: 2 },
    files: { model: tinyClassifier(), dataset },
  };
  const outputs = [];
  for (const engine of ['wasm', 'native']) {
    vi.stubEnv('RIDGELINE_ENGINE', engine);
    const chipCode = await jobCode('simulate', chip);
    const { runtime, ...output } = await runJob('simulate', chipCode, request, contextWith({}));
    await stopIdleJobProcesses();
    expect(runtime).toEqual({ node: process.version, engine });
    outputs.push({ chipCode, ...output });
  }
  expect(outputs[1]).toEqual(outputs[0]);
});

it('gives a generator the workload settings that are built in, and no others', () => {
  const sweep = parseSweep({ design: 'topopt', workload: { kernel: 'solve', grid: [6, 4, 2] } });
  const topopt = expandSweep(sweep, families).configurations[0]!;
  expect(generatorParameters(topopt)).toEqual({ ...topopt.parameters, grid: [6, 4, 2] });
  expect(generatorParameters(point)).toEqual(parameters);
});
