import type { Expression } from '../../formats/liberty-expression.ts';
import type { LibraryCell } from '../../pdk/library.ts';
import type { Pdk } from '../../pdk/pdk.ts';

interface AdderOutput {
  pin: string;
  inverted: boolean;
}

export interface FullAdderCell {
  type: string;
  inputs: string[];
  sum: AdderOutput;
  carry: AdderOutput;
}

/** The smallest usable cell that adds three bits, whatever it and its pins are called. */
export function findFullAdder({ library, unusable }: Pdk): FullAdderCell | undefined {
  return [...library.cells.values()]
    .filter(({ name, inputs, lacks }) => inputs.length === 3 && !lacks && !unusable.has(name))
    .sort((a, b) => (a.areaUm2 ?? Infinity) - (b.areaUm2 ?? Infinity))
    .flatMap((cell) => {
      const sum = outputOf(cell, (ones) => ones % 2 === 1);
      const carry = outputOf(cell, (ones) => ones >= 2);
      return sum && carry ? [{ type: cell.name, inputs: cell.inputs, sum, carry }] : [];
    })[0];
}

/** The output that is the given function of the number of inputs at 1, or its complement. */
function outputOf(
  { inputs, outputs }: LibraryCell,
  wanted: (ones: number) => boolean,
): AdderOutput | undefined {
  const rows = Array.from({ length: 2 ** inputs.length }, (_, row) =>
    inputs.filter((_, place) => (row >> place) & 1),
  );
  for (const { name, function: logic } of outputs) {
    if (!logic) continue;
    const differs = new Set(rows.map((high) => holds(logic, high) !== wanted(high.length)));
    if (differs.size === 1) return { pin: name, inverted: differs.has(true) };
  }
  return undefined;
}

function holds(logic: Expression, high: string[]): boolean {
  if (logic.op === 'pin') return high.includes(logic.name);
  if (logic.op === 'constant') return logic.value === 1;
  if (logic.op === 'not') return !holds(logic.operand, high);
  const [left, right] = [holds(logic.left, high), holds(logic.right, high)];
  return { and: left && right, or: left || right, xor: left !== right }[logic.op];
}
