import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BitSlicedSimulator, Interpreter, type Literal } from '../../../rtl/index.ts';
import { hasChecker } from '../../../testing/checkers.ts';
import { runInIcarus, runVectors, type Vector } from '../../../testing/icarus.ts';
import { scratchFolder } from '../../../testing/scratch.ts';
import { chipFor, randomLayer, type Problem } from '../../../testing/systolic.ts';
import { formatNames, subnormalModes } from '../../float/formats.ts';
import { chipOnEngine } from '../testbench/backend.ts';
import { activations } from './instruction.ts';
import { softwareModel } from '../model/index.ts';
import { dataflows, parametersSchema, type SystolicParameters } from '../parameters.ts';

function expectModelResults({ chip, parameters }: ReturnType<typeof chipFor>, problem: Problem) {
  const [layer, inputs] = randomLayer(problem);
  const expected = softwareModel(parameters)(layer, inputs);
  expect([...chip.run(layer, inputs).outputs.values]).toEqual([...expected.values]);
}

const specials = [0, -0, Infinity, -Infinity, NaN, 1e-40, -1e-7, 3e38, 448, -65504];
const shapes: Record<string, Problem['shape']> = {
  ordinary: (uniform) => 3 * uniform,
  wide: (uniform, random) => uniform * 2 ** (30 * random() - 20),
  tiny: (uniform, random) => uniform * 2 ** -([4, 8, 64][Math.floor(3 * random())]! + 3 * random()),
  sparse: (uniform, random) => (random() < 0.7 ? 0 * uniform : uniform),
  special: (uniform, random) => specials[Math.floor(150 * random())] ?? uniform,
};

const oneOf = <Item>(items: readonly Item[]) => fc.constantFrom(...items);
const upTo = (max: number, min = 1) => fc.integer({ min, max });
const configurations = fc
  .record({
    size: upTo(6, 2),
    weight: oneOf(formatNames),
    activation: oneOf(formatNames),
    accumulator: oneOf([...formatNames, undefined]),
    pipeline: oneOf(['none', 'pe', 'full'] as const),
    fast: fc.boolean(),
    subnormals: oneOf(subnormalModes),
    columns: fc.option(upTo(6, 2), { nil: undefined, freq: 3 }),
    overlap: fc.boolean(),
    batch: upTo(9),
  })
  .map((settings): Partial<SystolicParameters> => settings);
const problems = fc.record({
  rows: upTo(20),
  inputs: upTo(20),
  outputs: upTo(14),
  bias: fc.boolean(),
  activation: oneOf(activations),
  index: upTo(1, 0),
  seed: fc.nat(),
  shape: oneOf(Object.keys(shapes)),
});

describe.each(dataflows)('dataflow %s', (dataflow) => {
  test.each(['ieee', 'lmul', 'int8', 'both'] as const)(
    'with multiplier %s equals the software model, bit for bit',
    (multiplier) => {
      const property = fc.property(
        configurations
          .map((settings) => ({ ...settings, dataflow, multiplier }))
          .map((settings) => (dataflow === 'dip' ? { ...settings, columns: undefined } : settings))
          .filter((settings) => parametersSchema.safeParse(settings).success),
        fc.array(problems, { minLength: 6, maxLength: 6 }),
        (settings, layers) => {
          // One chip runs them all, so that what a layer leaves behind would spoil the next.
          const chip = chipFor(settings);
          for (const { shape, ...problem } of layers) {
            const calibratable = multiplier !== 'int8' || shape !== 'special';
            expectModelResults(chip, {
              ...problem,
              shape: calibratable ? shapes[shape] : undefined,
            });
          }
        },
      );
      const seed = Buffer.from(dataflow + multiplier).reduce(
        (hash, byte) => (31 * hash + byte) | 0,
      );
      fc.assert(property, { seed, numRuns: 5, plugins: [fc.unbiased()], endOnFailure: true });
    },
  );

  test('gives the same results, cycles and traffic in one lane as in many', () => {
    const [layer, inputs] = randomLayer({ rows: 23, inputs: 7, outputs: 11, activation: 'relu' });
    const settings = { dataflow, size: 3, batch: 5, pipeline: 'pe' } as const;
    let single!: BitSlicedSimulator;
    const { chip } = chipFor(
      settings,
      (top) => (single = new BitSlicedSimulator(top, { lanes: 1 })),
    );
    const alone = chip.run(layer, inputs);
    expect(alone.cycles).toBe(single.cycles);
    for (const lanes of [7, 40, 128]) {
      const many = chipFor(settings, (top) => new BitSlicedSimulator(top, { lanes }));
      expect(many.chip.run(layer, inputs)).toEqual(alone);
    }
  });
});

