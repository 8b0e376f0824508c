import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { unpack } from '../../designs/network/archive.ts';
import { modelMessage } from '../../designs/network/onnx/messages.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { tinyClassifier, tinyTable } from '../../testing/tiny-classifier.ts';
import { readLocalFiles } from './uploads.ts';

function read(files: Record<string, Uint8Array | string>, sweep: object) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return readLocalFiles(parseSweep({ design: 'systolic', ...sweep }), folder);
}

describe("a sweep's paths", () => {
  it('become names that differ when the contents do, and other names stay', async () => {
    const { sweep, files } = await read(
      { 'a/m.onnx': tinyClassifier(1), 'b/m.onnx': tinyClassifier(-1), 'my data.csv': tinyTable },
      {
        workload: { model: ['a/m.onnx', 'b/m.onnx', 'mnist-mlp', 'older'], dataset: 'my data.csv' },
        exclude: [{ model: 'b/m.onnx', size: 4 }],
      },
    );
    const [a, b, data] = files.map(({ name }) => name);
    expect(a).not.toBe(b);
    expect(data).toMatch(/^my_data\.csv-[0-9a-f]{12}$/);
    expect(sweep.workload).toEqual({ model: [a, b, 'mnist-mlp', 'older'], dataset: data });
    expect(sweep.exclude).toEqual([{ model: b, size: 4 }]);
  });

  it.each([
    ['t10k-images-idx3-ubyte.gz', 't10k-labels-idx1-ubyte.gz'],
    ['X_test.npy', 'y_test.npy'],
  ])('bring the labels that lie beside %s', async (samples, labels) => {
    const { files } = await read(
      { [samples]: 'x', [labels]: 'y' },
      { workload: { dataset: samples } },
    );
    expect([...unpack(files[0]!.content).keys()]).toEqual([samples, labels]);
  });

  it("bring a model's external weights, but only from its own folder", async () => {
    const withWeightsIn = (value: string) => {
      const graph = { initializers: [{ external: [{ key: 'location', value }] }] };
      const model = modelMessage.encode({ graph, operatorSets: [{ version: 18 }] }).finish();
      return read(
        { 'm/m.onnx': model, [join('m', value)]: 'w' },
        { workload: { model: 'm/m.onnx' } },
      );
    };
    const { files } = await withWeightsIn('m.onnx.data');
    expect([...unpack(files[0]!.content).keys()]).toEqual(['model.onnx', 'm.onnx.data']);
    await expect(withWeightsIn('../private')).rejects.toThrow('outside its own folder');
  });

  it('are refused if there is no such file', async () => {
    await expect(read({}, { workload: { model: './gone.onnx' } })).rejects.toThrow(
      'workload.model: ./gone.onnx: there is no file',
    );
  });
});
