import { describe, expect, test } from 'vitest';
import { chipFor, randomLayer, type Problem } from '../../../testing/systolic.ts';
import { bytesOf } from '../model/cost.ts';
import { dataflows, parametersSchema, type SystolicParameters } from '../parameters.ts';

const { ceil, floor, max } = Math;
const problem = { rows: 11, inputs: 9, outputs: 7 };
const terms = problem.inputs + 1;

function run(settings: Partial<SystolicParameters>, shape: Problem = problem) {
  const { chip } = chipFor({ weight: 'fp8e5m2', activation: 'fp8e5m2', ...settings });
  const cost = chip.run(...randomLayer(shape));
  return { ...cost, ioBytes: bytesOf(cost.traffic), listing: chip.listing() };
}

/** The lengths of the runs that `total` streamed rows are cut into. */
function batchesOf(total: number, batch: number): number[] {
  return [...Array<number>(floor(total / batch)).fill(batch), total % batch].filter(Boolean);
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

describe.each([
  [2, 1],
  [3, 4],
  [5, 64],
])('with size %i and batch %i', (N, batch) => {
  const tiles = ceil(terms / N);

  test('an unpipelined tile takes the published cycles, and a job a few more to finish', () => {
    const cycles = (dataflow: SystolicParameters['dataflow']) =>
      run({ dataflow, size: N, batch }).cycles;
    const tiled = (streamed: number, across: number, perTile: (M: number) => number) =>
      ceil(across / N) * sum(batchesOf(streamed, batch).map((M) => tiles * perTile(M) + 4));
    const { rows, outputs } = problem;
    const scaleSim = (T: number) => 2 * N + N + T - 2;

    expect(cycles('dip')).toBe(tiled(rows, outputs, (M) => 2 * N + M - 1));
    expect(cycles('ws')).toBe(tiled(rows, outputs, scaleSim));
    expect(cycles('is')).toBe(tiled(outputs, rows, scaleSim));
    expect(cycles('os')).toBe(ceil(rows / N) * ceil(outputs / N) * (scaleSim(terms) + 3));
  });

  test.each([
    { settings: { pipeline: 'pe' }, P: 1, A: 1, F: 5 },
    { settings: { multiplier: 'int8' }, P: 0, A: 1, F: 4 },
    { settings: { pipeline: 'full' }, P: 4, A: 5, F: 5 },
    { settings: { pipeline: 'full', multiplier: 'lmul' }, P: 3, A: 5, F: 5 },
    { settings: { pipeline: 'full', multiplier: 'both', accumulator: 'bf16' }, P: 5, A: 5, F: 5 },
    { settings: { pipeline: 'full', multiplier: 'int8' }, P: 1, A: 1, F: 4 },
  ] as const)('cycles follow the documented formulas: $settings', ({ settings, P, A, F }) => {
    const K = F === 4 ? problem.inputs : terms;
    for (const dataflow of dataflows.filter((name) => name !== 'os' || A === 1)) {
      const X = 1 + (N - 2) * A + (dataflow === 'dip' ? 0 : N - 1);
      const job = (M: number) =>
        (ceil(K / N) - 1) * max(N + M + X, A + 1) + N + M + X + P + 2 * A + F;
      const { rows, outputs } = problem;
      const [streamed, across] = dataflow === 'is' ? [outputs, rows] : [rows, outputs];
      const jobs =
        dataflow === 'os'
          ? ceil(rows / N) * (3 * N + K - 1 + P + F)
          : sum(batchesOf(streamed, batch).map(job));
      expect(run({ ...settings, dataflow, size: N, batch }).cycles).toBe(ceil(across / N) * jobs);
    }
  });
});

// "Total Cycles" of SCALE-Sim 3.0.0, which has no stalls on these layers.
describe.each([
  { size: 4, rows: 64, inputs: 40, outputs: 16, ws: 2959, is: 4159, os: 2943 },
  { size: 4, rows: 21, inputs: 30, outputs: 10, ws: 743, is: 959, os: 647 },
  { size: 8, rows: 64, inputs: 40, outputs: 16, ws: 859, is: 1519, os: 863 },
  { size: 8, rows: 21, inputs: 30, outputs: 10, ws: 343, is: 383, os: 263 },
])('on $size × $size, $rows × $inputs × $outputs', ({ size, ws, is, os, ...shape }) => {
  test("cycles are SCALE-Sim's, which counts from 0, and those that finish each job", () => {
    const cycles = (dataflow: SystolicParameters['dataflow']) =>
      run({ dataflow, size }, { ...shape, bias: false }).cycles;
    const [down, across] = [ceil(shape.rows / size), ceil(shape.outputs / size)];
    expect(cycles('ws')).toBe(ws + 1 + 4 * across);
    expect(cycles('is')).toBe(is + 1 + 4 * down);
    expect(cycles('os')).toBe(os + 1 + (size + 3) * down * across);
  });
});

describe('a job of two tiles and three rows on a 2 × 2 array', () => {
  const { cycles, ioBytes, listing } = run(
    { size: 2, batch: 4, activation: 'bf16' },
    { rows: 3, inputs: 3, outputs: 2 },
  );

  test('moves its weights, inputs, results and instructions through the ports', () => {
    expect(ioBytes).toBe(4 * 2 * 1 + 3 * 4 * 2 + 3 * 2 * 2 + cycles * 2);
  });

  test('is listed as text', () => {
    expect(listing).toMatchInlineSnapshot(`
      "# layer 0, blocks of 3 rows by 2 outputs
            0 x1    0401  configure none | load
            1 x1    0001  load
            2 x3    0002  stream
            5 x1    0080  write tile 0
            6 x1    0041  load | write next
            7 x1    0181  load | write tile 1
            8 x2    0002  stream
           10 x1    000a  stream | read tile 0
           11 x1    0224  read next | accumulate | emit
           12 x1    0238  read tile 1 | accumulate | emit
           13 x1    0220  accumulate | emit
      "
    `);
  });
});

// Bytes of weights, inputs, results and biases in a job, for 3 × 3 inputs and 3 × 2 weights.
test.each([
  { settings: { dataflow: 'is' }, jobs: 2, data: 8 + 16 + 8, word: 2 },
  { settings: { dataflow: 'os' }, jobs: 2, data: 8 + 16 + 8, word: 1 },
  { settings: { multiplier: 'int8' }, jobs: 1, data: 8 + 12 + 6 + 8, word: 3 },
] as const)('traffic counts padding and biases: $settings', ({ settings, jobs, data, word }) => {
  const { cycles, ioBytes } = run(
    { size: 2, batch: 4, activation: 'bf16', ...settings },
    { rows: 3, inputs: 3, outputs: 2 },
  );
  expect(ioBytes).toBe(jobs * data + cycles * word);
});

describe.each([
  [2, 5],
  [4, 3],
])('with %i rows and %i columns', (R, C) => {
  const { rows, outputs } = problem;
  const cycles = (settings: Partial<SystolicParameters>) =>
    run({ size: R, columns: C, batch: 9, ...settings }).cycles;
  const tiled = (streamed: number, across: number, job: (M: number) => number) =>
    ceil(across / C) * sum(batchesOf(streamed, 9).map(job));
  const tiles = ceil(terms / R);
  // SCALE-Sim's fold, for T streamed rows.
  const fold = (T: number) => 2 * R + C + T - 2;

  test('a tile takes the published cycles', () => {
    expect(cycles({ dataflow: 'ws' })).toBe(tiled(rows, outputs, (M) => tiles * fold(M) + 4));
    expect(cycles({ dataflow: 'is' })).toBe(tiled(outputs, rows, (M) => tiles * fold(M) + 4));
    expect(cycles({ dataflow: 'os' })).toBe(ceil(rows / R) * ceil(outputs / C) * (fold(terms) + 3));
  });

  test('with overlap, a tile takes only as long as its rows or the next load', () => {
    const job = (M: number) => (tiles - 1) * max(M, fold(0)) + fold(M) + 4;
    expect(cycles({ dataflow: 'ws', overlap: true })).toBe(tiled(rows, outputs, job));
    expect(cycles({ dataflow: 'is', overlap: true })).toBe(tiled(outputs, rows, job));
  });
});

describe('without a buffer, bandwidth', () => {
  const job = (bandwidth: SystolicParameters['bandwidth']) =>
    run({ size: 2, batch: 4, activation: 'bf16', bandwidth }, { rows: 3, inputs: 3, outputs: 2 });
  const free = job('unlimited');

  // Of the job's 16 cycles, 4 move 4 bytes with their instruction, 9 move 6, and 3 move 2.
  test.each([
    [6, 16],
    [4, 7 + ceil(54 / 4)],
    [2, 3 + 70 / 2],
    [0.5, 76 / 0.5],
  ])('%d stretches the cycles that need more', (bandwidth, cycles) => {
    expect(job(bandwidth)).toEqual({ ...free, cycles, stallCycles: cycles - 16 });
  });
});

test('a rectangular DiP array is refused by name', () => {
  const { error } = parametersSchema.safeParse({ size: 4, columns: 8 });
  expect(error?.issues).toMatchObject([
    { path: ['columns'], message: expect.stringContaining('dip needs a square array') as string },
  ]);
});

test('output-stationary with a pipelined adder is refused, with the reason', () => {
  const { error } = parametersSchema.safeParse({ dataflow: 'os', pipeline: 'full' });
  expect(error?.issues).toMatchObject([
    { path: ['pipeline'], message: expect.stringContaining('adds to its own sum') as string },
  ]);
});