test.skipIf(!hasChecker('cc'))(
  'native code on any number of threads gives what one lane does',
  () => {
    vi.stubEnv('RIDGELINE_CACHE', scratchFolder());
    onTestFinished(() => void vi.unstubAllEnvs());
    const { chip, architecture, top } = chipFor(
      { size: 2, batch: 3, multiplier: 'int8' },
      (it) => new BitSlicedSimulator(it, { lanes: 1 }),
    );
    // Three passes of the widest vectors, with a ragged batch in the gaps.
    const [layer, inputs] = randomLayer({ rows: 3 * 61 + 2, inputs: 3, outputs: 35 });
    const alone = chip.run(layer, inputs);
    for (const threads of [1, 2, 5]) {
      expect(
        chipOnEngine(architecture, top, { engine: 'native', threads }).run(layer, inputs),
      ).toEqual(alone);
    }
  },
);

test('jobs that take several chunks equal the software model', () => {
  const chip = chipFor({ size: 2, batch: 900, multiplier: 'int8', dataflow: 'ws' });
  expectModelResults(chip, { rows: 2600, inputs: 21, outputs: 2 });
});

test('a chip that marks too few results valid is a mismatch', () => {
  const { architecture } = chipFor({ size: 2 });
  const slower = chipFor({ size: 2, pipeline: 'pe' }).top;
  const run = () =>
    chipOnEngine(architecture, slower).run(...randomLayer({ rows: 5, inputs: 2, outputs: 2 }));
  expect(run).toThrow("The chip gave 2 of a job's 5 result rows");
});

test.each([33, 64, 150])('lanes hold %i batches of one output tile', (batches) => {
  expectModelResults(chipFor({ size: 2, batch: 2 }), { rows: 2 * batches, inputs: 3, outputs: 2 });
});

test('the largest array equals the software model', () => {
  const settings = { size: 64, batch: 2, multiplier: 'lmul' } as const;
  const chip = chipFor({ ...settings, weight: 'fp8e4m3', activation: 'fp8e4m3' });
  expectModelResults(chip, { rows: 2, inputs: 70, outputs: 65 });
});

describe('the sigmoid', () => {
  const [layer] = randomLayer({
    rows: 1,
    inputs: 1,
    outputs: 1,
    bias: false,
    activation: 'sigmoid',
  });
  layer.weights.values[0] = 1;
  layer.range = { input: 10, output: 1 };
  const values = Float64Array.from({ length: 2561 }, (_, step) => step / 128 - 10);
  const inputs = { rows: values.length, columns: 1, values };

  test('is within 0.006 of the true one', () => {
    const { outputs } = chipFor({ size: 2, activation: 'fp32' }).chip.run(layer, inputs);
    const errors = values.map((x, row) => Math.abs(outputs.values[row]! - 1 / (1 + Math.exp(-x))));
    expect(Math.max(...errors)).toBeLessThan(0.006);
  });

  test.each<Partial<SystolicParameters>>([
    ...formatNames.map((activation) => ({ activation, accumulator: 'fp32' as const })),
    { activation: 'fp8e4m3', subnormals: 'keep' },
    { multiplier: 'int8' },
  ])('equals the software model over its whole range: %o', (settings) => {
    const { chip, parameters } = chipFor({ size: 2, ...settings });
    expect(chip.run(layer, inputs).outputs).toEqual(softwareModel(parameters)(layer, inputs));
  });
});

/** Keeps what a testbench does to one lane, to be played again elsewhere. */
class Recorder extends BitSlicedSimulator {
  readonly vectors: Vector[] = [];
  #pending: Vector = {};

  override poke(input: string, value: Literal): void {
    this.#pending[input] = value;
    super.poke(input, value);
  }

  override pokePlanes(input: string, planes: Uint32Array): void {
    this.poke(
      input,
      planes.reduceRight((value, plane) => 2n * value + BigInt(plane & 1), 0n),
    );
  }

  override step(): void {
    this.vectors.push(this.#pending);
    this.#pending = {};
    super.step();
  }
}

describe.skipIf(!hasChecker('iverilog'))('the exported Verilog', () => {
  test.each<Partial<SystolicParameters>>([
    { weight: 'fp8e4m3', multiplier: 'lmul' },
    { dataflow: 'ws', multiplier: 'both', pipeline: 'full', accumulator: 'fp16' },
    { dataflow: 'is', multiplier: 'int8', fast: true, columns: 2, overlap: true },
    { dataflow: 'os', pipeline: 'pe', subnormals: 'keep' },
  ])('runs a layer in Icarus as in both engines: %o', (settings) => {
    let recorder!: Recorder;
    const recorded = chipFor(
      { size: 3, batch: 4, ...settings },
      (top) => (recorder = new Recorder(top, { lanes: 1 })),
    );
    expectModelResults(recorded, { rows: 5, inputs: 7, outputs: 3, activation: 'sigmoid' });
    const { top } = recorded;
    const expected = runInIcarus(top, recorder.vectors);
    expect(expected.some(({ valid, results }) => valid && results)).toBe(true);
    expect(runVectors(new Interpreter(top), recorder.vectors)).toEqual(expected);
    expect(runVectors(new BitSlicedSimulator(top), recorder.vectors)).toEqual(expected);
  });
});
