/** Builds a unit's adders and multipliers from gates and adder cells, in place of Yosys's own. */
import {
  type Bit,
  mapValues,
  parameterOf,
  parseDesign,
  unitTop,
  type YosysCell,
} from '../yosys-design.ts';
import type { FullAdderCell } from './adder-cell.ts';
import { BitHeap, type Word } from './bit-heap.ts';
import { addWords, type CarryNetwork } from './carries.ts';
import { GateGraph, type Literal, one, zero } from './gate-graph.ts';
import { GateWriter } from './gate-writer.ts';

export interface Structure {
  carries: CarryNetwork;
  /** The width from which a multiplier is Booth-encoded. */
  boothFrom: number;
  adderCell?: FullAdderCell;
}

/** The cells into which Yosys's `alumacc` gathers all arithmetic, and their outputs. */
export const arithmeticCells: Record<string, string[]> = {
  $alu: ['X', 'Y', 'CO'],
  $macc_v2: ['Y'],
};

/**
 * The attribute of the design's own arithmetic. The rest is the stages of dividers, which stay gates:
 * they are often far wider than their values, and ABC cannot trim what is inside adder cells.
 */
export const asWritten = 'as_written';

/** How far back a cell's operands are followed, for their constants and times of arrival. */
const deepestChain = 100;

/** Takes and gives a design as JSON. All its logic but `arithmeticCells` is single-bit gates. */
export function lowerArithmetic(json: string, structure: Structure): string {
  const design = parseDesign(json);
  const { ports, cells, netnames } = design.get(unitTop)!;
  const isArithmetic = ({ type }: YosysCell) => Object.hasOwn(arithmeticCells, type);
  const arithmetic = Object.values(cells).filter(isArithmetic);
  const others = Object.entries(cells).filter(([, cell]) => !isArithmetic(cell));
  const { graph, inputs, results } = buildGraph(arithmetic, structure);

  const netsOf = (cell: YosysCell) => Object.values(cell.connections).flat();
  const read = new Set([
    ...Object.values(ports).flatMap(({ bits }) => bits),
    ...others.flatMap(([, cell]) => netsOf(cell)),
    ...inputs.keys(),
  ]);
  const initialised = Object.entries(netnames).filter(([, net]) => 'init' in net.attributes);
  const lastNet = [
    ...read,
    ...results.keys(),
    ...initialised.flatMap(([, net]) => net.bits),
  ].reduce<number>((last, net) => Math.max(last, Number(net) || 0), 1);
  const writer = new GateWriter(graph, structure.adderCell, lastNet + 1);
  writer.write(inputs, new Map([...results].filter(([net]) => read.has(net))));

  // The next run of Yosys numbers its own names from 1 again, so none of this run's may stay.
  const named = [...others, ...writer.cells.map((cell) => ['$', cell] as const)].map(
    ([name, { type, parameters, connections }], index) =>
      [name.startsWith('$') ? `$gate${index}` : name, { type, parameters, connections }] as const,
  );
  const unit = {
    ports: mapValues(ports, ({ direction, bits }) => ({ direction, bits })),
    cells: Object.fromEntries(named),
    netnames: Object.fromEntries(initialised.map(([, net], index) => [`$initial${index}`, net])),
  };
  return JSON.stringify({ modules: { ...Object.fromEntries(design), [unitTop]: unit } });
}

function buildGraph(cells: YosysCell[], structure: Structure) {
  const graph = new GateGraph();
  const [inputs, results] = [new Map<Bit, Literal>(), new Map<Bit, Literal>()];
  const drivers = new Map(
    cells.flatMap((cell) =>
      arithmeticCells[cell.type]!.flatMap((pin) => cell.connections[pin] ?? []).map(
        (net) => [net, cell] as const,
      ),
    ),
  );
  const begun = new Set<YosysCell>();

  function build(cell: YosysCell | undefined, depth: number): void {
    if (!cell || begun.has(cell) || depth > deepestChain) return;
    begun.add(cell);
    const literalOf = (net: Bit) => {
      if (typeof net !== 'number') return net === '1' ? one : zero;
      if (!results.has(net) && !inputs.has(net)) inputs.set(net, graph.input());
      return results.get(net) ?? inputs.get(net)!;
    };
    for (const net of Object.values(cell.connections).flat()) build(drivers.get(net), depth + 1);
    const operand = (pin: string) => cell.connections[pin]!.map(literalOf);
    const earlierAdders = graph.fullAdders.length;
    const outputs = (cell.type === '$alu' ? alu : sumOfProducts)(graph, cell, operand, structure);
    if (!cell.attributes?.[asWritten]) graph.fullAdders.splice(earlierAdders);
    for (const [pin, literals] of Object.entries(outputs)) {
      cell.connections[pin]?.forEach((net, place) => results.set(net, literals[place]!));
    }
  }
  for (const cell of cells) build(cell, 0);
  return { graph, inputs, results };
}

type Lowering = (
  graph: GateGraph,
  cell: YosysCell,
  operand: (pin: string) => Literal[],
  structure: Structure,
) => Record<string, Literal[]>;

/** A + B + CI, with B inverted by BI. Comparisons read its carries CO, and its differing bits X. */
const alu: Lowering = (graph, cell, operand, { carries: network }) => {
  const signed = parameterOf(cell, 'A_SIGNED') > 0 && parameterOf(cell, 'B_SIGNED') > 0;
  const extended = (bits: Literal[]) =>
    Array.from(
      { length: parameterOf(cell, 'Y_WIDTH') },
      (_, place) => bits[place] ?? (signed ? (bits.at(-1) ?? zero) : zero),
    );
  const [inverts, carryIn] = [operand('BI')[0]!, operand('CI')[0]!];
  const a = extended(operand('A'));
  const b = extended(operand('B')).map((bit) => graph.xor(bit, inverts));
  const { sums, carries } = addWords(graph, network, [a, b], carryIn);
  return { X: a.map((bit, place) => graph.xor(bit, b[place]!)), Y: sums, CO: carries };
};

/** The products of the words in A and B, plus the words in C. Each term may be negated. */
const sumOfProducts: Lowering = (graph, cell, operand, { carries, boothFrom }) => {
  const field = (parameter: string, index: number, width = 1) => {
    const digits = cell.parameters[parameter]!;
    const end = digits.length - index * width;
    return Number.parseInt(digits.slice(end - width, end), 2);
  };
  const words = (pin: string, count: string): Word[] => {
    const bits = operand(pin);
    return Array.from({ length: parameterOf(cell, count) }, (_, index) => ({
      bits: bits.splice(0, field(`${pin}_WIDTHS`, index, 16)),
      signed: field(`${pin}_SIGNED`, index) > 0,
    }));
  };
  const heap = new BitHeap(graph, parameterOf(cell, 'Y_WIDTH'));
  const multipliers = words('B', 'NPRODUCTS');
  words('A', 'NPRODUCTS').forEach((word, index) =>
    heap.addProduct([word, multipliers[index]!], field('PRODUCT_NEGATED', index) > 0, boothFrom),
  );
  words('C', 'NADDENDS').forEach((word, index) =>
    heap.addWord(word, field('ADDEND_NEGATED', index) > 0),
  );
  return { Y: heap.sum(carries) };
};
