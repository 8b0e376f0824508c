/** A density field, in plain order, as a file for ParaView and as a picture. */
import { type Grid, type Position } from './memory-map.ts';
import { nodeCounts, plainIndex, positionsIn } from './problem.ts';

/** The legacy VTK format, with one value a cell. */
export function densityVtk(grid: Grid, densities: Float64Array): string {
  return [
    '# vtk DataFile Version 3.0',
    'Densities of a topology optimisation',
    'ASCII',
    'DATASET STRUCTURED_POINTS',
    `DIMENSIONS ${nodeCounts(grid).join(' ')}`,
    'ORIGIN 0 0 0',
    'SPACING 1 1 1',
    `CELL_DATA ${densities.length}`,
    'SCALARS density double 1',
    'LOOKUP_TABLE default',
    ...Array.from(densities, (density) => Number(density.toPrecision(9))),
    '',
  ].join('\n');
}

const SHOWN_FROM = 0.1;
const [WIDTH, HEIGHT, MARGIN, CAPTION] = [800, 640, 40, 50];

/** The faces that look towards +x, −y and +z, where the viewer is: their corners and their light. */
// prettier-ignore
const faces: { corners: Position[]; light: number }[] = [
  { corners: [[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 0, 1]], light: 0.7 },
  { corners: [[0, 0, 0], [1, 0, 0], [1, 0, 1], [0, 0, 1]], light: 0.85 },
  { corners: [[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], light: 1 },
];

/** An oblique view with x to the right, z up and y going back, fitted to the page. */
function projection([x, y, z]: Grid): (point: Position) => string {
  const [back, rise] = [0.5, 0.35];
  const [across, up] = [x + back * y, z + rise * y];
  const unit = Math.min((WIDTH - 2 * MARGIN) / across, (HEIGHT - 2 * MARGIN - CAPTION) / up);
  const [left, bottom] = [(WIDTH - unit * across) / 2, (HEIGHT - CAPTION + unit * up) / 2];
  return ([i, j, k]) =>
    [left + unit * (i + back * j), bottom - unit * (k + rise * j)]
      .map((place) => place.toFixed(1))
      .join();
}

export function densityPicture(grid: Grid, densities: Float64Array): string {
  const [x, y, z] = grid;
  const project = projection(grid);
  const polygon = (corners: Position[], style: string) =>
    `<polygon points="${corners.map(project).join(' ')}" ${style}/>`;
  const densityAt = (element: Position) => Math.min(1, densities[plainIndex(grid, element)]!);
  const cube = (element: Position) => {
    const density = densityAt(element);
    const along = (corner: Position, axis: number) =>
      element[axis]! + 0.5 + (corner[axis]! - 0.5) * Math.cbrt(density);
    return faces.map(({ corners, light }) =>
      polygon(
        corners.map((corner) => [along(corner, 0), along(corner, 1), along(corner, 2)]),
        `fill="hsl(210,45%,${Math.round(light * (95 - 55 * density))}%)"`,
      ),
    );
  };
  const cubes = positionsIn(grid)
    .filter((element) => densityAt(element) >= SHOWN_FROM)
    .sort((a, b) => b[1] - a[1])
    .flatMap(cube);
  const caption = (line: number, text: string) =>
    `<text x="${WIDTH / 2}" y="${HEIGHT - CAPTION + 20 * line}" text-anchor="middle">${text}</text>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="15">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    polygon(
      [
        [0, 0, 0],
        [x, 0, 0],
        [x, y, 0],
        [0, y, 0],
      ],
      'fill="none" stroke="#bbb"',
    ),
    polygon(
      [
        [0, 0, 0],
        [0, y, 0],
        [0, y, z],
        [0, 0, z],
      ],
      'fill="#ddd" stroke="#bbb"',
    ),
    '<g stroke="#234" stroke-width="0.5" stroke-linejoin="round">',
    ...cubes,
    '</g>',
    polygon(
      [
        [x, 0, 0],
        [x, y, 0],
      ],
      'stroke="#d33" stroke-width="4"',
    ),
    caption(
      0,
      `${grid.join(' × ')} elements. A cube's volume is its density; those below ${SHOWN_FROM} are left out.`,
    ),
    caption(1, 'The grey wall is the support, and the load pulls down on the red edge.'),
    '</svg>\n',
  ].join('\n');
}
