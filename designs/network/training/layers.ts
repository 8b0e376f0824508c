import type { Random } from '../../../common/random.ts';
import { type Matrix, transpose, zeroMatrix } from '../dense.ts';
import { multiply } from '../multiply.ts';
import type { NodeDraft } from '../onnx/write.ts';
import { floatReference } from '../reference.ts';
import { type Shape, sizeOf } from '../shape.ts';
import { gatherSamples, type WindowAxis, windowMap } from '../windows.ts';

export interface Parameter {
  shape: Shape;
  values: Float64Array;
  gradient: Float64Array;
}

/** A layer in training. Its matrices have a row for each sample. */
export interface Layer {
  outputShape: Shape;
  node: Pick<NodeDraft, 'operator' | 'attributes'>;
  /** In the order and layout of the node's inputs. */
  parameters: Record<string, Parameter>;
  /** `backward` sets the parameters' gradients, and returns a way to those of the inputs. */
  forward(inputs: Matrix): { outputs: Matrix; backward(gradient: Matrix): () => Matrix };
}

export type LayerMaker = (inputShape: Shape, random: Random) => Layer;

function parameter(shape: Shape, initial: () => number): Parameter {
  const values = Float64Array.from({ length: sizeOf(shape) }, initial);
  return { shape, values, gradient: new Float64Array(values.length) };
}

export const dense =
  (outputs: number): LayerMaker =>
  (inputShape, random) => {
    const depth = sizeOf(inputShape);
    // He initialisation, uniform.
    const weight = parameter(
      [outputs, ...inputShape],
      () => (2 * random() - 1) * Math.sqrt(6 / depth),
    );
    const bias = parameter([outputs], () => 0);
    return {
      outputShape: [outputs],
      node: { operator: 'Gemm', attributes: { transB: 1 } },
      parameters: { weight, bias },
      forward(inputs) {
        const byOutput = { rows: outputs, columns: depth, values: weight.values };
        const weights = transpose(byOutput);
        const layer = {
          name: '',
          index: 0,
          weights,
          bias: bias.values,
          activation: 'none',
        } as const;
        return {
          outputs: floatReference(layer, inputs),
          backward(gradient) {
            weight.gradient = multiply(transpose(gradient), inputs).values;
            bias.gradient.fill(0);
            gradient.values.forEach((value, index) => (bias.gradient[index % outputs]! += value));
            return () => multiply(gradient, byOutput);
          },
        };
      },
    };
  };

function windowAxes(lengths: Shape, kernel: number, stride: number): WindowAxis[] {
  return lengths.map((length) => {
    const positions = Math.floor((length - kernel) / stride) + 1;
    return { length, kernel, stride, positions, dilation: 1, padBefore: 0, padAfter: 0 };
  });
}

/** Transposes each of `samples` equal blocks of `values`, which have `rows` rows. */
function transposeEach(values: Float64Array, samples: number, rows: number): Float64Array {
  const size = values.length / samples;
  const result = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += size) {
    const block = { rows, columns: size / rows, values: values.subarray(start) };
    result.set(transpose(block).values, start);
  }
  return result;
}

export const convolution =
  (filters: number, kernel: number, stride: number): LayerMaker =>
  ([channels = 1, ...lengths], random) => {
    const axes = windowAxes(lengths, kernel, stride);
    const map = windowMap(channels, axes);
    const positions = sizeOf(axes.map((axis) => axis.positions));
    const perWindow = dense(filters)([channels, kernel, kernel], random);
    return {
      outputShape: [filters, ...axes.map((axis) => axis.positions)],
      node: { operator: 'Conv', attributes: { strides: [stride, stride] } },
      parameters: perWindow.parameters,
      forward(inputs) {
        const samples = inputs.rows;
        const rows = samples * positions;
        const windows = gatherSamples(inputs.values, samples, map);
        const pass = perWindow.forward({ rows, columns: map.length / positions, values: windows });
        const planes = transposeEach(pass.outputs.values, samples, positions);
        return {
          outputs: { rows: samples, columns: filters * positions, values: planes },
          backward(gradient) {
            const values = transposeEach(gradient.values, samples, filters);
            const ofWindows = pass.backward({ rows, columns: filters, values });
            return () =>
              scatter(inputs, ofWindows().values, (index) => {
                return Math.floor(index / map.length) * inputs.columns + map[index % map.length]!;
              });
          },
        };
      },
    };
  };

/** Adds each gradient to the input that it came from. */
function scatter(inputs: Matrix, gradients: Float64Array, sourceOf: (index: number) => number) {
  const result = zeroMatrix(inputs.rows, inputs.columns);
  for (let index = 0; index < gradients.length; index++) {
    result.values[sourceOf(index)]! += gradients[index]!;
  }
  return result;
}

export const maxPool =
  (kernel: number): LayerMaker =>
  ([channels = 1, ...lengths]) => {
    const axes = windowAxes(lengths, kernel, kernel);
    const map = windowMap(1, axes);
    const outputShape = [channels, ...axes.map((axis) => axis.positions)];
    const [taps, planeSize] = [kernel * kernel, sizeOf(lengths)];
    return {
      outputShape,
      node: {
        operator: 'MaxPool',
        attributes: { kernel_shape: [kernel, kernel], strides: [kernel, kernel] },
      },
      parameters: {},
      forward(inputs) {
        const outputs = zeroMatrix(inputs.rows, sizeOf(outputShape));
        const winners = new Int32Array(outputs.values.length);
        outputs.values.fill(-Infinity);
        for (let plane = 0, tap = 0; plane < inputs.values.length; plane += planeSize) {
          for (const offset of map) {
            const output = Math.floor(tap++ / taps);
            if (inputs.values[plane + offset]! <= outputs.values[output]!) continue;
            outputs.values[output] = inputs.values[plane + offset]!;
            winners[output] = plane + offset;
          }
        }
        return {
          outputs,
          backward: (gradient) => () =>
            scatter(inputs, gradient.values, (index) => winners[index]!),
        };
      },
    };
  };

export const relu: LayerMaker = (outputShape) => ({
  outputShape,
  node: { operator: 'Relu' },
  parameters: {},
  forward(inputs) {
    const masked = ({ values }: Matrix) => {
      const result = zeroMatrix(inputs.rows, inputs.columns);
      for (let index = 0; index < values.length; index++) {
        if (inputs.values[index]! > 0) result.values[index] = values[index]!;
      }
      return result;
    };
    return { outputs: masked(inputs), backward: (gradient) => () => masked(gradient) };
  },
});

export const flatten: LayerMaker = (inputShape) => ({
  outputShape: [sizeOf(inputShape)],
  node: { operator: 'Flatten' },
  parameters: {},
  forward: (outputs) => ({ outputs, backward: (gradient) => () => gradient }),
});
