/** The compiler. The chip has no interlocks, so each unit is told the very cycle in which to act. */
import type { Address, Instruction, Settings } from '../hardware/instruction.ts';
import { settlingOf, tilePeriod, transitOf, type Architecture } from '../hardware/architecture.ts';

/** A job computes one block of a layer's output: some rows (samples) by some columns (outputs). */
export interface Block {
  rows: number;
  columns: number;
}

/** Says what the `count`th row through a port holds at each of its positions. */
type Coordinate = (count: number, position: number) => number;

/** How an operand crosses its port: on which operation, and which term of which row or column. */
interface Feed {
  on: 'load' | 'stream';
  term: Coordinate;
  line: Coordinate;
}

export interface Program {
  instructions: Instruction[];
  inputs: Feed;
  weights: Feed;
  results: { count: number; row: Coordinate; column: Coordinate };
}

/** The largest block. Along a side of the array, a smaller one is padded; along `batch`, it is not. */
export function fullBlock({ parameters: { dataflow, batch }, lanes }: Architecture): Block {
  return {
    rows: dataflow === 'dip' || dataflow === 'ws' ? batch : lanes.inputs,
    columns: dataflow === 'is' ? batch : lanes.weights,
  };
}

const byCount: Coordinate = (count) => count;
const byPosition: Coordinate = (_, position) => position;

/** The program of a job whose outputs are each a sum of `terms` products. */
export function compile(
  architecture: Architecture,
  block: Block,
  terms: number,
  settings: Settings,
): Program {
  const { dataflow, size } = architecture.parameters;
  const instructions: Instruction[] = [{ configure: settings }];
  const at = (cycle: number) => {
    while (instructions.length <= cycle) instructions.push({});
    return instructions[cycle]!;
  };
  /** Rows shift through the array downwards, so the bottom one goes in and comes out first. */
  const arrayRow = (count: number) => size - 1 - (count % size);

  if (dataflow === 'os') {
    scheduleOutputStationary(architecture, terms, at);
    const feed: Feed = { on: 'stream', term: byCount, line: byPosition };
    const results = { count: size, row: arrayRow, column: byPosition };
    return { instructions, inputs: feed, weights: feed, results };
  }

  const length = dataflow === 'is' ? block.columns : block.rows;
  scheduleTiles(architecture, Math.ceil(terms / size), length, at);
  const stationary: Feed = {
    on: 'load',
    term: (count, position) =>
      count - (count % size) + ((arrayRow(count) + (dataflow === 'dip' ? position : 0)) % size),
    line: byPosition,
  };
  const streamed: Feed = {
    on: 'stream',
    term: (count, position) => Math.floor(count / length) * size + position,
    line: (count) => count % length,
  };
  if (dataflow === 'is') {
    const results = { count: length, row: byPosition, column: byCount };
    return { instructions, inputs: stationary, weights: streamed, results };
  }
  const results = { count: length, row: byCount, column: byPosition };
  return { instructions, inputs: streamed, weights: stationary, results };
}

type Schedule = (cycle: number) => Instruction;

function scheduleTiles(
  architecture: Architecture,
  tiles: number,
  length: number,
  at: Schedule,
): void {
  const { size, overlap } = architecture.parameters;
  const { adderLatency } = architecture.arithmetic;
  const period = tilePeriod(architecture, length);
  const transit = transitOf(architecture);

  for (let tile = 0; tile < tiles; tile++) {
    const start = tile * period;
    for (let row = 0; row < size; row++) at(start + row).load = true;
    if (overlap) at(start + size).swap = true;
    for (let row = 0; row < length; row++) {
      const enters = start + size + row;
      const leaves = enters + transit;
      const address: Address = row % size === 0 ? { tile: row / size } : 'next';
      at(enters).stream = true;
      if (tile > 0) {
        at(leaves - 1).read = address;
        at(leaves).accumulate = true;
      }
      // The last tile's sums go straight to the activation unit.
      const added = at(leaves + adderLatency - 1);
      if (tile < tiles - 1) added.write = address;
      else added.emit = true;
    }
  }
}

function scheduleOutputStationary(architecture: Architecture, terms: number, at: Schedule): void {
  const { size } = architecture.parameters;
  for (let term = 0; term < terms; term++) at(term).stream = true;
  const finished = terms - 1 + settlingOf(architecture);
  for (let row = 0; row < size; row++) {
    Object.assign(at(finished + row), { drain: true, emit: true } satisfies Instruction);
  }
}
