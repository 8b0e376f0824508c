import { describe, expect, test } from 'vitest';
import { workloadFor } from '../../../../testing/systolic.ts';
import { importClassifier } from '../../../network/onnx/compile.ts';
import { writeModel } from '../../../network/onnx/write.ts';
import type { Network } from '../../../network/network.ts';
import { architectureOf } from '../../hardware/architecture.ts';
import { costsOf } from '../../model/timeline.ts';
import { dataflows, parametersSchema, resolveParameters } from '../../parameters.ts';
import { programsOf } from './network.ts';
import { targetOf, tileLayers } from './search.ts';

const targetFor = (settings: object) =>
  targetOf(architectureOf(resolveParameters(parametersSchema.parse(settings))));

function trafficOf(settings: object, network: Network, samples: number) {
  const target = targetFor(settings);
  return programsOf(target, network, samples)
    .flatMap(({ tiling }) => costsOf(target, tiling))
    .map(({ traffic }) => traffic);
}

const builtIn = (model: string) => importClassifier(workloadFor({ model }).files.model!);

describe.each(dataflows)('with dataflow %s and room for everything', (dataflow) => {
  const settings = { dataflow, buffer_kib: 512, batch: 16 };

  test('a perceptron moves each weight and pixel once, and never its hidden layer', () => {
    const [hidden, logits] = trafficOf(settings, builtIn('mnist-mlp'), 512);
    const terms = dataflow === 'os' ? 785 : 792;
    expect(hidden).toMatchObject({ weights: 2 * terms * 128, inputs: 2 * 512 * 784, outputs: 0 });
    expect(logits).toMatchObject({ inputs: 0, outputs: 2 * 512 * (dataflow === 'is' ? 10 : 16) });
  });

  test('a convolution moves its images, and not the copies in its windows', () => {
    const [first] = trafficOf(settings, builtIn('mnist-cnn'), 64);
    // 12 × 12 windows of 5 × 5, at a stride of 2, touch 27 × 27 pixels.
    expect(first!.inputs).toBe(2 * 64 * 27 * 27);
  });
});

test('outputs that the host reads too are stored', () => {
  const square = { shape: [8, 8], values: Array<number>(64).fill(1) };
  const model = writeModel({
    name: 'residual',
    inputShape: [8],
    outputShape: [8],
    nodes: [
      { operator: 'MatMul', name: 'first', inputs: ['input', 'square'] },
      { operator: 'MatMul', name: 'second', inputs: ['first', 'square'] },
      { operator: 'Add', name: 'sum', inputs: ['first', 'second'] },
    ],
    constants: { square },
  });
  expect(trafficOf({ buffer_kib: 64 }, importClassifier(model), 8)).toMatchObject([
    { inputs: 128, outputs: 128 },
    { inputs: 128, outputs: 128 },
  ]);
});

test.each([
  { size: 8 },
  { size: 64, dataflow: 'os', activation: 'fp32' },
  { size: 33, columns: 64, dataflow: 'ws', multiplier: 'int8' },
  { size: 48, columns: 5, dataflow: 'is', multiplier: 'int8' },
])('too small a buffer is refused, with the least size that works: %j', (settings) => {
  const issuesAt = (buffer_kib: number) =>
    parametersSchema.safeParse({ ...settings, buffer_kib }).error?.issues;
  const [issue] = issuesAt(1)!;
  expect(issue!.path).toEqual(['buffer_kib']);
  const least = Number(
    /too small for any tiling.*least that works is (\d+)$/.exec(issue!.message)![1],
  );
  expect(issuesAt(least - 1)).toHaveLength(1);

  const layer = { activation: 'none', lmul: false, shift: 0 } as const;
  const shapes = [{ rows: 300, inputs: 300, outputs: 300, ones: false, settings: layer }];
  const target = targetFor({ ...settings, batch: 4, buffer_kib: least });
  expect(tileLayers(target, shapes)).toHaveLength(1);
  const parameters = { ...target.architecture.parameters, buffer_kib: least - 1 };
  expect(() => tileLayers(targetOf(architectureOf(parameters)), shapes)).toThrow('No tiling fits');
});
