import { refuse } from '../refuse.ts';
import type { Graph, GraphNode } from './graph.ts';

/** A graph without the nodes that only turn logits into probabilities and labels. */
interface Logits {
  graph: Graph;
  /** The tensor that holds them. */
  name: string;
  /** The label of each class, if the model says. */
  classes?: string[];
}

const relabelling = new Set(['Identity', 'Cast', 'Reshape', 'Flatten', 'Squeeze', 'Unsqueeze']);
const squashing = new Set(['Softmax', 'LogSoftmax', 'Sigmoid']);
const linearClassifier = 'ai.onnx.ml.LinearClassifier';

/** Follows every output back to the logits. All must arrive at the same tensor. */
export function findLogits(graph: Graph): Logits {
  const producers = new Map(
    graph.nodes.flatMap((node) => node.outputs.map((name) => [name, node])),
  );
  let classes: string[] | undefined;

  /** scikit-learn writes the probabilities of two classes as `[1 - p, p]`. */
  const isComplementPair = ({ operator, inputs }: GraphNode) => {
    const complement = producers.get(inputs[0] ?? '');
    if (operator !== 'Concat' || inputs.length !== 2 || complement?.operator !== 'Sub')
      return false;
    const [one = '', probability = ''] = complement.inputs;
    return (
      probability === inputs[1] &&
      producers.get(probability)?.operator === 'Sigmoid' &&
      graph.constants
        .get(one)
        ?.read()
        .values.every((value) => value === 1)
    );
  };

  const followBack = (output: string) => {
    let logits = output;
    let node = producers.get(output);
    for (let left = graph.nodes.length; node && left > 0; left--) {
      const { operator, inputs, attributes } = node;
      const crossesSamples = attributes.get('axis') === 0;
      let source = inputs[0] ?? '';
      if (operator === linearClassifier) return node.outputs[1] ?? '';
      if (squashing.has(operator) && !crossesSamples) return source;
      if (isComplementPair(node)) {
        source = inputs[1]!;
      } else if (operator === 'ai.onnx.ml.ArrayFeatureExtractor') {
        const labels = graph.constants.get(source);
        if (!labels) break;
        classes = labels.texts.length ? labels.texts : Array.from(labels.read().values, String);
        source = inputs[1] ?? '';
      } else if (operator === 'ArgMax' || operator === 'ai.onnx.ml.ZipMap') {
        classes ??= listedClasses(node);
        logits = source;
      } else if (operator === 'Identity' && logits === node.outputs[0]) {
        logits = source;
      } else if (!relabelling.has(operator) && operator !== 'ai.onnx.ml.Normalizer') {
        break;
      }
      node = producers.get(source);
    }
    return logits;
  };

  const [name, ...others] = new Set(graph.outputs.map(followBack));
  if (name === undefined || others.length > 0) {
    const outputs = graph.outputs.map((output) => `"${output}"`).join(', ');
    refuse(
      `The model must have one output, the scores of its classes, but has ${outputs || 'none'}`,
    );
  }
  const last = producers.get(name);
  if (last?.operator !== linearClassifier) return { graph, name, classes };
  return { graph: withGemmFor(last, graph), name, classes: listedClasses(last) };
}

function listedClasses({ attributes }: GraphNode): string[] | undefined {
  return [...attributes]
    .filter(([name]) => name.startsWith('classlabels_'))
    .map(([, labels]) => (Array.isArray(labels) ? labels.map(String) : []))
    .find((labels) => labels.length > 0);
}

/** A linear classifier is a dense layer with its weights in attributes, and a squashing after it. */
function withGemmFor(classifier: GraphNode, graph: Graph): Graph {
  const constants = new Map(graph.constants);
  const numbers = (attribute: string) => {
    const list = classifier.attributes.get(attribute);
    return Float64Array.from(Array.isArray(list) ? list.map(Number) : []);
  };
  const outputs = numbers('intercepts').length;
  const store = (attribute: string, shapeFor: (size: number) => number[]) => {
    const values = numbers(attribute);
    const name = `${classifier.name}.${attribute}`;
    const read = () => ({ values, integer: false });
    constants.set(name, { shape: shapeFor(values.length), read, texts: [] });
    return name;
  };
  const gemm: GraphNode = {
    name: classifier.name,
    operator: 'Gemm',
    inputs: [
      classifier.inputs[0] ?? '',
      store('coefficients', (size) => [outputs, size / outputs]),
      store('intercepts', (size) => [size]),
    ],
    outputs: classifier.outputs.slice(1),
    attributes: new Map([['transB', 1]]),
  };
  const nodes = graph.nodes.map((node) => (node === classifier ? gemm : node));
  return { ...graph, nodes, constants };
}
