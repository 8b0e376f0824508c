/** Where elements, nodes and vectors lie in the processor's eight banks. */

/** Elements along x, y and z. Each is even. */
export type Grid = [number, number, number];
/** An element's or a node's (i, j, k), along x, y and z. */
export type Position = readonly [number, number, number];

export const BANKS = 8;
/** The degrees of freedom of an element, and so the words of a vector in a V slot. */
export const ELEMENT_DOFS = 24;

const elementVectors = ['x', 'xphys', 'xnew', 'dc', 'dv'] as const;
const dofVectors = ['f', 'u', 'r', 'z', 'p', 'q', 'invd', 'tmp'] as const;
/** In the order of memory, which is also that of their codes. */
export const vectorNames = [...elementVectors, ...dofVectors] as const;
export type VectorName = (typeof vectorNames)[number];

export function holdsDofs(name: VectorName): boolean {
  return vectorNames.indexOf(name) >= elementVectors.length;
}

export function elementCount([x, y, z]: Grid): number {
  return x * y * z;
}

/** The colour of an element or a node, which is also its bank. */
export function colourOf([i, j, k]: Position): number {
  return 4 * (i & 1) + 2 * (k & 1) + (j & 1);
}

/** The first position of a colour. */
export function originOf(colour: number): Position {
  return [(colour >> 2) & 1, colour & 1, (colour >> 1) & 1];
}

export function offsetBy([i, j, k]: Position, [di, dj, dk]: Position): Position {
  return [i + di, j + dj, k + dk];
}

export function isInside(grid: Grid, element: Position): boolean {
  return element.every((coordinate, axis) => coordinate >= 0 && coordinate < grid[axis]!);
}

/** The elements of a colour, in the order of traversal: j fastest, then k, then i. */
export function elementsOfColour([x, y, z]: Grid, colour: number): Position[] {
  const [firstI, firstJ, firstK] = originOf(colour);
  const elements: Position[] = [];
  for (let i = firstI; i < x; i += 2) {
    for (let k = firstK; k < z; k += 2) {
      for (let j = firstJ; j < y; j += 2) elements.push([i, j, k]);
    }
  }
  return elements;
}

export function elementIndex([, y, z]: Grid, element: Position): number {
  const [i, j, k] = element;
  return BANKS * ((j >> 1) + (y / 2) * ((k >> 1) + (z / 2) * (i >> 1))) + colourOf(element);
}

/** How many nodes of a bank lie along x, y and z. */
export function bankExtent([x, y, z]: Grid, bank: number): Position {
  const [oddI, oddJ, oddK] = originOf(bank);
  return [x / 2 + 1 - oddI, y / 2 + 1 - oddJ, z / 2 + 1 - oddK];
}

/** The nodes in a bank. Its later rows of a DOF vector are padding. */
export function bankNodes(grid: Grid, bank: number): number {
  return bankExtent(grid, bank).reduce((product, count) => product * count);
}

/** The index of a node's displacement along `axis`: 0, 1 or 2 for x, y or z. */
export function dofIndex(grid: Grid, node: Position, axis: number): number {
  const [i, j, k] = node;
  const bank = colourOf(node);
  const [, alongY, alongZ] = bankExtent(grid, bank);
  const row = (j >> 1) + alongY * ((k >> 1) + alongZ * (i >> 1));
  return ELEMENT_DOFS * row + BANKS * axis + bank;
}

export function isPadding(grid: Grid, index: number): boolean {
  return Math.floor(index / ELEMENT_DOFS) >= bankNodes(grid, index % BANKS);
}

/** An element's DOFs by lane: lane 8·axis + bank is of the corner in that bank. */
export function elementDofs(grid: Grid, element: Position): number[] {
  return Array.from({ length: ELEMENT_DOFS }, (_, lane) => {
    const corner = originOf((lane % BANKS) ^ colourOf(element));
    return dofIndex(grid, offsetBy(element, corner), Math.floor(lane / BANKS));
  });
}

/** The words of a DOF vector, padding included. */
export function dofWords(grid: Grid): number {
  return ELEMENT_DOFS * bankNodes(grid, 0);
}

function vectorWords(grid: Grid, name: VectorName): number {
  return holdsDofs(name) ? dofWords(grid) : elementCount(grid);
}

const totalWords = (grid: Grid, names: readonly VectorName[]) =>
  names.reduce((total, name) => total + vectorWords(grid, name), 0);

/** The address of a vector's first word. Address a is row a >> 3 of bank a & 7. */
export function vectorStart(grid: Grid, name: VectorName): number {
  return totalWords(grid, vectorNames.slice(0, vectorNames.indexOf(name)));
}

export function memoryWords(grid: Grid): number {
  return totalWords(grid, vectorNames);
}

/** The two triples of (di, dj, dk) that each neighbour load reads. */
// prettier-ignore
const neighbourOffsets = {
  fcn:  [[[1, 0, 0], [0, 1, 0], [0, 0, 1]],    [[-1, 0, 0], [0, -1, 0], [0, 0, -1]]],
  edn1: [[[0, 1, 1], [1, 0, 1], [1, 1, 0]],    [[0, -1, 1], [-1, 0, 1], [1, -1, 0]]],
  edn2: [[[0, 1, -1], [1, 0, -1], [-1, 1, 0]], [[0, -1, -1], [-1, 0, -1], [-1, -1, 0]]],
} satisfies Record<string, Position[][]>;

/** The six neighbours by lane, each triple in ascending bank order. Some may lie outside. */
export function neighboursOf(element: Position, mode: keyof typeof neighbourOffsets): Position[] {
  return neighbourOffsets[mode].flatMap((triple) =>
    triple.map((offset) => offsetBy(element, offset)).sort((a, b) => colourOf(a) - colourOf(b)),
  );
}
