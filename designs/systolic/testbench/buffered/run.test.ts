import { describe, expect, test } from 'vitest';
import { smallWorkload } from '../../../../testing/buffered-chip.ts';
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
    expect(long.methods).toEqual({ cycles: 'schedule model' });
    expect(long.metrics.cycles).toBeGreaterThan((300 * (16 * 27 * 4 + 64 * 18)) / 4);
  });

  test('is a mismatch on a chip that takes other cycles', () => {
    const run = () => simulate({ buffer_kib: 8 }, 5, { buffer_kib: 8, pipeline: 'pe' });
    expect(run).toThrow(/^In cycle \d+, the chip has not raised/);
  });
});
