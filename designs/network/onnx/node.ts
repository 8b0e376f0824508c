import { refuse } from '../refuse.ts';
import { isConstant, type NetworkBuilder, type Value } from './builder.ts';
import type { Attribute, GraphNode, StoredTensor } from './graph.ts';

/** Compiles one node, and returns its first output. */
export type Operator = (node: NodeReader) => Value;

interface Context {
  builder: NetworkBuilder;
  opset: number;
  /** The batch that the model was exported for. We compile for one sample, whatever it is. */
  batch: number;
}

/** What an operator sees of its node. It notes the attributes read, so that none goes unheeded. */
export class NodeReader {
  readonly builder: NetworkBuilder;
  readonly opset: number;
  readonly unread: Set<string>;

  constructor(
    private readonly node: GraphNode,
    readonly inputs: (Value | undefined)[],
    private readonly context: Context,
  ) {
    this.builder = context.builder;
    this.opset = context.opset;
    this.unread = new Set(node.attributes.keys());
  }

  input(index: number): Value {
    return this.inputs[index] ?? refuse(`input ${index + 1} is missing`);
  }

  allInputs(): Value[] {
    return [this.input(0), ...this.inputs.slice(1).map((_, index) => this.input(index + 1))];
  }

  constant(index: number): Float64Array {
    const value = this.input(index);
    if (isConstant(value)) return value.data;
    return refuse(`its input "${this.node.inputs[index]!}" must be constant`);
  }

  /** A setting that older opsets give as an attribute, and newer ones as a constant input. */
  setting(name: string, index: number): number[] | undefined {
    return this.inputs[index] ? Array.from(this.constant(index)) : this.numbers(name);
  }

  number(name: string, fallback?: number): number {
    return this.numbers(name)?.[0] ?? fallback ?? refuse(`attribute ${name} is missing`);
  }

  numbers(name: string): number[] | undefined {
    const value = this.attribute(name);
    if (value === undefined) return undefined;
    const list: unknown[] = Array.isArray(value) ? value : [value];
    if (list.every((item) => typeof item === 'number')) return list;
    return refuse(`attribute ${name} must hold numbers`);
  }

  choice<Choice extends string>(name: string, choices: [Choice, ...Choice[]]): Choice {
    const value = this.attribute(name) ?? choices[0];
    const choice = choices.find((each) => each === value);
    return choice ?? refuse(`attribute ${name} must be ${choices.join(' or ')}`);
  }

  tensor(name: string): Value | undefined {
    const value = this.attribute(name);
    if (value === undefined) return undefined;
    if (typeof value === 'object' && 'read' in value) return storedValue(value, this.builder);
    return refuse(`attribute ${name} must be a tensor`);
  }

  /** Names attributes that make no difference to inference in float64. */
  ignore(...names: string[]): void {
    for (const name of names) this.unread.delete(name);
  }

  /** Resolves an axis that may count from the end, and that the operator works along. */
  axis(value: Value, axis: number, rank = value.shape.length): number {
    if (axis < -rank || axis >= rank) refuse(`axis ${axis} is outside a tensor of rank ${rank}`);
    const resolved = axis < 0 ? axis + rank : axis;
    if (resolved === 0) this.touchBatchAxis(value);
    return resolved;
  }

  /** How many samples share the first axis of `value` in the model as it was exported. */
  batchOf(value: Value): number {
    return isConstant(value) ? 1 : this.context.batch;
  }

  touchBatchAxis(value: Value): void {
    if (this.batchOf(value) === 1) return;
    refuse(
      `it works across the fixed batch of ${this.context.batch}: ` +
        'export the model with a dynamic batch, or a batch of 1',
    );
  }

  private attribute(name: string): Attribute {
    this.unread.delete(name);
    return this.node.attributes.get(name);
  }
}

export function storedValue(tensor: StoredTensor, builder: NetworkBuilder): Value {
  let integer = false;
  const value = builder.constant(tensor.shape, integer, () => {
    const content = tensor.read();
    integer = content.integer;
    return content.values;
  });
  return { ...value, integer };
}
