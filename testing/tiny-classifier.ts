import { type ModelDraft, writeModel } from '../designs/network/onnx/write.ts';

/** A model of three inputs. With sign 1 it picks the largest as its class, with -1 the smallest. */
export function tinyClassifier(sign = 1, changes: Partial<ModelDraft> = {}): Uint8Array {
  return writeModel({
    name: 'tiny',
    inputShape: [3],
    outputShape: [3],
    nodes: [{ operator: 'MatMul', name: 'scores', inputs: ['input', 'weights'] }],
    constants: { weights: { shape: [3, 3], values: [sign, 0, 0, 0, sign, 0, 0, 0, sign] } },
    ...changes,
  });
}

/** Picking the largest value is right for three of these samples, and the smallest for one. */
export const tinyTable = 'a,b,c,label\n2.5,1,0,0\n0,3,1,1\n1,0,2,2\n4,5,0.5,2\n';
