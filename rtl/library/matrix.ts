import { checkCount, checkFunction, checkList, refuse } from '../arguments.ts';
import { checkChoice, checkInteger, resolveShape, type Shape } from '../build/checks.ts';
import { refuseOperator } from '../build/habits.ts';
import { callerOf } from '../build/site.ts';
import { checkWire, constantIn, mux, pack, sized, type Value, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { addressWidth } from '../ir/module.ts';
import { sumOfProducts, treeSum } from './trees.ts';

/** What a reduction gives one result for: each row or each column. Left out, it is the whole. */
export type Axis = 'rows' | 'columns';

/** An immutable matrix of wires of one shape. Arithmetic widens the elements, so it is exact. */
export class Matrix {
  readonly rows: number;
  readonly columns: number;
  /** By row, then column. */
  readonly elements: readonly (readonly Wire[])[];

  /** Narrower elements are extended to the widest. */
  constructor(elements: readonly (readonly Wire[])[]) {
    checkList(elements, 'The rows of a matrix');
    for (const row of elements) checkList(row, 'A row of a matrix');
    const all = elements.flatMap((row) =>
      Array.from(row, (it) => checkWire(it, 'An element of a matrix')),
    );
    this.rows = elements.length;
    this.columns = elements[0]?.length ?? 0;
    if (all.length === 0 || elements.some(({ length }) => length !== this.columns)) {
      throw new RtlError('A matrix needs rows of one length, and at least one element');
    }
    if (all.some(({ signed }) => signed !== all[0]!.signed)) {
      throw new RtlError('The elements of a matrix must be all signed or all unsigned');
    }
    const width = all.reduce((widest, element) => Math.max(widest, element.width), 0);
    this.elements = elements.map((row) => row.map((element) => element.extend(width)));
  }

  /** @internal */
  toString(): string {
    return `Matrix(${this.#size})`;
  }

  /** @internal */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    return refuseOperator('a matrix', callerOf(Matrix.prototype[Symbol.toPrimitive]));
  }

  static from(
    rows: number,
    columns: number,
    element: (row: number, column: number) => Wire,
  ): Matrix {
    checkInteger(rows, 'The number of rows', 1);
    checkInteger(columns, 'The number of columns', 1);
    checkFunction(element, 'What gives the elements');
    return new Matrix(
      Array.from({ length: rows }, (_, row) =>
        Array.from({ length: columns }, (_, column) => element(row, column)),
      ),
    );
  }

  /** A wire laid out as `arrayOf(arrayOf(element, columns), rows)`. */
  static unpack(wire: Wire, rows: number, columns: number, element: Shape): Matrix {
    checkWire(wire, 'The wire to unpack');
    checkInteger(rows, 'The number of rows', 1);
    checkInteger(columns, 'The number of columns', 1);
    const { width, signed } = resolveShape(element, 'an element');
    const parts = sized(
      wire.graph,
      wire,
      rows * columns * width,
      `A ${rows}×${columns} matrix`,
    ).split(width);
    return Matrix.from(rows, columns, (row, column) => parts[row * columns + column]!).map((it) =>
      signed ? it.asSigned() : it,
    );
  }

  /** Side by side. */
  static hstack(...matrices: Matrix[]): Matrix {
    return Matrix.vstack(
      ...matrices.map((matrix) => checkMatrix(matrix, 'hstack').transpose()),
    ).transpose();
  }

  /** One below the other. */
  static vstack(...matrices: Matrix[]): Matrix {
    return new Matrix(matrices.flatMap((matrix) => checkMatrix(matrix, 'vstack').elements));
  }

  pack(): Wire {
    return pack(this.elements.flat());
  }

  at(row: number, column: number): Wire {
    checkInteger(row, 'A row', 0, this.rows - 1);
    checkInteger(column, 'A column', 0, this.columns - 1);
    return this.elements[row]![column]!;
  }

  /** A copy with one element replaced. */
  with(row: number, column: number, value: Value): Matrix {
    const { graph, width, signed } = this.at(row, column);
    const element = sized(graph, value, width, 'An element');
    const typed = signed ? element.asSigned() : element.asUnsigned();
    return this.map((old, i, j) => (i === row && j === column ? typed : old));
  }

  /** The block of `rows` × `columns` whose first element is at `top`, `left`. */
  block(top: number, left: number, rows: number, columns: number): Matrix {
    checkInteger(top, 'A row', 0, this.rows - 1);
    checkInteger(left, 'A column', 0, this.columns - 1);
    return Matrix.from(rows, columns, (row, column) => this.at(top + row, left + column));
  }

  map(apply: (element: Wire, row: number, column: number) => Wire): Matrix {
    checkFunction(apply, 'What map applies');
    return Matrix.from(this.rows, this.columns, (row, column) =>
      apply(this.at(row, column), row, column),
    );
  }

  transpose(): Matrix {
    return Matrix.from(this.columns, this.rows, (row, column) => this.at(column, row));
  }

  /** The same elements, read and placed row by row. */
  reshape(rows: number, columns: number): Matrix {
    checkInteger(rows, 'The number of rows', 1);
    checkInteger(columns, 'The number of columns', 1);
    const all = this.elements.flat();
    if (rows * columns !== all.length) {
      throw new RtlError(`A ${this.#size} matrix cannot be reshaped to ${rows}×${columns}`);
    }
    return Matrix.from(rows, columns, (row, column) => all[row * columns + column]!);
  }

  add(other: Matrix | Value): Matrix {
    checkCount(arguments.length, 1, 'add');
    return this.#elementwise('add', other);
  }

  /** Unsigned differences wrap, as those of wires do. */
  sub(other: Matrix | Value): Matrix {
    checkCount(arguments.length, 1, 'sub');
    return this.#elementwise('sub', other);
  }

  /** Element by element. */
  mul(other: Matrix | Value): Matrix {
    checkCount(arguments.length, 1, 'mul');
    return this.#elementwise('mul', other);
  }

  /** The matrix product, with one adder tree for each element. */
  matmul(other: Matrix): Matrix {
    checkCount(arguments.length, 1, 'matmul');
    if (this.columns !== checkMatrix(other, 'matmul').rows) {
      throw new RtlError(`A ${this.#size} matrix cannot be multiplied by a ${other.#size} one`);
    }
    return Matrix.from(this.rows, other.columns, (row, column) =>
      sumOfProducts(this.elements[row]!.map((element, at) => [element, other.at(at, column)])),
    );
  }

  power(exponent: number): Matrix {
    checkInteger(exponent, 'An exponent', 0);
    if (this.rows !== this.columns) throw new RtlError(`A ${this.#size} matrix has no powers`);
    if (exponent > 0) return exponent === 1 ? this : this.power(exponent - 1).matmul(this);
    return this.map(({ graph, signed }, row, column) =>
      constantIn(graph, BigInt(row === column), signed ? 2 : 1, signed),
    );
  }

  sum(): Wire;
  sum(each: Axis): Matrix;
  sum(each?: Axis): Wire | Matrix {
    return this.#reduce(each, (line) => treeSum(line));
  }

  min(): Wire;
  min(each: Axis): Matrix;
  min(each?: Axis): Wire | Matrix {
    return this.#reduce(each, (line) => tournament(line, 'lt').value);
  }

  max(): Wire;
  max(each: Axis): Matrix;
  max(each?: Axis): Wire | Matrix {
    return this.#reduce(each, (line) => tournament(line, 'gt').value);
  }

  /** The position of the first largest element. Over the whole, it is counted row by row. */
  argmax(): Wire;
  argmax(each: Axis): Matrix;
  argmax(each?: Axis): Wire | Matrix {
    return this.#reduce(each, (line) => tournament(line, 'gt').index);
  }

  get #size(): string {
    return `${this.rows}×${this.columns}`;
  }

  #elementwise(op: 'add' | 'sub' | 'mul', other: Matrix | Value): Matrix {
    if (!(other instanceof Matrix)) return this.map((element) => element[op](other));
    if (other.#size !== this.#size) {
      throw new RtlError(
        `The operands of ${op} must have one size, not ${this.#size} and ${other.#size}`,
      );
    }
    return this.map((element, row, column) => element[op](other.at(row, column)));
  }

  #reduce(each: Axis | undefined, reduce: (line: readonly Wire[]) => Wire): Wire | Matrix {
    if (each === undefined) return reduce(this.elements.flat());
    if (checkChoice(each, 'An axis', ['rows', 'columns']) === 'rows') {
      return new Matrix(this.elements.map((row) => [reduce(row)]));
    }
    return new Matrix([this.transpose().elements.map((column) => reduce(column))]);
  }
}

function checkMatrix(matrix: Matrix, call: string): Matrix {
  return matrix instanceof Matrix ? matrix : refuse(`An operand of ${call}`, 'a Matrix', matrix);
}

/** The first element that no other beats, from a balanced tree of comparisons. */
function tournament(
  line: readonly Wire[],
  beats: 'lt' | 'gt',
  start = 0,
  end = line.length,
): { value: Wire; index: Wire } {
  if (end - start === 1) {
    const value = line[start]!;
    return { value, index: constantIn(value.graph, BigInt(start), addressWidth(line.length)) };
  }
  const middle = (start + end) >> 1;
  const [early, late] = [
    tournament(line, beats, start, middle),
    tournament(line, beats, middle, end),
  ];
  const upset = late.value[beats](early.value);
  return { value: mux(upset, late.value, early.value), index: mux(upset, late.index, early.index) };
}
