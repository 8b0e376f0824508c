import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { tinyClassifier } from '../../../testing/tiny-classifier.ts';
import type { WorkloadFiles } from '../../family.ts';
import { writeDataset } from '../../network/datasets/dataset.ts';
import { readCsv } from '../../network/datasets/csv.ts';
import type { Backend } from '../../network/dense.ts';
import { type Chip, evaluate } from './evaluate.ts';
import { softwareModel } from '../model/index.ts';
import { noTraffic } from '../model/cost.ts';
import { parametersSchema, resolveParameters } from '../parameters.ts';
import { workloadFiles, workloadSchema } from '../workload.ts';

/** Evaluates a chip that computes as the software model does, but for `tamper`, at a cycle a row. */
function measure(settings: object, asked: object, tamper?: Backend, uploads?: WorkloadFiles) {
  const parameters = resolveParameters(parametersSchema.parse(settings));
  const workload = workloadSchema.parse(asked);
  const builtIn = Object.entries(workloadFiles(workload)).map(
    ([role, file]) => [role, readFileSync(file)] as const,
  );
  const chip: Chip = (layer, inputs) => {
    const outputs = softwareModel(parameters)(layer, inputs);
    const cost = { cycles: inputs.rows, stallCycles: 1, traffic: { ...noTraffic(), inputs: 3 } };
    return { outputs: tamper?.(layer, outputs) ?? outputs, ...cost };
  };
  return evaluate(chip, parameters, workload, uploads ?? Object.fromEntries(builtIn));
}

describe('evaluate', () => {
  it('scores the chip against the labels and the float model, and adds up its costs', () => {
    const { metrics, artifacts } = measure({ size: 4 }, { samples: 5 });
    expect(metrics).toMatchObject({
      accuracy: 1,
      accuracy_low: expect.closeTo(0.5655, 4) as number,
      accuracy_high: 1,
      float_accuracy: 1,
      agreement: 1,
      non_finite: 0,
      cycles: 10,
      stall_cycles: 2,
      io_bytes: 6,
      dram_bytes: 6,
      utilisation: (5 * (784 * 128 + 128 * 10)) / (10 * 16),
    });
    expect(metrics.error).toBeGreaterThan(2 ** -10);
    expect(metrics.error).toBeLessThan(2 ** -4);
    expect(JSON.parse(artifacts!['layers.json'] as string)).toMatchObject([
      { layer: 0, name: 'hidden', cycles: 5, multiplications: 5 * 784 * 128 },
      { layer: 1, name: 'logits', cycles: 5, multiplications: 5 * 128 * 10 },
    ]);
  });

  it('fails as a mismatch when one output differs, even by the sign of a zero', () => {
    let output = 0;
    const flipOneZero: Backend = (layer, outputs) => {
      if (layer.index > 0) return outputs;
      output = outputs.values.subarray(2 * 128).indexOf(0);
      return { ...outputs, values: outputs.values.with(2 * 128 + output, -0) };
    };
    const run = () => measure({}, { samples: 3 }, flipOneZero);
    expect(run).toThrow(
      expect.objectContaining({ failure: expect.objectContaining({ kind: 'mismatch' }) as object }),
    );
    expect(run).toThrow(
      `gave -0 where the software model gives 0: layer 0 ("hidden"), sample 2, row 0, output ${output}`,
    );
  });

  it('checks a sample of a long workload, and always its last image', () => {
    const spoilLast: Backend = (_, outputs) => ({
      ...outputs,
      values: outputs.values.with(-1, 99),
    });
    expect(() => measure({ multiplier: 'int8' }, { samples: 40 }, spoilLast)).toThrow('sample 39,');
  });

  it('counts outputs that overflow, and then reports no error figure', () => {
    const workload = { samples: 2, normalize: { mean: 0, std: 1e-6 } };
    const { metrics } = measure({ activation: 'fp16' }, workload);
    expect(metrics).toMatchObject({ non_finite: 20, accuracy: 0, agreement: 0 });
    expect(metrics).not.toHaveProperty('error');
  });

  it.each(['mnist-mlp', 'mnist-cnn'])('calibrates %s for int8', (model) => {
    const { metrics } = measure({ multiplier: 'int8' }, { model, samples: 5 });
    expect(metrics.agreement).toBe(1);
    expect(metrics.error).toBeLessThan(0.05);
  });

  it('calibrates int8 on every class of a dataset that is sorted by label', () => {
    const table = `a,b,c,label\n${'1,0,0,0\n'.repeat(300)}${'2,3,0,1\n'.repeat(20)}`;
    const uploads = { model: tinyClassifier(), dataset: writeDataset(readCsv(Buffer.from(table))) };
    const asked = { samples: 320, normalize: { mean: 0, std: 1 } };
    expect(measure({ multiplier: 'int8' }, asked, undefined, uploads).metrics.accuracy).toBe(1);
  });
});
