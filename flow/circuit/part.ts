import type { BlockInstance, Circuit, LibraryInstance, MacroInstance } from './circuit.ts';
import type { Technology } from './technology.ts';

/**
 * The frame, or one block for all its instances. At a block's ports, a figure is the mean over the
 * instances. Figures that depend on the edge stand at `2 × net + edge`.
 */
export interface Part {
  circuit: Circuit;
  /** None for the frame. */
  instances: BlockInstance[];
  /** Pins and wire. */
  loadFf: Float64Array;
  /** The pins that a net drives. */
  fanout: Float64Array;
  slewNs: Float64Array;
  /** The latest change after the clock edge. A source changes at just this time. */
  arrivalNs: Float64Array;
  /** By net that a gate drives: the delay of each of that output's transitions, wire included. */
  delaysNs: number[][];
  /** From layout: the wire's delay to each of a cell's inputs. */
  wireDelaysNs: Map<LibraryInstance, number[]>;
}

export interface TimedDesign {
  frame: Part;
  /** The frame, and then each block. */
  parts: Part[];
  technology: Technology;
  isLaidOut: boolean;
}

export function newPart(circuit: Circuit, instances: BlockInstance[]): Part {
  const byEdge = () => new Float64Array(2 * circuit.size);
  return {
    circuit,
    instances,
    loadFf: byEdge(),
    fanout: new Float64Array(circuit.size),
    slewNs: byEdge(),
    arrivalNs: byEdge(),
    delaysNs: new Array<number[]>(circuit.size),
    wireDelaysNs: new Map(),
  };
}

export const copiesOf = ({ instances }: Part) => Math.max(instances.length, 1);

/** Visits each net of a block's ports on one side, with the frame's net there, for each instance. */
export function acrossBorder(
  { circuit, instances }: Part,
  side: 'inputs' | 'outputs',
  visit: (inner: number, outer: number) => void,
): void {
  for (const instance of instances) {
    circuit[side].forEach((inner, at) => visit(inner, instance[side][at]!));
  }
}

export function modelOfMacro({ macros }: Technology, { macro }: MacroInstance) {
  return macros.find((model) => model.macro.name === macro.name)!;
}

/** Gives the nets on one side of a block the mean of a figure that the frame has by edge. */
export function takeMean(
  block: Part,
  frame: Part,
  side: 'inputs' | 'outputs',
  figure: 'loadFf' | 'slewNs',
): void {
  const [own, outside] = [block[figure], frame[figure]];
  for (const net of block.circuit[side]) own.fill(0, 2 * net, 2 * net + 2);
  acrossBorder(block, side, (inner, outer) => {
    own[2 * inner]! += outside[2 * outer]! / block.instances.length;
    own[2 * inner + 1]! += outside[2 * outer + 1]! / block.instances.length;
  });
}
