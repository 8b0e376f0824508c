export type Shape = readonly number[];

export function sizeOf(shape: Shape): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function describeShape(shape: Shape): string {
  return shape.join('×') || 'a scalar';
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

export function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

export function sequence(length: number, first = 0, step = 1): number[] {
  return Array.from({ length }, (_, index) => first + index * step);
}

/** The offsets at which each axis of a row-major tensor holds its elements. */
export function axisOffsets(shape: Shape): number[][] {
  return stridesOf(shape).map((stride, axis) => sequence(shape[axis]!, 0, stride));
}

/**
 * Every sum of one offset per axis, in row-major order: where each element of a transposed, sliced
 * or broadcast tensor lies in its source. An offset of -Infinity marks padding, and gives -1.
 */
export function indexMap(offsets: readonly (readonly number[])[]): Int32Array {
  let map = Int32Array.of(0);
  for (const axis of offsets) {
    const longer = new Int32Array(map.length * axis.length);
    let next = 0;
    for (const start of map) {
      for (const offset of axis) longer[next++] = start < 0 ? -1 : Math.max(start + offset, -1);
    }
    map = longer;
  }
  return map;
}
