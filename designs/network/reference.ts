import { type Activation, type Backend, type Matrix, zeroMatrix } from './dense.ts';

export const activationFunctions: Record<Activation, (x: number) => number> = {
  none: (x) => x,
  relu: (x) => Math.max(x, 0),
  sigmoid: (x) => 1 / (1 + Math.exp(-x)),
};

/** A layer in float64. */
export const floatReference: Backend = ({ weights, bias, activation }, inputs) => {
  const outputs = multiplyByTransposed(inputs, transpose(weights));
  const { values, columns } = outputs;
  const activate = activationFunctions[activation];
  for (let index = 0; index < values.length; index++) {
    values[index] = activate(values[index]! + (bias?.[index % columns] ?? 0));
  }
  return outputs;
};

export function transpose({ rows, columns, values }: Matrix): Matrix {
  const result = zeroMatrix(columns, rows);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      result.values[column * rows + row] = values[row * columns + column]!;
    }
  }
  return result;
}

/** `left × rightᵀ`, in blocks of 2×4 sums that stay in registers. Edge blocks repeat a row. */
export function multiplyByTransposed(left: Matrix, right: Matrix): Matrix {
  const product = zeroMatrix(left.rows, right.rows);
  const { values: sums, rows, columns } = product;
  const { values: a, columns: depth } = left;
  const b = right.values;
  for (let row0 = 0; row0 < rows; row0 += 2) {
    const row1 = Math.min(row0 + 1, rows - 1);
    for (let column0 = 0; column0 < columns; column0 += 4) {
      const column1 = Math.min(column0 + 1, columns - 1);
      const column2 = Math.min(column0 + 2, columns - 1);
      const column3 = Math.min(column0 + 3, columns - 1);
      // prettier-ignore
      let s00 = 0, s01 = 0, s02 = 0, s03 = 0, s10 = 0, s11 = 0, s12 = 0, s13 = 0;
      for (let k = 0; k < depth; k++) {
        const a0 = a[row0 * depth + k]!;
        const a1 = a[row1 * depth + k]!;
        const b0 = b[column0 * depth + k]!;
        const b1 = b[column1 * depth + k]!;
        const b2 = b[column2 * depth + k]!;
        const b3 = b[column3 * depth + k]!;
        s00 += a0 * b0;
        s01 += a0 * b1;
        s02 += a0 * b2;
        s03 += a0 * b3;
        s10 += a1 * b0;
        s11 += a1 * b1;
        s12 += a1 * b2;
        s13 += a1 * b3;
      }
      sums[row0 * columns + column0] = s00;
      sums[row0 * columns + column1] = s01;
      sums[row0 * columns + column2] = s02;
      sums[row0 * columns + column3] = s03;
      sums[row1 * columns + column0] = s10;
      sums[row1 * columns + column1] = s11;
      sums[row1 * columns + column2] = s12;
      sums[row1 * columns + column3] = s13;
    }
  }
  return product;
}
