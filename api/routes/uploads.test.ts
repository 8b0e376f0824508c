import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type Cluster, startCluster } from '../../testing/cluster.ts';
import { startCommand } from '../../testing/command.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { tinyClassifier, tinyTable } from '../../testing/tiny-classifier.ts';
import type { DryRun, Page, Sweep, Upload } from '../schemas/resources.ts';

let cluster: Cluster;

async function upload(path: string, content: Uint8Array | string): Promise<Upload> {
  const response = await cluster.api.request('PUT', path, content);
  expect(response.status).toBe(200);
  return (await response.json()) as Upload;
}

const sweepOf = (workload: object, parameters = {}) => ({
  design: 'systolic',
  parameters: { size: 2, batch: 2, ...parameters },
  workload: { model: 'tiny', dataset: 'table', ...workload },
  flow: { depth: 'none' },
});

beforeAll(async () => {
  cluster = await startCluster();
  await upload('/v1/models/tiny', tinyClassifier());
  await upload('/v1/datasets/table', tinyTable);
});
afterAll(() => cluster.stop());

describe('uploads', () => {
  it('are described as they were read', async () => {
    expect(await cluster.api.get('/v1/datasets/table')).toMatchObject({
      samples: 4,
      shape: [3],
      classes: ['0', '1', '2'],
      notes: expect.arrayContaining(['Labels are in column 4 of 4']) as string[],
    });
  });

  it('of programs are assembled, and refused with line and cause', async () => {
    expect(await upload('/v1/programs/own', 'tstart run\ntend')).toMatchObject({ instructions: 2 });
    const refused = await cluster.api.request('PUT', '/v1/programs/own', 'tend\nhalt');
    expect(refused.status).toBe(422);
    expect(await refused.json()).toMatchObject({
      errors: [{ field: 'line 2', message: 'there is no instruction "halt"' }],
    });
  });

  it('are listed after the built-in ones, page by page', async () => {
    const first = await cluster.api.get<Page<Upload>>('/v1/models?limit=1');
    const rest = await cluster.api.get<Page<Upload>>(`/v1/models?limit=1&cursor=${first.next!}`);
    const last = await cluster.api.get<Page<Upload>>(`/v1/models?cursor=${rest.next!}`);
    const names = [first, rest, last].flatMap(({ items }) => items.map(({ name }) => name));
    expect([names, last.next]).toEqual([['mnist-mlp', 'mnist-cnn', 'tiny'], null]);
  });

  it('are refused with every unsupported node, and not stored', async () => {
    const nodes = [
      { operator: 'LSTM', name: 'memory', inputs: ['input'] },
      { operator: 'Selu', name: 'curve', inputs: ['memory'] },
    ];
    const problem = await cluster.api.problem(
      'PUT',
      '/v1/models/bad',
      tinyClassifier(1, { nodes }),
    );
    expect(problem.status).toBe(422);
    expect(problem.detail).toMatch(/LSTM "memory".*\n.*Selu "curve"/);
    expect((await cluster.api.problem('GET', '/v1/models/bad')).status).toBe(404);
  });

  it.each([
    ['/v1/datasets/mnist', tinyTable, 409],
    ['/v1/datasets/a%20b', tinyTable, 422],
    ['/v1/datasets/empty', '', 422],
  ])('are refused at %s', async (path, content, status) => {
    expect((await cluster.api.problem('PUT', path, content)).status).toBe(status);
  });
});

describe('a sweep', () => {
  it.each([
    [sweepOf({ dataset: 'mnist' }), 'workload.dataset', 'shape 28×28, but the model takes 3'],
    [sweepOf({ model: 'nameless' }), 'workload.model', 'mnist-mlp, mnist-cnn'],
    [sweepOf({ model: 'models/a.onnx' }), 'workload.model', 'only the command line takes paths'],
    [sweepOf({ samples: 5 }), 'workload.samples', 'at most 4'],
    [sweepOf({ digests: { model: 'abc' } }), 'workload.digests.model', 'is not that of tiny'],
    [sweepOf({ normalize: { mean: [0, 0], std: 1 } }), 'workload.normalize.mean', 'each channel'],
    [
      sweepOf({}, { multiplier: 'both', lmul_layers: { value: [1] } }),
      'parameters.lmul_layers',
      '0 to 0',
    ],
  ])('that does not fit its files is refused at submission (%#)', async (sweep, field, message) => {
    const { errors } = await cluster.api.problem('POST', '/v1/sweeps', sweep);
    expect(errors![0]).toEqual({ field, message: expect.stringContaining(message) as string });
    expect((await cluster.api.get<Page<Sweep>>('/v1/sweeps')).items).toEqual([]);
  });

  it('runs on the uploads of the moment it was submitted', async () => {
    const before = await cluster.api.post('/v1/sweeps', sweepOf({}));
    const replacement = await upload('/v1/models/tiny', tinyClassifier(-1));
    const after = await cluster.api.post('/v1/sweeps?resume=true', sweepOf({}));
    await cluster.addWorker();
    const [first] = (await cluster.api.finished(before.id)).points;
    const [second] = (await cluster.api.finished(after.id)).points;
    expect([first!.metrics.accuracy, second!.metrics.accuracy]).toEqual([0.75, 0.25]);
    expect(second!.workload).toMatchObject({
      samples: 4,
      divisor: 1,
      digests: { model: replacement.digest },
    });
    const plan = await cluster.api.post<DryRun>('/v1/sweeps?dry_run=true', sweepOf({}));
    expect(plan.cached_steps).toBe(2);

    expect((await cluster.api.request('DELETE', '/v1/models/tiny')).status).toBe(204);
    expect((await cluster.api.problem('POST', '/v1/sweeps', sweepOf({}))).status).toBe(422);
  });
});

it('are sent by the command that schedules a sweep with paths', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'local.onnx'), tinyClassifier());
  writeFileSync(join(folder, 'sweep.json'), JSON.stringify(sweepOf({ model: 'local.onnx' })));
  const args = ['schedule', 'create', 'nightly', 'sweep.json', '--paused'];
  const { code, stderr } = await startCommand(args, folder, { RIDGELINE_URL: cluster.api.url })
    .ended;
  expect([code, stderr]).toEqual([0, expect.stringContaining('is the model local.onnx-')]);
});
