import { seededRandom } from '../common/random.ts';
import type { Probe, WorkloadFiles } from '../designs/family.ts';
import { writeDataset } from '../designs/network/datasets/dataset.ts';
import { runNetwork } from '../designs/network/network.ts';
import { writeModel } from '../designs/network/onnx/write.ts';
import { sequence, sizeOf } from '../designs/network/shape.ts';
import { programsOf } from '../designs/systolic/compiler/buffered/network.ts';
import { targetOf } from '../designs/systolic/compiler/buffered/search.ts';
import { encodeInputs } from '../designs/systolic/compiler/codec.ts';
import { architectureOf } from '../designs/systolic/hardware/architecture.ts';
import { softwareModel } from '../designs/systolic/model/index.ts';
import type { SystolicParameters } from '../designs/systolic/parameters.ts';
import { layerBits, runProgram } from '../designs/systolic/testbench/buffered/dram.ts';
import { openWorkload } from '../designs/systolic/testbench/evaluate.ts';
import { workloadSchema, type Workload } from '../designs/systolic/workload.ts';

/** A convolution and two dense layers, of seeded random numbers: short enough to run whole on gates. */
export function smallWorkload(samples: number): { workload: Workload; files: WorkloadFiles } {
  const random = seededRandom(1);
  const tensor = (...shape: number[]) => ({
    shape,
    values: Float32Array.from({ length: sizeOf(shape) }, () => random() - 0.5),
  });
  const model = writeModel({
    name: 'small',
    inputShape: [3, 6, 6],
    outputShape: [3],
    nodes: [
      { operator: 'Conv', name: 'conv', inputs: ['input', 'filters'] },
      { operator: 'Relu', name: 'features', inputs: ['conv'] },
      { operator: 'Flatten', name: 'flat', inputs: ['features'] },
      { operator: 'Gemm', name: 'hidden', inputs: ['flat', 'w1', 'b1'] },
      { operator: 'Relu', name: 'rectified', inputs: ['hidden'] },
      { operator: 'Gemm', name: 'logits', inputs: ['rectified', 'w2'] },
    ],
    constants: {
      filters: tensor(4, 3, 3, 3),
      w1: tensor(64, 18),
      b1: tensor(18),
      w2: tensor(18, 3),
    },
  });
  const dataset = writeDataset({
    ...tensor(samples, 3, 6, 6),
    shape: [3, 6, 6],
    labels: sequence(samples).map((sample) => String(sample % 3)),
    notes: [],
  });
  const workload = workloadSchema.parse({ model: 'small', dataset: 'random', samples });
  return { workload, files: { model, dataset } };
}

/** Measures every cycle of a buffered chip's run, which is the same in all lanes. */
export function measureWholeRun(
  probe: Probe,
  parameters: SystolicParameters,
  workload: Workload,
  files: WorkloadFiles,
): string {
  const { network, inputsFor, count } = openWorkload(parameters, workload, files);
  const target = targetOf(architectureOf(parameters));
  const programs = programsOf(target, network, count);
  runNetwork(network, inputsFor(sequence(count)), (layer, inputs) => {
    const program = programs.find(({ layers }) => layers[0]!.layer === layer);
    if (program) {
      const encoded = encodeInputs(program.layers[0]!.codec, inputs);
      const layers = program.layers.map(({ codec }) => layerBits(codec, encoded));
      const host = { layers, store: () => undefined };
      probe.measure(() => runProgram(probe.simulator, target, program.tiling, host));
    }
    return softwareModel(parameters)(layer, inputs);
  });
  return 'the whole run';
}
