import { StepFailure } from '../../../explore/point/failure.ts';
import type { Classifier, Network } from '../network.ts';
import { refuse } from '../refuse.ts';
import { describeShape, sequence, sizeOf } from '../shape.ts';
import { NetworkBuilder, type Value } from './builder.ts';
import { type Graph, type GraphNode, readGraph } from './graph.ts';
import { findLogits } from './logits.ts';
import { NodeReader, storedValue } from './node.ts';
import { arithmeticOperators } from './operators/arithmetic.ts';
import { layerOperators } from './operators/layers.ts';
import { layoutOperators } from './operators/layout.ts';
import { reductionOperators } from './operators/reductions.ts';
import { unaryOperators } from './operators/unary.ts';

/** The operators that can be compiled, under the manual's headings. */
export const operatorGroups = {
  Layers: layerOperators,
  Arithmetic: arithmeticOperators,
  'Functions of each element': unaryOperators,
  'Pools and reductions': reductionOperators,
  'Shapes and constants': layoutOperators,
};
const operators = new Map(Object.values(operatorGroups).flatMap((table) => Object.entries(table)));

/** Compiles an ONNX classifier up to its logits. */
export function importClassifier(upload: Uint8Array): Classifier {
  const { graph, name, classes: named } = findLogits(readGraph(upload));
  const network = compileGraph(graph, name);
  const logits = sizeOf(network.outputShape);
  if (!network.outputShape.includes(logits) && logits !== 1) {
    refuse(
      'The model must give one score for each class, ' +
        `but gives ${describeShape(network.outputShape)} for a sample`,
    );
  }
  const layers = network.operations.flatMap((operation) => operation.layers);
  if (layers.length === 0) refuse('The model has no Gemm, MatMul or Conv for the chip to run');
  const broken = layers.find(
    ({ weights, bias = [] }) => ![weights.values, bias].every((all) => all.every(Number.isFinite)),
  );
  if (broken) refuse(`Layer "${broken.name}" has weights that are NaN or infinite`);

  if (logits === 1) checkSigned(network);

  const classCount = Math.max(logits, 2);
  const classes = named ?? sequence(classCount).map(String);
  if (classes.length !== classCount) {
    refuse(`The model names ${classes.length} classes, but gives ${logits} scores`);
  }
  return { ...network, classes };
}

/** A single score picks its class by its sign, so a probability would always pick the second. */
function checkSigned({ operations }: Network): void {
  const ending = operations.slice(operations.findLastIndex(({ layers }) => layers.length > 0));
  const squashing = ending.find(({ operator, layers: [layer] }) =>
    layer ? layer.activation !== 'none' : /Softmax|Sigmoid|^Relu$/.test(operator),
  );
  if (!squashing) return;
  refuse(
    `The model's one score is no logit after "${squashing.name}": ` +
      'end the model with the logit itself, its Sigmoid, or a score for each class',
  );
}

/** Compiles what `output` depends on, or refuses it with a line for each node at fault. */
export function compileGraph(graph: Graph, output: string): Network {
  const { nodes, readers } = nodesFor(graph, output);
  const builder = new NetworkBuilder();
  const { name: inputName, shape, integer } = graph.input;
  const [batch, inputShape] = shape.length > 1 ? [shape[0]!, shape.slice(1)] : [1, shape];
  const input = builder.input(shape.length > 1 ? [1, ...inputShape] : shape, integer);
  const values = new Map<string, Value>([[inputName, input]]);
  const valueOf = (name: string) => {
    if (!values.has(name)) {
      const stored = graph.constants.get(name) ?? refuse(`nothing before it computes "${name}"`);
      values.set(name, storedValue(stored, builder));
    }
    return values.get(name)!;
  };

  const faults: string[] = [];
  const unknown = new Set<string>();
  const compileNode = (node: GraphNode): Value | undefined => {
    const operator = operators.get(node.operator) ?? refuse('the operator is not supported');
    if (node.outputs.slice(1).some((name) => readers.has(name))) {
      refuse('only its first output is supported');
    }
    if (node.inputs.some((name) => unknown.has(name))) return undefined;
    builder.node = { name: node.name, operator: node.operator };
    const inputs = node.inputs.map((name) => (name === '' ? undefined : valueOf(name)));
    const reader = new NodeReader(node, inputs, { builder, opset: graph.opset, batch });
    const result = operator(reader);
    for (const name of reader.unread) refuse(`attribute ${name} is not supported`);
    return readers.get(node.outputs[0]!) === 1 ? result : { ...result, foldable: undefined };
  };
  for (const node of nodes) {
    let result;
    try {
      result = compileNode(node);
    } catch (error) {
      if (!(error instanceof StepFailure)) throw error;
      faults.push(`${node.operator} "${node.name}": ${error.message}`);
    }
    if (result) values.set(node.outputs[0]!, result);
    else for (const name of node.outputs) unknown.add(name);
  }
  if (faults.length > 0)
    refuse(['The model has nodes that cannot be run:', ...faults].join('\n- '));

  const result = values.get(output);
  if (typeof result?.data !== 'number') refuse("The model's output does not depend on its input");
  const { operations } = builder;
  return {
    inputShape,
    takesIntegers: integer,
    operations,
    outputShape: result.shape,
    output: result.data,
  };
}

/** The nodes that `output` depends on, and how many of them read each tensor's elements. */
function nodesFor(graph: Graph, output: string) {
  const readers = new Map([[output, 1]]);
  const nodes: GraphNode[] = [];
  for (const node of graph.nodes.toReversed()) {
    if (!node.outputs.some((name) => readers.has(name))) continue;
    nodes.push(node);
    for (const name of node.inputs.filter(Boolean)) {
      readers.set(name, (readers.get(name) ?? 0) + (node.operator === 'Shape' ? 0 : 1));
    }
  }
  return { nodes: nodes.reverse(), readers };
}
