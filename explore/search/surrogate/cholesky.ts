export type Vector = readonly number[];

/** The rows of a lower triangular matrix L, each ending at the diagonal. */
export type Triangle = Vector[];

/** Over the entries from `first` up to `end`. Two sums, so that no addition waits for the last. */
export function dot(a: Vector, b: Vector, first = 0, end = a.length): number {
  let even = 0;
  let odd = 0;
  let at = first;
  for (; at + 1 < end; at += 2) {
    even += a[at]! * b[at]!;
    odd += a[at + 1]! * b[at + 1]!;
  }
  return even + odd + (at < end ? a[at]! * b[at]! : 0);
}

/** Overwrites `vector` with L⁻¹ times it. Entries before `first` must be zero. */
export function solveLower(factor: Triangle, vector: number[], first = 0): number[] {
  for (let at = first; at < factor.length; at++) {
    const row = factor[at]!;
    vector[at] = (vector[at]! - dot(row, vector, first, at)) / row[at]!;
  }
  return vector;
}

/** Extends the factor of a matrix that grows by a row: `entries`, which it uses up, and `diagonal`. */
export function extend(factor: Triangle, entries: number[], diagonal: number): void {
  const row = solveLower(factor, entries);
  row.push(Math.sqrt(Math.max(diagonal - dot(row, row), Number.EPSILON)));
  factor.push(row);
}

/** The lower triangle of (L Lᵀ)⁻¹, and the product of that matrix and L times `whitened`. */
export function invert(
  factor: Triangle,
  whitened: Vector,
): { inverse: Triangle; solution: Vector } {
  const size = factor.length;
  const columns = factor.map((_, first) => {
    const unit: number[] = [];
    for (let at = 0; at < size; at++) unit.push(at === first ? 1 : 0);
    return solveLower(factor, unit, first);
  });
  const inverse = columns.map((left, row) => {
    const entries: number[] = [];
    for (let column = 0; column <= row; column++) entries.push(dot(left, columns[column]!, row));
    return entries;
  });
  return { inverse, solution: columns.map((column) => dot(column, whitened)) };
}
