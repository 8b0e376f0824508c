import { readFileSync, writeFileSync } from 'node:fs';
import { seededRandom, shuffled } from '../../../common/random.ts';
import { builtInModels, mnistFiles, mnistNormalization } from '../built-in.ts';
import { readDataset } from '../datasets/dataset.ts';
import type { Matrix } from '../dense.ts';
import { inputsOf } from '../inputs.ts';
import { predictedClass, runNetwork } from '../network.ts';
import { importClassifier } from '../onnx/compile.ts';
import { type ModelDraft, writeModel } from '../onnx/write.ts';
import { floatReference } from '../reference.ts';
import { sequence } from '../shape.ts';
import {
  convolution,
  dense,
  flatten,
  type Layer,
  type LayerMaker,
  maxPool,
  type Parameter,
  relu,
} from './layers.ts';

interface Recipe {
  layers: Record<string, LayerMaker>;
  epochs: number;
  learningRate: number;
}

const recipes: Record<string, Recipe> = {
  'mnist-mlp': {
    layers: { flatten, hidden: dense(128), relu, logits: dense(10) },
    epochs: 5,
    learningRate: 0.004,
  },
  'mnist-cnn': {
    layers: {
      conv1: convolution(8, 5, 2),
      relu1: relu,
      conv2: convolution(16, 3, 1),
      relu2: relu,
      pool: maxPool(2),
      flatten,
      logits: dense(10),
    },
    epochs: 2,
    learningRate: 0.01,
  },
};

const seed = 1;
const batchSize = 100;
const inputShape = [1, 28, 28];
/** The last training images are held out to judge a recipe. The test set is never read here. */
const heldOut = 2000;

const mnist = readDataset(...Object.values(mnistFiles('train')).map((file) => readFileSync(file)));
const inputs = inputsOf(
  mnist,
  { inputShape, takesIntegers: false },
  { normalize: mnistNormalization },
);
const trainingCount = mnist.labels.length - heldOut;

/** The gradient of the mean cross-entropy, by the logits. */
function lossGradient(logits: Matrix, samples: number[]): Matrix {
  const values = logits.values.slice();
  samples.forEach((sample, row) => {
    const scores = values.subarray(row * logits.columns, (row + 1) * logits.columns);
    const peak = Math.max(...scores);
    const weights = scores.map((score) => Math.exp(score - peak));
    const total = weights.reduce((sum, weight) => sum + weight);
    const label = Number(mnist.labels[sample]);
    scores.set(
      weights.map((weight, each) => (weight / total - Number(each === label)) / samples.length),
    );
  });
  return { ...logits, values };
}

/** Adam (Kingma and Ba, 2015) with its usual constants. */
function adam(parameter: Parameter): (rate: number, step: number) => void {
  const { values } = parameter;
  const [means, squares] = [new Float64Array(values.length), new Float64Array(values.length)];
  return (rate, step) => {
    const size = (rate * Math.sqrt(1 - 0.999 ** step)) / (1 - 0.9 ** step);
    for (let index = 0; index < values.length; index++) {
      const gradient = parameter.gradient[index]!;
      means[index] = 0.9 * means[index]! + 0.1 * gradient;
      squares[index] = 0.999 * squares[index]! + 0.001 * gradient * gradient;
      values[index]! -= (size * means[index]!) / (Math.sqrt(squares[index]!) + 1e-8);
    }
  };
}

function findGradients(layers: Layer[], samples: number[]): void {
  let outputs = inputs(samples);
  const passes = layers.map((layer) => {
    const pass = layer.forward(outputs);
    outputs = pass.outputs;
    return pass;
  });
  const firstTrained = layers.findIndex((layer) => 'weight' in layer.parameters);
  let gradient = () => lossGradient(outputs, samples);
  for (const pass of passes.slice(firstTrained).reverse()) gradient = pass.backward(gradient());
}

function train(name: string, recipe: Recipe): ModelDraft {
  const random = seededRandom(seed);
  const layers: Layer[] = [];
  const draft: ModelDraft = { name, inputShape, outputShape: inputShape, nodes: [], constants: {} };
  for (const [layerName, make] of Object.entries(recipe.layers)) {
    const layer = make(draft.outputShape, random);
    const sources = [draft.nodes.at(-1)?.name ?? 'input'];
    for (const [role, parameter] of Object.entries(layer.parameters)) {
      draft.constants[`${layerName}.${role}`] = parameter;
      sources.push(`${layerName}.${role}`);
    }
    draft.nodes.push({ ...layer.node, name: layerName, inputs: sources });
    draft.outputShape = layer.outputShape;
    layers.push(layer);
  }

  const updates = layers.flatMap((layer) => Object.values(layer.parameters).map(adam));
  const steps = (recipe.epochs * trainingCount) / batchSize;
  for (let epoch = 1, step = 0; epoch <= recipe.epochs; epoch++) {
    const order = shuffled(sequence(trainingCount), random);
    for (let first = 0; first < trainingCount; first += batchSize, step++) {
      findGradients(layers, order.slice(first, first + batchSize));
      for (const update of updates) update(recipe.learningRate * (1 - step / steps), step + 1);
    }
    console.log(`${name}, epoch ${epoch}: ${heldOutAccuracy(draft)} of held-out images right`);
  }
  return draft;
}

function heldOutAccuracy(draft: ModelDraft): number {
  const samples = sequence(heldOut, trainingCount);
  const logits = runNetwork(importClassifier(writeModel(draft)), inputs(samples), floatReference);
  const isRight = (sample: number, row: number) =>
    predictedClass(logits, row) === Number(mnist.labels[sample]);
  return samples.filter(isRight).length / heldOut;
}

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(recipes)) {
  const [recipe, model] = [recipes[name], builtInModels.get(name)];
  if (!recipe || !model) throw new Error(`Choose among ${Object.keys(recipes).join(', ')}`);
  writeFileSync(model.file, writeModel(train(name, recipe)));
}
