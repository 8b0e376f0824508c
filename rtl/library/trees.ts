/** Sums and products as trees of one-bit adders, which work on columns of bits of equal weight. */
import { checkFunction, checkList, checkOptions, checkPairs } from '../arguments.ts';
import { checkInteger } from '../build/checks.ts';
import { checkWire, sized, checkWires, constantIn, pack, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { addWith, fullAdd, halfAdd, koggeStoneAdd, type Adder } from './adders.ts';

/** One-bit wires by weight, least significant first. */
export type Columns = readonly (readonly Wire[])[];
/** Gives columns of at most two bits with the same sum. Carries out of the last are dropped. */
export type Reducer = (columns: Columns) => Columns;

const heightOf = (columns: Columns) => Math.max(0, ...columns.map(({ length }) => length));

function checkColumns(columns: Columns, what: string): Columns {
  checkList(columns, what);
  for (const column of columns) {
    checkList(column, 'A column');
    for (const bit of column)
      sized(checkWire(bit, 'A bit of a column').graph, bit, 1, 'A bit of a column');
  }
  return columns;
}

/** One level of adders. `take` tells how many bits the next adder of a column takes: 3, 2 or 0. */
function reduceOnce(columns: Columns, take: (left: number, placed: number) => number): Columns {
  const next = columns.map((): Wire[] => []);
  columns.forEach((column, weight) => {
    const [left, placed] = [[...column], next[weight]!];
    for (let count; (count = take(left.length, placed.length)) > 0;) {
      const [a, b, c] = left.splice(0, count) as [Wire, Wire, Wire?];
      const { sum, carry } = c ? fullAdd(a, b, c) : halfAdd(a, b);
      placed.push(sum);
      next[weight + 1]?.push(carry);
    }
    placed.unshift(...left);
  });
  return next;
}

/** Wallace's tree: as many adders as possible at each level. */
export function wallaceReduce(columns: Columns): Columns {
  let level = checkColumns(columns, 'The columns of wallaceReduce');
  while (heightOf(level) > 2)
    level = reduceOnce(level, (left) => (left < 2 ? 0 : Math.min(left, 3)));
  return level;
}

/** Dadda's tree: only the adders that bring the height down to the next of 2, 3, 4, 6, 9, 13… */
export function daddaReduce(columns: Columns): Columns {
  let level = checkColumns(columns, 'The columns of daddaReduce');
  for (let height; (height = heightOf(level)) > 2;) {
    let goal = 2;
    while (Math.floor(goal * 1.5) < height) goal = Math.floor(goal * 1.5);
    level = reduceOnce(level, (left, placed) => {
      const excess = left + placed - goal;
      return excess > 0 && left > 1 ? Math.min(excess + 1, left, 3) : 0;
    });
  }
  return level;
}

export interface TreeOptions {
  /** `daddaReduce` by default. */
  reducer?: Reducer;
  /** `koggeStoneAdd` by default. */
  finalAdd?: Adder;
  /** The width of the result, which wraps. By default, the least that holds every result. */
  width?: number;
}

const treeOptions = ['reducer', 'finalAdd', 'width'];

/** The sum of some products and some addends, all signed or all unsigned, in one tree. */
export function sumOfProducts(
  products: readonly (readonly [Wire, Wire])[],
  addends: readonly Wire[] = [],
  options: TreeOptions = {},
): Wire {
  checkPairs(products, 'The products of a sum', 'a, b');
  checkList(addends, 'The addends of a sum');
  checkOptions(options, treeOptions, 'sumOfProducts');
  const { reducer = daddaReduce, finalAdd = koggeStoneAdd, width: wanted } = options;
  checkFunction(reducer, 'reducer', 'give daddaReduce or wallaceReduce');
  const operands = [...products.flatMap(([a, b]) => [a, b]), ...addends];
  checkWires(operands, 'a sum of products');
  if (!operands[0]) throw new RtlError('A sum takes at least one term, and got none');
  const { graph, signed } = operands[0];
  if (operands.some((operand) => operand.signed !== signed)) {
    throw new RtlError('The operands of a sum of products must be all signed or all unsigned');
  }
  const exact = exactWidth([...products, ...addends.map((addend) => [addend])], signed);
  const width = wanted ?? exact;
  checkInteger(width, 'The width of a sum', 1);

  // After Baugh and Wooley, a bit of negative weight is inverted, and a constant makes up for it.
  const columns = Array.from({ length: width }, (): Wire[] => []);
  let correction = 0n;
  function place(bit: Wire, weight: number, negative: boolean): void {
    columns[weight]?.push(negative ? bit.not() : bit);
    if (negative) correction -= 1n << BigInt(weight);
  }
  const isSign = (wire: Wire, bit: number) => signed && bit === wire.width - 1;
  for (const addend of addends)
    addend.split().forEach((bit, at) => place(bit, at, isSign(addend, at)));
  for (const [a, b] of products) {
    const rights = b.split();
    a.split().forEach((left, i) => {
      rights.forEach((right, j) => place(left.and(right), i + j, isSign(a, i) !== isSign(b, j)));
    });
  }
  columns.forEach((column, weight) => {
    if ((correction >> BigInt(weight)) & 1n) column.unshift(constantIn(graph, 1n, 1));
  });

  const reduced = checkColumns(reducer(columns), 'The result of a reducer');
  if (heightOf(reduced) > 2)
    throw new RtlError('A reducer must leave at most two bits in a column');
  const row = (at: number) => pack(reduced.map((column) => column[at] ?? constantIn(graph, 0n, 1)));
  const sum = addWith(finalAdd, row(0), row(1), signed || width < exact);
  return signed ? sum.asSigned() : sum;
}

function exactWidth(terms: readonly (readonly Wire[])[], signed: boolean): number {
  let [least, most] = [0n, 0n];
  for (const factors of terms) {
    const corners = factors.reduce(
      (soFar, { width }) => {
        const low = signed ? -(1n << BigInt(width - 1)) : 0n;
        return soFar.flatMap((value) => [value * low, value * (low + (1n << BigInt(width)) - 1n)]);
      },
      [1n],
    );
    least += corners.reduce((a, b) => (a < b ? a : b));
    most += corners.reduce((a, b) => (a > b ? a : b));
  }
  const magnitude = most > ~least ? most : ~least;
  return (magnitude > 0n ? magnitude.toString(2).length : 0) + Number(signed);
}

/** The sum of wires of any widths. */
export function treeSum(terms: readonly Wire[], options?: TreeOptions): Wire {
  checkList(terms, 'The terms of treeSum');
  checkOptions(options, treeOptions, 'treeSum', arguments.length > 2);
  return sumOfProducts([], terms, { ...options });
}

/** `a.mul(b)`, signed or unsigned. */
export function treeMultiply(a: Wire, b: Wire, options?: TreeOptions): Wire {
  checkWires([a, b], 'treeMultiply');
  checkOptions(options, treeOptions, 'treeMultiply', arguments.length > 3);
  return sumOfProducts([[a, b]], [], { ...options, width: options?.width ?? a.width + b.width });
}

/** `a × b + c` with one carry chain. */
export function fusedMultiplyAdd(a: Wire, b: Wire, c: Wire, options?: TreeOptions): Wire {
  checkWires([a, b, c], 'fusedMultiplyAdd');
  checkOptions(options, treeOptions, 'fusedMultiplyAdd');
  return sumOfProducts([[a, b]], [c], options);
}
