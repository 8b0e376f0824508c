import { describe, expect, it } from 'vitest';
import { tinyClassifier } from '../../../testing/tiny-classifier.ts';
import { modelFacts } from '../fit.ts';
import { importClassifier } from './compile.ts';
import { modelMessage } from './messages.ts';
import type { NodeDraft } from './write.ts';

const constants = {
  weights: { shape: [3, 3], values: [1, 2, 3, 4, 5, 6, 7, 8, 9] },
  ones: { shape: [3], values: [1, 1, 1] },
  second: { shape: [1], values: [1] },
  column: { shape: [3, 1], values: [1, 2, 3] },
  huge: { shape: [2], values: [2 ** 20, 2 ** 20] },
  broken: { shape: [3], values: [1, NaN, 1] },
};

/** Each node is written as `name = Operator input input`. */
function factsOf(...lines: (string | NodeDraft)[]) {
  const nodes = lines.map((line) => {
    if (typeof line !== 'string') return line;
    const [name = '', , operator = '', ...inputs] = line.split(' ');
    return { name, operator, inputs };
  });
  return modelFacts(importClassifier(tinyClassifier(1, { nodes, constants })));
}

describe('the compiler', () => {
  it('folds bias, normalisation and activation into a layer, and stops at the logits', () => {
    const facts = factsOf(
      'a = MatMul input weights',
      'b = Add a ones',
      'c = BatchNormalization b ones ones ones ones',
      'd = Dropout c',
      'e = Sigmoid d',
      'f = Gemm e weights',
      'g = Softmax f',
    );
    expect(facts).toMatchObject({
      layers: ['MatMul "a": 3×3, sigmoid', 'Gemm "f": 3×3'],
      host: [],
    });
  });

  it('folds nothing into a result that a residual branch reads too', () => {
    expect(factsOf('a = MatMul input weights', 'b = Relu a', 'c = Add a b')).toMatchObject({
      layers: ['MatMul "a": 3×3'],
      host: ['Relu "b"', 'Add "c"'],
    });
  });

  it('takes a single score as a logit, and refuses a probability in its place', () => {
    expect(
      factsOf('a = MatMul input column', 'b = Sigmoid a', 'c = Unsqueeze b second'),
    ).toMatchObject({
      layers: ['MatMul "a": 3×1'],
      classes: ['0', '1'],
    });
    const pick = {
      name: 'c',
      operator: 'Gather',
      inputs: ['b', 'second'],
      attributes: { axis: 1 },
    };
    expect(() => factsOf('a = MatMul input weights', 'b = Softmax a', pick)).toThrow(
      'no logit after "b"',
    );
    expect(() => factsOf('a = MatMul input column', 'b = Sigmoid a', 'c = Mul b second')).toThrow(
      'no logit after "a"',
    );
  });

  it('names every node that it cannot run, and why', () => {
    const withNews = { name: 'c', operator: 'Relu', inputs: ['input'], attributes: { news: 1 } };
    const compile = () =>
      factsOf('a = GRU input', 'b = MatMul input input', withNews, 'd = Sin a', 'e = Sum b c d');
    expect(compile).toThrow(
      [
        'The model has nodes that cannot be run:',
        '- GRU "a": the operator is not supported',
        '- MatMul "b": it multiplies two activations, but one operand must be weights',
        '- Relu "c": attribute news is not supported',
        '- Sin "d": the operator is not supported',
      ].join('\n'),
    );
  });

  it.each([
    [['a = Relu input'], 'no Gemm, MatMul or Conv'],
    [['a = MatMul input huge'], '1×3 cannot be multiplied by weights of 2'],
    [['a = Gemm input weights broken'], 'Layer "a" has weights that are NaN'],
    [['a = ConstantOfShape huge', 'b = MatMul input a'], 'constants pass the limit'],
    [['a = Add input a'], 'nothing before it computes "a"'],
  ])('refuses %j', (lines, message) => {
    expect(() => factsOf(...lines)).toThrow(message);
  });

  it('refuses a file that is no model, or that lacks its weights', () => {
    const files = [Buffer.from('PK is not ONNX'), tinyClassifier().subarray(0, 70)];
    for (const file of files) expect(() => importClassifier(file)).toThrow('not an ONNX model');
    const graph = { initializers: [{ external: [{ key: 'location', value: 'm.data' }] }] };
    const withoutWeights = modelMessage.encode({ graph, operatorSets: [{ version: 18 }] }).finish();
    expect(() => importClassifier(withoutWeights)).toThrow('weights in the file "m.data"');
  });
});
