import { StepFailure } from '../../../explore/point/failure.ts';
import type { Methods } from '../../../explore/point/metrics.ts';
import { InputError } from '../../../common/input-error.ts';
import { seededRandom, shuffled } from '../../../common/random.ts';
import type { Measurement, WorkloadFiles } from '../../family.ts';
import { calibrating, calibrationSamples } from '../../network/calibration.ts';
import { readDataset } from '../../network/datasets/dataset.ts';
import type { Backend, DenseLayer, Matrix } from '../../network/dense.ts';
import { datasetFacts, misfits, modelFacts } from '../../network/fit.ts';
import { inputsOf } from '../../network/inputs.ts';
import { type Network, runNetwork } from '../../network/network.ts';
import { importClassifier } from '../../network/onnx/compile.ts';
import { floatReference } from '../../network/reference.ts';
import { refuse } from '../../network/refuse.ts';
import { Scorecard } from '../../network/scores.ts';
import { sequence, sizeOf } from '../../network/shape.ts';
import { softwareModel } from '../model/index.ts';
import { addCost, noCost, type Cost } from '../model/cost.ts';
import { costReport, type LayerCost } from './report.ts';
import type { SystolicParameters } from '../parameters.ts';
import type { Workload } from '../workload.ts';

/** One layer run on the simulated chip: `outputs` is what a `Backend` returns. */
export interface ChipRun extends Cost {
  outputs: Matrix;
}

/** A long workload comes in parts that are whole batches, and the parts' costs are added up. */
export type Chip = (layer: DenseLayer, inputs: Matrix) => ChipRun;

/** Stands between the array and DRAM, and so decides what a run costs. */
export interface MemorySystem {
  /** Is shown every layer that the array runs. */
  check(layer: DenseLayer, inputs: Matrix, outputs: Matrix): void;
  /** For the whole workload, by the layers' indices. */
  costs: Cost[];
  methods(): Methods;
}

const checkedSamples = 32;
/** 256 MiB of tensors. */
const valuesPerPart = 2 ** 25;

/** Classifies the workload's samples on the chip, which the software model checks as it goes. */
export function evaluate(
  chip: Chip,
  parameters: SystolicParameters,
  workload: Workload,
  files: WorkloadFiles,
  memoryFor?: (network: Network, samples: number) => MemorySystem | undefined,
): Measurement {
  const { network, dataset, inputsFor, count } = openWorkload(parameters, workload, files);
  const memory = memoryFor?.(network, count);
  // The last sample is always checked, as it lies in the one batch that may be ragged.
  const drawn = shuffled(sequence(count - 1), seededRandom(1)).slice(0, checkedSamples - 1);
  const checked = new Set([...drawn, count - 1]);
  const costs: LayerCost[] = [];
  const scorecard = new Scorecard();
  for (const part of partsOf(count, network, wholeBlocks(parameters))) {
    const inputs = inputsFor(part);
    const reference = runNetwork(network, inputs, floatReference);
    if (!reference.values.every(Number.isFinite)) {
      refuse('The model gives NaN or infinite scores on this dataset even in float64');
    }
    const onChip = checkedAgainst(softwareModel(parameters), metered(chip, costs), part, checked);
    const classes = part.map((sample) => network.classes.indexOf(dataset.labels[sample]!));
    const logits = runNetwork(network, inputs, (layer, rows) => {
      const outputs = onChip(layer, rows);
      memory?.check(layer, rows, outputs);
      return outputs;
    });
    scorecard.add(logits, reference, classes);
  }

  const report = costReport(
    parameters,
    costs.map((cost, layer) => ({ ...cost, ...memory?.costs[layer] })),
  );
  const isThrottled = typeof parameters.bandwidth === 'number';
  const methods = memory?.methods() ?? (isThrottled && { cycles: 'rtl', stalls: 'model' });
  return {
    ...report,
    metrics: { ...scorecard.metrics(), ...report.metrics },
    ...(methods && { methods }),
  };
}

/** The workload's model, checked and calibrated for this chip, and its `count` samples. */
export function openWorkload(
  parameters: SystolicParameters,
  workload: Workload,
  files: WorkloadFiles,
) {
  const { model, ...datasetFiles } = files;
  const network = importClassifier(model!);
  const dataset = readDataset(...Object.values(datasetFiles));
  const problems = misfits(modelFacts(network), datasetFacts(dataset), workload);
  if (problems.length > 0) refuse(new InputError(problems).message);
  const inputsFor = inputsOf(dataset, network, workload);

  if (parameters.multiplier === 'int8') {
    const samples = calibrationSamples(dataset.labels);
    for (const part of partsOf(samples.length, network, 1)) {
      runNetwork(network, inputsFor(part.map((at) => samples[at]!)), calibrating);
    }
  }

  const count = workload.samples ?? dataset.labels.length;
  return { network, dataset, inputsFor, count };
}

/** The fewest rows that fill both batches and tiles, so that splitting there costs no cycles. */
function wholeBlocks({ dataflow, batch, size, columns = size }: SystolicParameters): number {
  const across = dataflow === 'is' ? columns : size;
  return sequence(across, batch, batch).find((rows) => rows % across === 0)!;
}

/** Splits the samples into runs of whole blocks whose tensors fit in memory. */
export function partsOf(count: number, network: Network, block: number): number[][] {
  const perSample = network.operations.reduce(
    (sum, { footprint }) => sum + footprint,
    sizeOf(network.inputShape),
  );
  const size = block * Math.max(Math.floor(valuesPerPart / perSample / block), 1);
  return sequence(Math.ceil(count / size), 0, size).map((first) =>
    sequence(Math.min(size, count - first), first),
  );
}

function metered(chip: Chip, costs: LayerCost[]): Backend {
  return (layer, inputs) => {
    const { outputs, ...spent } = chip(layer, inputs);
    const cost = (costs[layer.index] ??= { name: layer.name, multiplications: 0, ...noCost() });
    cost.multiplications += inputs.rows * layer.weights.values.length;
    addCost(cost, spent);
    return outputs;
  };
}

/** Runs `chip`, and holds every output of the `checked` samples among `part` to the model's. */
function checkedAgainst(
  model: Backend,
  chip: Backend,
  part: number[],
  checked: Set<number>,
): Backend {
  const show = (value: number) => (Object.is(value, -0) ? '-0' : String(value));
  return (layer, inputs) => {
    const outputs = chip(layer, inputs);
    const rowsPerSample = inputs.rows / part.length;
    const rows = part.flatMap((sample, place) =>
      checked.has(sample) ? sequence(rowsPerSample, place * rowsPerSample) : [],
    );
    const expected = model(layer, pickRows(inputs, rows));
    const actual = pickRows(outputs, rows).values;
    const wrong = expected.values.findIndex((value, index) => !Object.is(value, actual[index]));
    if (wrong < 0) return outputs;
    const row = rows[Math.floor(wrong / expected.columns)]!;
    throw new StepFailure(
      'mismatch',
      `The chip gave ${show(actual[wrong]!)} where the software model gives ` +
        `${show(expected.values[wrong]!)}: layer ${layer.index} ("${layer.name}"), ` +
        `sample ${part[Math.floor(row / rowsPerSample)]!}, row ${row % rowsPerSample}, ` +
        `output ${wrong % expected.columns}`,
    );
  };
}

function pickRows({ columns, values }: Matrix, rows: number[]): Matrix {
  const picked = new Float64Array(rows.length * columns);
  rows.forEach((row, place) => {
    picked.set(values.subarray(row * columns, (row + 1) * columns), place * columns);
  });
  return { rows: rows.length, columns, values: picked };
}
