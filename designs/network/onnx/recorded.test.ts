import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { unpack } from '../archive.ts';
import { readNpy } from '../datasets/npy.ts';
import type { Matrix } from '../dense.ts';
import { predictedClass, runNetwork } from '../network.ts';
import { floatReference } from '../reference.ts';
import { sequence, sizeOf } from '../shape.ts';
import { compileGraph, importClassifier } from './compile.ts';
import { readGraph } from './graph.ts';

const folder = new URL('recorded/', import.meta.url);
const casesOf = (kinds: RegExp) => readdirSync(folder).filter((name) => kinds.test(name));

function recorded(name: string) {
  const model = readFileSync(new URL(name, folder));
  const files = unpack(model);
  const elements = (file: string) => {
    const array = readNpy(files.get(file)!);
    return sequence(sizeOf(array.shape)).map((index) => array.at(index));
  };
  const [rows = 0, ...shape] = readNpy(files.get('x.npy')!).shape;
  const x = { rows, columns: sizeOf(shape), values: Float64Array.from(elements('x.npy'), Number) };
  const labels = files.has('labels.npy') ? elements('labels.npy').map(String) : undefined;
  return { model, x, y: elements('y.npy').map(Number), labels };
}

/** ONNX Runtime computes in float32. */
function expectClose(actual: ArrayLike<number>, expected: number[]) {
  expect(actual).toHaveLength(expected.length);
  const errors = expected.map((value, index) => Math.abs(actual[index]! - value));
  expect(Math.max(...errors)).toBeLessThan(2e-6 * Math.max(...expected.map(Math.abs)));
}

function probabilities({ rows, columns, values }: Matrix): number[] {
  return sequence(rows, 0, columns).flatMap((start) => {
    const logits = [...(columns === 1 ? [0] : []), ...values.subarray(start, start + columns)];
    const total = logits.reduce((sum, logit) => sum + Math.exp(logit), 0);
    return logits.map((logit) => Math.exp(logit) / total);
  });
}

describe('the float reference agrees with ONNX Runtime', () => {
  it.each(casesOf(/^graph-/))('on %s', (name) => {
    const { model, x, y } = recorded(name);
    expectClose(runNetwork(compileGraph(readGraph(model), 'y'), x, floatReference).values, y);
  });

  it.each(casesOf(/^(sklearn|keras|pytorch)-/))('on the exported classifier %s', (name) => {
    const { model, x, y, labels } = recorded(name);
    const classifier = importClassifier(model);
    const logits = runNetwork(classifier, x, floatReference);
    // A binary logistic regression is exported with the logits -z and z, each through a sigmoid.
    const sigmoids = () => logits.values.map((logit) => 1 / (1 + Math.exp(-logit)));
    const endsInSigmoid = /logistic-binary|keras-mlp/.test(name);
    expectClose(endsInSigmoid ? sigmoids() : probabilities(logits), y);
    if (!labels) return;
    const predicted = sequence(x.rows).map((row) => predictedClass(logits, row)!);
    expect(predicted.map((index) => classifier.classes[index])).toEqual(labels);
  });
});
