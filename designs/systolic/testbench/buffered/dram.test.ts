import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../../common/random.ts';
import { WordSimulator } from '../../../../rtl/index.ts';
import { randomLayer } from '../../../../testing/systolic.ts';
import { formatNames } from '../../../float/formats.ts';
import { calibrating } from '../../../network/calibration.ts';
import { zeroMatrix, type DenseLayer, type Matrix } from '../../../network/dense.ts';
import type { Network } from '../../../network/network.ts';
import { gatherSamples, windowMap, type WindowAxis } from '../../../network/windows.ts';
import { programsOf } from '../../compiler/buffered/network.ts';
import { targetOf } from '../../compiler/buffered/search.ts';
import type { Tiling } from '../../compiler/buffered/tiling.ts';
import { encodeInputs } from '../../compiler/codec.ts';
import { architectureOf } from '../../hardware/architecture.ts';
import { buildBufferedChip } from '../../hardware/buffered/chip.ts';
import { activations } from '../../hardware/instruction.ts';
import { softwareModel } from '../../model/index.ts';
import { dataflows, parametersSchema, resolveParameters } from '../../parameters.ts';
import { layerBits, runProgram } from './dram.ts';

const oneOf = <Item>(items: readonly Item[]) => fc.constantFrom(...items);
const upTo = (max: number, min = 1) => fc.integer({ min, max });

const configurations = fc.record({
  size: upTo(4, 2),
  columns: fc.option(upTo(5, 2), { nil: undefined, freq: 2 }),
  weight: oneOf(formatNames),
  activation: oneOf(formatNames),
  pipeline: oneOf(['none', 'pe', 'full'] as const),
  overlap: fc.boolean(),
  batch: upTo(20),
  buffer_kib: oneOf([1, 1, 2, 4, 8]),
  bandwidth: oneOf(['unlimited', 0.7, 3, 5.5] as const),
});

interface Work {
  layers: DenseLayer[];
  inputs: Matrix;
}

const perceptrons = fc
  .record({
    rows: upTo(40),
    widths: fc.array(upTo(30), { minLength: 2, maxLength: 4 }),
    bias: fc.boolean(),
    activation: oneOf(activations),
    seed: fc.nat(),
  })
  .map(({ widths, ...problem }): Work => {
    const made = widths
      .slice(1)
      .map((outputs, index) => randomLayer({ ...problem, inputs: widths[index]!, outputs, index }));
    const layers = made.map(([layer]) => ({ ...layer, range: undefined }));
    const inputs = made[0]![1];
    layers.reduce((values, layer) => calibrating(layer, values), inputs);
    return { layers, inputs };
  });

const axes = fc
  .record({
    kernel: oneOf([1, 2, 3, 3]),
    stride: oneOf([1, 1, 1, 2]),
    dilation: oneOf([1, 1, 1, 2]),
    padBefore: upTo(1, 0),
    positions: upTo(6, 2),
  })
  .map((axis): WindowAxis => {
    const { kernel, stride, dilation, positions } = axis;
    return { ...axis, padAfter: 0, length: (positions - 1) * stride + (kernel - 1) * dilation };
  });
const convolutions = fc
  .record({
    windows: fc.record({ channels: upTo(2), axes: fc.array(axes, { minLength: 1, maxLength: 2 }) }),
    images: upTo(9, 3),
    outputs: upTo(9),
    bias: fc.boolean(),
    seed: fc.nat(),
  })
  .map(({ windows, images, ...problem }): Work => {
    const { channels, axes } = windows;
    const pixels = axes.reduce((count, { length }) => count * length, channels);
    const terms = axes.reduce((count, { kernel }) => count * kernel, channels);
    const [, image] = randomLayer({ ...problem, rows: images, inputs: pixels });
    const values = gatherSamples(image.values, images, windowMap(channels, axes));
    const [layer] = randomLayer({ ...problem, rows: 1, inputs: terms });
    const inputs = { rows: values.length / terms, columns: terms, values };
    calibrating(layer, inputs);
    return { layers: [{ ...layer, windows }], inputs };
  });

/** Runs each work on one chip, in turn, so that what one leaves behind would spoil the next. */
function expectModelResults(settings: object, works: Work[], isReady?: () => boolean): Tiling[] {
  const parameters = resolveParameters(parametersSchema.parse(settings));
  const target = targetOf(architectureOf(parameters));
  const chip = new WordSimulator(buildBufferedChip(target.architecture));
  const model = softwareModel(parameters);
  return works.flatMap(({ layers, inputs }) => {
    const operations = layers.map((layer, at) => ({ layers: [layer], sources: [at], rows: 1 }));
    const network = { operations, output: layers.length } as Network;
    let values = inputs;
    return programsOf(target, network, inputs.rows).map(({ tiling, layers: chain }) => {
      const { codec, layer } = chain.at(-1)!;
      const outputs = zeroMatrix(inputs.rows, layer.weights.columns);
      outputs.values.fill(-12345);
      const encoded = encodeInputs(chain[0]!.codec, values);
      runProgram(chip, target, tiling, {
        layers: chain.map((it) => layerBits(it.codec, encoded)),
        store(row, column, bits) {
          if (row >= outputs.rows || column >= outputs.columns) return;
          outputs.values[row * outputs.columns + column] = codec.decodeResult(bits);
        },
        isReady,
      });
      values = chain.reduce((rows, it) => model(it.layer, rows), values);
      expect([...outputs.values]).toEqual([...values.values]);
      return tiling;
    });
  });
}

describe.each(dataflows)('a buffered chip with dataflow %s', (dataflow) => {
  test('equals the software model bit for bit, and the schedule model cycle for cycle', () => {
    const tilings: Tiling[] = [];
    for (const [seed, multiplier] of (['int8', 'both'] as const).entries()) {
      const property = fc.property(
        configurations
          .map((it) => ({ ...it, dataflow, multiplier }))
          .map((it) => (dataflow === 'dip' ? { ...it, columns: undefined } : it))
          .filter((it) => parametersSchema.safeParse(it).success),
        fc.tuple(perceptrons, convolutions, perceptrons, convolutions),
        (settings, works) => void tilings.push(...expectModelResults(settings, works)),
      );
      fc.assert(property, {
        seed: seed + 2 * dataflows.indexOf(dataflow),
        numRuns: 4,
        plugins: [fc.unbiased()],
        endOnFailure: true,
      });
    }
    const layers = tilings.flatMap((tiling) => tiling.layers);
    expect({
      chains: layers.some((it) => it.keptInputs),
      bands: layers.some((it) => it.bands),
      chunks: layers.some((it) => it.chunk < it.shape.inputs),
      reloads: layers.some((it) => it.pools.weights.moves + it.pools.inputs.moves > 2),
    }).toEqual({ chains: true, bands: true, chunks: true, reloads: true });
  });

  test('gives the same bits when DRAM is ready at random', () => {
    const random = seededRandom(1);
    const works = fc.sample(fc.tuple(perceptrons, convolutions), { seed: 1, numRuns: 2 }).flat();
    const settings = { dataflow, size: 2, multiplier: 'int8', overlap: true, buffer_kib: 1 };
    expect(expectModelResults(settings, works, () => random() < 0.4)).not.toHaveLength(0);
  });
});
