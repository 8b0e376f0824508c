import type { Shape } from '../shape.ts';
import { attributeKinds, elementTypes, modelMessage } from './messages.ts';

export interface NodeDraft {
  operator: string;
  /** Names the node and its output. */
  name: string;
  inputs: string[];
  /** Only integers and lists of them. */
  attributes?: Record<string, number | number[]>;
}

/** A float32 model with a dynamic batch, whose input is `input` and whose output is its last node's. */
export interface ModelDraft {
  name: string;
  inputShape: Shape;
  outputShape: Shape;
  nodes: NodeDraft[];
  constants: Record<string, { shape: Shape; values: ArrayLike<number> }>;
}

const elementType = elementTypes.indexOf('float32');

function port(name: string, shape: Shape) {
  const axes = [{ symbol: 'batch' }, ...shape.map((length) => ({ length }))];
  return { name, type: { tensor: { elementType, shape: { axes } } } };
}

export function writeModel(draft: ModelDraft): Uint8Array {
  const nodes = draft.nodes.map(({ attributes = {}, ...node }) => ({
    ...node,
    outputs: [node.name],
    attributes: Object.entries(attributes).map(([name, value]) =>
      typeof value === 'number'
        ? { name, kind: attributeKinds.integer, integer: value }
        : { name, kind: attributeKinds.integers, integers: value },
    ),
  }));
  const initializers = Object.entries(draft.constants).map(([name, { shape, values }]) => ({
    name,
    shape,
    elementType,
    raw: new Uint8Array(Float32Array.from(values).buffer),
  }));
  return modelMessage
    .encode({
      irVersion: 7,
      producer: 'ridgeline',
      operatorSets: [{ domain: '', version: 13 }],
      graph: {
        name: draft.name,
        nodes,
        initializers,
        inputs: [port('input', draft.inputShape)],
        outputs: [port(draft.nodes.at(-1)!.name, draft.outputShape)],
      },
    })
    .finish();
}
