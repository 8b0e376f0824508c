import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { toVerilog } from '../../rtl/index.ts';
import { workloadFor } from '../../testing/systolic.ts';
import { generator } from './generator.ts';
import { parametersSchema, resolveParameters, type SystolicParameters } from './parameters.ts';

// Points as release d0b6f44 stored them, with its Verilog's SHA-256 and its figures on 9 samples.
// The two with L-Mul have today's Verilog, which spells the same sum so that it maps to fewer cells.
test.each([
  {
    parameters: {
      size: 4,
      dataflow: 'dip',
      multiplier: 'lmul',
      weight: 'bf16',
      activation: 'bf16',
      pipeline: 'none',
      fast: false,
      subnormals: 'flush',
      batch: 64,
      accumulator: 'bf16',
    },
    model: 'mnist-mlp',
    verilog: '4ffdce499e2b1368',
    metrics: { cycles: 102588, io_bytes: 976196, accuracy: 1, error: 0.023272704406843828 },
  },
  {
    parameters: {
      size: 3,
      dataflow: 'ws',
      multiplier: 'both',
      weight: 'fp8e4m3',
      activation: 'bf16',
      pipeline: 'full',
      fast: false,
      subnormals: 'flush',
      batch: 64,
      accumulator: 'bf16',
      lmul_layers: [0],
    },
    model: 'mnist-mlp',
    verilog: '3a86b64399426115',
    metrics: { cycles: 229653, io_bytes: 1412091, accuracy: 1, error: 0.027812765862428968 },
  },
  {
    parameters: {
      size: 4,
      dataflow: 'is',
      multiplier: 'int8',
      weight: 'int8',
      activation: 'int8',
      pipeline: 'none',
      fast: false,
      subnormals: 'flush',
      batch: 5,
      accumulator: 'int32',
    },
    model: 'mnist-cnn',
    verilog: '2d5b4411eb314668',
    metrics: { cycles: 308628, io_bytes: 1660812, accuracy: 1, error: 0.016824607563530693 },
  },
  {
    parameters: {
      size: 3,
      dataflow: 'os',
      multiplier: 'ieee',
      weight: 'bf16',
      activation: 'bf16',
      pipeline: 'pe',
      fast: false,
      subnormals: 'flush',
      batch: 64,
      accumulator: 'bf16',
    },
    model: 'mnist-cnn',
    verilog: '0b9de372521c2943',
    metrics: { cycles: 213420, io_bytes: 2308260, accuracy: 1, error: 0.014183450190396206 },
  },
])('dataflow $parameters.dataflow is as released', ({ parameters, model, verilog, metrics }) => {
  const { workload, files } = workloadFor({ model, samples: 9 });
  const stored = parameters as SystolicParameters;
  for (const point of [stored, resolveParameters(parametersSchema.parse(stored))]) {
    const top = generator.elaborate(point);
    expect(createHash('sha256').update(toVerilog(top)).digest('hex').slice(0, 16)).toBe(verilog);
    expect(generator.simulate(top, point, workload, files).metrics).toMatchObject({
      ...metrics,
      dram_bytes: metrics.io_bytes,
      stall_cycles: 0,
    });
  }
});
