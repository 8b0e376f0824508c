import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { builtInDatasets, builtInModels, mnistFiles } from './built-in.ts';
import { readDataset } from './datasets/dataset.ts';
import { datasetFacts, modelFacts } from './fit.ts';
import { inputsOf } from './inputs.ts';
import { predictedClass, runNetwork } from './network.ts';
import { importClassifier } from './onnx/compile.ts';
import { floatReference } from './reference.ts';
import { sequence } from './shape.ts';

const mnist = readDataset(...Object.values(mnistFiles('t10k')).map((file) => readFileSync(file)));

it.each([
  ['mnist-mlp', 10_000],
  ['mnist-cnn', 1000],
])('%s classifies at least 97.5 in 100 test images', (name, count) => {
  const { file, normalize } = builtInModels.get(name)!;
  const network = importClassifier(readFileSync(file));
  const samples = sequence(count);
  const inputs = inputsOf(mnist, network, { normalize })(samples);
  const logits = runNetwork(network, inputs, floatReference);
  const right = samples.filter((row) => predictedClass(logits, row) === Number(mnist.labels[row]));
  expect(right.length / count).toBeGreaterThanOrEqual(0.975);
});

it('declares what the files hold', () => {
  expect(builtInDatasets.get('mnist')!.facts).toEqual(datasetFacts(mnist));
  for (const { file, facts } of builtInModels.values()) {
    expect(facts).toEqual(modelFacts(importClassifier(readFileSync(file))));
  }
});
