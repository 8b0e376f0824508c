import { afterAll, expect, it } from 'vitest';
import { sha256 } from '../../db/digest.ts';
import { families } from '../../designs/registry.ts';
import { expandSweep } from '../../explore/space.ts';
import type { Limits } from '../../explore/step.ts';
import { parseSweep } from '../../explore/sweep.ts';
import { scratchFolder } from '../../testing/scratch.ts';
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
  const unused = () => Promise.reject(new Error('a job has no use for this'));
  return runJob('simulate', code, request, {
    folder: scratchFolder(),
    artifacts: { put: (content) => Promise.resolve(sha256(content)), get: unused },
    memo: { once: unused },
    limits: { timeout_s: 200, memory_mb: 2048, ...given.limits },
    signal: given.signal ?? new AbortController().signal,
    log: () => undefined,
  });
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

it('gives a generator the workload settings that are built in, and no others', () => {
  const sweep = parseSweep({ design: 'topopt', workload: { kernel: 'solve', grid: [6, 4, 2] } });
  const topopt = expandSweep(sweep, families).configurations[0]!;
  expect(generatorParameters(topopt)).toEqual({ ...topopt.parameters, grid: [6, 4, 2] });
  expect(generatorParameters(point)).toEqual(parameters);
});
