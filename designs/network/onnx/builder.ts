import type { Backend, DenseLayer, Matrix } from '../dense.ts';
import type { Operation } from '../network.ts';
import { refuse } from '../refuse.ts';
import { describeShape, type Shape, sizeOf } from '../shape.ts';
import type { Windows } from '../windows.ts';

const maxConstantValues = 2 ** 26;
const maxValuesPerSample = 2 ** 24;

/** A tensor of one sample, as the compiler knows it. */
export interface Value {
  shape: Shape;
  integer: boolean;
  /** Its elements if it is constant; otherwise its place among the tensors of a run. */
  data: Float64Array | number;
  /**
   * Set while it is a layer's result that nothing else reads, so that a scale, a bias or an
   * activation can still be folded into the layer. `axis` is where the layer's outputs lie.
   */
  foldable?: { layers: DenseLayer[]; axis: number | undefined };
}

/** Fills one sample's output from that sample's inputs. */
type Kernel = (output: Float64Array, ...inputs: Float64Array[]) => void;

/** Collects a network's operations, and computes at once those that depend on no sample. */
export class NetworkBuilder {
  readonly operations: Operation[] = [];
  /** The node being compiled, which names the operations it adds. */
  node = { name: '', operator: '' };
  private layerCount = 0;
  private constantValues = 0;
  private valuesPerSample = 0;

  constant(shape: Shape, integer: boolean, compute: () => Float64Array): Value {
    this.constantValues += checkedSize(shape);
    if (this.constantValues > maxConstantValues) {
      refuse(`the model's constants pass the limit of ${maxConstantValues} values`);
    }
    return { shape, integer, data: compute() };
  }

  input(shape: Shape, integer: boolean): Value {
    this.reserve(checkedSize(shape));
    return { shape, integer, data: 0 };
  }

  /** An operation of the host's. `prepare` is called when it first runs, as its tables can be large. */
  host(inputs: Value[], shape: Shape, prepare: () => Kernel): Value {
    const size = checkedSize(shape);
    const integer = inputs.every((input) => input.integer);
    let kernel: Kernel | undefined;
    const run = (tensors: readonly Float64Array[], samples: number) => {
      kernel ??= prepare();
      const output = new Float64Array(samples * size);
      const sizes = inputs.map((input) => sizeOf(input.shape));
      for (let sample = 0; sample < samples; sample++) {
        const part = (all: Float64Array, length: number) =>
          all.subarray(sample * length, (sample + 1) * length);
        kernel(
          part(output, size),
          ...inputs.map(({ data }, index) =>
            typeof data === 'number' ? part(tensors[data]!, sizes[index]!) : data,
          ),
        );
      }
      return output;
    };
    if (inputs.every(isConstant)) return this.constant(shape, integer, () => run([], 1));
    const sources = inputs.flatMap(({ data }) => (typeof data === 'number' ? data : []));
    const data = this.add({ layers: [], sources, rows: 0, footprint: size, run });
    return { shape, integer, data };
  }

  /** An operation that the accelerator runs, as one layer per matrix of `groups`. */
  accelerated(
    input: Value,
    groups: Matrix[],
    output: { shape: Shape; axis: number; scratch: number; windows?: Windows },
    run: (layers: DenseLayer[], ...work: [Float64Array, number, Backend]) => Float64Array,
  ): Value {
    const { data: source } = input;
    if (typeof source !== 'number') refuse('all its operands are constant');
    const footprint = checkedSize(output.shape) + output.scratch;
    if (groups.some(({ values }) => values.length === 0)) refuse('it has no weights');
    const index = this.layerCount++;
    const layers = groups.map((weights): DenseLayer => ({
      name: this.node.name,
      index,
      weights,
      activation: 'none',
      ...(output.windows && { windows: output.windows }),
    }));
    const data = this.add({
      layers,
      sources: [source],
      rows: sizeOf(output.shape) / output.shape[output.axis]!,
      footprint,
      run: (tensors, samples, backend) => run(layers, tensors[source]!, samples, backend),
    });
    return { shape: output.shape, integer: false, data, foldable: { layers, axis: output.axis } };
  }

  /** Counts memory that each sample needs towards the limit. */
  reserve(values: number): void {
    if (this.valuesPerSample + values > maxValuesPerSample) {
      refuse(`one sample's tensors pass the limit of ${maxValuesPerSample} values`);
    }
    this.valuesPerSample += values;
  }

  private add(operation: Omit<Operation, 'name' | 'operator'>): number {
    this.reserve(operation.footprint);
    return this.operations.push({ ...this.node, ...operation });
  }
}

export function isConstant(value: Value): value is Value & { data: Float64Array } {
  return typeof value.data !== 'number';
}

function checkedSize(shape: Shape): number {
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
    refuse(`it would make a tensor of ${describeShape(shape)}`);
  }
  return sizeOf(shape);
}
