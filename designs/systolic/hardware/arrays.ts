/** The three ways of wiring PEs. Each takes a row of operands and gives the bottom row's sums. */
import { mux, type Wire } from '../../../rtl/index.ts';
import type { Datapath } from '../../float/datapath.ts';
import type { Controls } from './decoder.ts';
import { accumulatingElement, delayLine, rolesOf } from './elements.ts';
import { startsAtZero, stationaryElement } from './elements.ts';
import { crossingOf, elementLag, rowLag, type Architecture } from './architecture.ts';

type Rows = Record<'weight' | 'input', Wire[]>;
type Wiring = (
  path: Datapath,
  architecture: Architecture,
  controls: Controls,
  ports: Rows,
) => Wire[];

/** Builds a grid in which stationary operands and sums move down, one row at a call. */
function stationaryGrid(
  path: Datapath,
  architecture: Architecture,
  controls: Controls,
  ports: Rows,
) {
  const { weight, input, partialWidth } = architecture.arithmetic;
  const { stationary, streamed } = rolesOf(architecture, {
    weight: ports.weight.map((value) => weight.enter(path, value)),
    input: ports.input.map((value) => input.enter(path, value)),
  });
  const topElement = stationaryElement(architecture, { adds: false });
  const element = stationaryElement(architecture, { adds: true });
  const sums = stationary.map(() => path.zeros(partialWidth));
  // The order to take up the next tile travels with that tile's first row.
  const swaps = [controls.swap];
  while (architecture.parameters.overlap && swaps.length <= crossingOf(architecture)) {
    swaps.push(path.m.delay('swap', swaps.at(-1)!));
  }

  /** Places a PE below the column's last one, and returns the operand that it passes on. */
  function place(row: number, column: number, operand: Wire): Wire {
    const outputs = path.m.instance(`pe_${row}_${column}`, row === 0 ? topElement : element, {
      load: controls.load,
      ...(architecture.parameters.overlap && {
        swap: swaps[elementLag(architecture, row, column)]!,
      }),
      lmul: controls.lmul,
      stationary_in: stationary[column]!,
      streamed_in: operand,
      sum_in: sums[column]!,
    });
    stationary[column] = outputs.stationary_out;
    sums[column] = outputs.sum_out;
    return outputs.streamed_out;
  }
  return { streamed, sums, place };
}

/** DiP: a row of inputs enters at the top at once and moves down diagonally, with no FIFOs. */
const diagonal: Wiring = (path, architecture, controls, ports) => {
  const { size } = architecture.parameters;
  const { input, adderLatency } = architecture.arithmetic;
  const { streamed, sums, place } = stationaryGrid(path, architecture, controls, ports);
  const wait = delayLine(input.width, adderLatency - 1);
  let operands = streamed;
  for (let row = 0; row < size; row++) {
    if (row > 1 && adderLatency > 1) {
      operands = operands.map(
        (value, column) => path.m.instance(`wait_${row}_${column}`, wait, { value }).delayed,
      );
    }
    const passed = operands.map((operand, column) => place(row, column, operand));
    operands = passed.map((_, column) => passed[(column + 1) % size]!);
  }
  return sums;
};

/** Weight- and input-stationary: operands move right, so FIFOs skew them and align the sums. */
const skewed: Wiring = (path, architecture, controls, ports) => {
  const { columns } = architecture;
  const { streamed, sums, place } = stationaryGrid(path, architecture, controls, ports);
  for (const [row, value] of streamed.entries()) {
    let operand = path.delayed(`skew_${row}`, value, rowLag(architecture, row));
    for (let column = 0; column < columns; column++) operand = place(row, column, operand);
  }
  return sums.map((sum, column) => path.delayed(`align_${column}`, sum, columns - 1 - column));
};

/** Output-stationary: inputs move right and weights down, both skewed, and sums drain downwards. */
const outputStationary: Wiring = (path, architecture, controls, ports) => {
  const { arithmetic } = architecture;
  const skew = (role: keyof Rows) =>
    ports[role].map((value, index) => {
      const operand = arithmetic[role];
      const entered = operand.enter(path, mux(controls.stream, value, operand.idle));
      return path.delayed(`${role}_skew_${index}`, entered, index, startsAtZero);
    });
  const element = accumulatingElement(architecture);
  const weights = skew('weight');
  const sums = weights.map(() => path.zeros(arithmetic.partialWidth));
  for (const [row, value] of skew('input').entries()) {
    let input = value;
    for (const [column, weight] of weights.entries()) {
      const outputs = path.m.instance(`pe_${row}_${column}`, element, {
        drain: controls.drain,
        lmul: controls.lmul,
        weight_in: weight,
        input_in: input,
        sum_in: sums[column]!,
      });
      input = outputs.input_out;
      weights[column] = outputs.weight_out;
      sums[column] = outputs.sum_out;
    }
  }
  return sums;
};

export const arrays = { dip: diagonal, ws: skewed, is: skewed, os: outputStationary };
