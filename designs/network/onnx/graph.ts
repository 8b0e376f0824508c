import { posix } from 'node:path';
import { isZip, unpack } from '../archive.ts';
import { isIntegerType, isNumberType, type NumberType, numbersIn } from '../binary.ts';
import { refuse } from '../refuse.ts';
import { type Shape, sizeOf } from '../shape.ts';
import {
  attributeKinds,
  type AttributeMessage,
  elementTypes,
  type GraphMessage,
  modelMessage,
  type ModelMessage,
  type PortMessage,
  type TensorMessage,
} from './messages.ts';

const oldestOpset = 7;

/** A constant of the model. It is decoded on demand, so that a fault is laid to the node using it. */
export interface StoredTensor {
  shape: Shape;
  read(): { values: Float64Array; integer: boolean };
  texts: string[];
}

export type Attribute = number | string | number[] | string[] | StoredTensor | undefined;

export interface GraphNode {
  name: string;
  /** Prefixed by its domain, unless that is the default one. */
  operator: string;
  inputs: string[];
  outputs: string[];
  attributes: Map<string, Attribute>;
}

export interface Graph {
  opset: number;
  /** The batch axis of `shape` is 1 if the model leaves it open. */
  input: { name: string; shape: Shape; integer: boolean };
  outputs: string[];
  nodes: GraphNode[];
  constants: Map<string, StoredTensor>;
}

type FileFinder = (location: string) => Uint8Array | undefined;

/** Reads an ONNX file, or a zip archive of one with the files that hold its weights. */
export function readGraph(upload: Uint8Array): Graph {
  const files = unpack(upload);
  const names = [...files.keys()].filter((name) => files.size === 1 || /\.onnx$/i.test(name));
  const [name] = names;
  if (name === undefined || names.length > 1) refuse('The archive must hold one .onnx file');
  const findFile: FileFinder = (location) => files.get(posix.join(posix.dirname(name), location));

  const { graph, opset } = decode(files.get(name)!);
  if (opset < oldestOpset) {
    refuse(`The model has opset ${opset}: export it with opset ${oldestOpset} or later`);
  }
  const [missing] = externalLocations(graph).filter((location) => !findFile(location));
  if (missing !== undefined) {
    refuse(
      `The model keeps its weights in the file "${missing}": upload a zip archive of both files`,
    );
  }
  const constants = new Map(
    graph.initializers.map((tensor) => [tensor.name, storedTensor(tensor, findFile)]),
  );
  return {
    opset,
    constants,
    input: readInput(graph.inputs.filter((input) => !constants.has(input.name))),
    outputs: graph.outputs.map((output) => output.name),
    nodes: graph.nodes.map(({ name, domain, operator, inputs, outputs, attributes }) => ({
      name: name || (outputs[0] ?? ''),
      operator: isDefaultDomain(domain) ? operator : `${domain}.${operator}`,
      inputs,
      outputs,
      attributes: new Map(attributes.map((each) => [each.name, readAttribute(each, findFile)])),
    })),
  };
}

/** The files beside an ONNX file that hold its weights. An archive brings its own. */
export function externalFiles(upload: Uint8Array): string[] {
  return isZip(upload) ? [] : externalLocations(decode(unpack(upload).get('')!).graph);
}

function externalLocations(graph: GraphMessage): string[] {
  const entries = graph.initializers.flatMap((tensor) => tensor.external);
  return [...new Set(entries.filter(({ key }) => key === 'location').map(({ value }) => value))];
}

const isDefaultDomain = (domain: string) => domain === '' || domain === 'ai.onnx';

function decode(bytes: Uint8Array): { graph: GraphMessage; opset: number } {
  const notOnnx = 'The file is not an ONNX model, or it is cut short';
  let decoded: unknown;
  try {
    decoded = modelMessage.decode(bytes);
  } catch {
    refuse(notOnnx);
  }
  const model = decoded as ModelMessage;
  if (!model.graph || model.operatorSets.length === 0) refuse(notOnnx);
  const standard = model.operatorSets.find(({ domain }) => isDefaultDomain(domain));
  return { graph: model.graph, opset: Number(standard?.version ?? oldestOpset) };
}

function readInput(inputs: PortMessage[]): Graph['input'] {
  const [input] = inputs;
  if (!input || inputs.length > 1) {
    const names = inputs.map(({ name }) => `"${name}"`).join(', ');
    refuse(`The model must have one input, but has ${names || 'none'}`);
  }
  const axes = input.type?.tensor?.shape?.axes ?? [];
  if (axes.length === 0) refuse(`The model's input "${input.name}" must be a tensor with a shape`);
  const shape = axes.map(({ length }, axis) => {
    if (Number(length) > 0) return Number(length);
    if (axis === 0 && axes.length > 1) return 1;
    return refuse(
      `Axis ${axis} of the model's input "${input.name}" has no fixed length: ` +
        'only the batch axis may be dynamic',
    );
  });
  const integer = isIntegerType(numberType(input.type!.tensor!.elementType));
  return { name: input.name, shape, integer };
}

export function numberType(code: number): NumberType {
  const name = elementTypes[code] ?? `number ${code}`;
  return isNumberType(name) ? name : refuse(`element type ${name} is not supported`);
}

function readAttribute(attribute: AttributeMessage, findFile: FileFinder): Attribute {
  switch (attribute.kind) {
    case attributeKinds.real:
      return attribute.real;
    case attributeKinds.integer:
      return Number(attribute.integer);
    case attributeKinds.text:
      return attribute.text;
    case attributeKinds.reals:
      return attribute.reals;
    case attributeKinds.integers:
      return attribute.integers.map(Number);
    case attributeKinds.texts:
      return attribute.texts;
    default:
      return attribute.tensor ? storedTensor(attribute.tensor, findFile) : undefined;
  }
}

function storedTensor(tensor: TensorMessage, findFile: FileFinder): StoredTensor {
  const shape = tensor.shape.map(Number);
  const read = () => {
    const isBoolean = elementTypes[tensor.elementType] === 'bool';
    const type = isBoolean ? 'uint8' : numberType(tensor.elementType);
    const numberAt = elementsOf(tensor, sizeOf(shape), type, findFile);
    const values = new Float64Array(sizeOf(shape));
    for (let index = 0; index < values.length; index++) values[index] = numberAt(index);
    return { values, integer: isIntegerType(type) };
  };
  return { shape, read, texts: tensor.texts };
}

function elementsOf(tensor: TensorMessage, count: number, type: NumberType, findFile: FileFinder) {
  const external = new Map(tensor.external.map(({ key, value }) => [key, value]));
  const location = external.get('location');
  if (location !== undefined) {
    const file = findFile(location) ?? refuse(`the file "${location}" is missing`);
    const offset = Number(external.get('offset') ?? 0);
    const end = offset + Number(external.get('length') ?? file.length);
    return numbersIn(file.subarray(offset, end), count, type, 'little');
  }
  if (tensor.raw.length > 0) return numbersIn(tensor.raw, count, type, 'little');

  const { floats, doubles, int32s, int64s, uint64s } = tensor;
  const listed = [floats, doubles, int32s, int64s, uint64s].find(({ length }) => length > 0) ?? [];
  if (listed.length !== count) refuse(`"${tensor.name}" has ${listed.length} of ${count} values`);
  if (type !== 'float16' && type !== 'bfloat16') return (index: number) => Number(listed[index]);
  // 16-bit floats are listed as their bit patterns.
  return numbersIn(new Uint8Array(Uint16Array.from(int32s).buffer), count, type, 'little');
}
