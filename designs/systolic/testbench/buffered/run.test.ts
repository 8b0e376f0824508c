import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { smallWorkload } from '../../../../testing/buffered-chip.ts';
import { seededRandom } from '../../../../common/random.ts';
import { zeroMatrix } from '../../../network/dense.ts';
import { runNetwork } from '../../../network/network.ts';
import { compileGraph } from '../../../network/onnx/compile.ts';
import { readGraph } from '../../../network/onnx/graph.ts';
import { sizeOf } from '../../../network/shape.ts';
import { architectureOf } from '../../hardware/architecture.ts';
import { softwareModel } from '../../model/index.ts';
import { BufferedRun } from './run.ts';
import { generator } from '../../generator.ts';
import { parametersSchema, resolveParameters } from '../../parameters.ts';

const parse = (settings: object) =>
  resolveParameters(parametersSchema.parse({ size: 2, multiplier: 'int8', batch: 8, ...settings }));

function simulate(settings: object, samples = 5, hardware = settings) {
  const { workload, files } = smallWorkload(samples);
  return generator.simulate(generator.elaborate(parse(hardware)), parse(settings), workload, files);
}

describe('a workload on a buffered chip', () => {
  const plain = simulate({}).metrics;
  const buffered = simulate({ buffer_kib: 8 });

  test('has the same results as without a buffer, for less traffic', () => {
    expect(buffered.metrics).toMatchObject({ error: plain.error, accuracy: plain.accuracy });
    expect(buffered.metrics.dram_bytes).toBeLessThan(plain.dram_bytes! / 5);
    expect(buffered.methods).toEqual({ cycles: 'rtl' });
  });

  test('only stalls for longer behind a slow port', () => {
    const { cycles, stall_cycles, dram_bytes } = buffered.metrics;
    const slow = simulate({ buffer_kib: 8, bandwidth: 0.25 }).metrics;
    expect(slow.dram_bytes).toBe(dram_bytes);
    expect(slow.cycles).toBeGreaterThan(4 * dram_bytes!);
    expect(slow.cycles! - slow.stall_cycles!).toBe(cycles! - stall_cycles!);
  });

  test('is accounted for layer by layer', () => {
    const text = buffered.artifacts!['layers.json'] as string;
    const layers = JSON.parse(text) as Record<'cycles' | 'stall_cycles' | 'dram_bytes', number>[];
    expect(buffered).toMatchObject({ data: { layers } });
    expect(layers).toMatchObject([
      { name: 'conv', traffic: { weights: 28 * 4, biases: 4 * 4 } },
      { name: 'hidden', traffic: { weights: 64 * 18, inputs: 5 * 64, outputs: 0 } },
      { name: 'logits', traffic: { weights: 18 * 4, inputs: 0, outputs: 5 * 4 } },
    ]);
    for (const name of ['cycles', 'stall_cycles', 'dram_bytes'] as const) {
      expect(layers.reduce((sum, layer) => sum + layer[name], 0)).toBe(buffered.metrics[name]);
    }
    expect(buffered.artifacts!['layers.rpt']).toMatch(/ {2}logits\n.* {2}total\n$/);
    expect(buffered.artifacts!['program.txt']).toContain('kept outputs');
  });

  test('is counted by the schedule model, and says so, once it is long', () => {
    const long = simulate({ buffer_kib: 8 }, 300);
    expect(long.methods).toEqual({ cycles: 'model', rtl_check: 'opening' });
    expect(long.metrics.cycles).toBeGreaterThan((300 * (16 * 27 * 4 + 64 * 18)) / 4);
  });

  test('is a mismatch on a chip that takes other cycles', () => {
    const run = () => simulate({ buffer_kib: 8 }, 5, { buffer_kib: 8, pipeline: 'pe' });
    expect(run).toThrow(/^In cycle \d+, the chip has not raised/);
  });
});

test.each([
  ['conv', 'ws'],
  ['conv-1d', 'is'],
  ['conv-3d', 'os'],
  ['matmul', 'dip'],
])('the whole chip runs the graph %s as the software model does, with %s', (graph, dataflow) => {
  const file = new URL(`../../../network/onnx/recorded/graph-${graph}.zip`, import.meta.url);
  const network = compileGraph(readGraph(readFileSync(file)), 'y');
  const parameters = parse({ dataflow, multiplier: 'lmul', buffer_kib: 8 });
  const inputs = zeroMatrix(2, sizeOf(network.inputShape));
  inputs.values.set(inputs.values.map(seededRandom(1)));
  const top = generator.elaborate(parameters);
  const run = new BufferedRun(architectureOf(parameters), top, network, inputs.rows);
  runNetwork(network, inputs, (layer, rows) => {
    const outputs = softwareModel(parameters)(layer, rows);
    run.check(layer, rows, outputs);
    return outputs;
  });
  expect(run.methods()).toEqual({ cycles: 'rtl' });
  expect(run.listing().includes('bands of')).toBe(graph !== 'matmul');
});
