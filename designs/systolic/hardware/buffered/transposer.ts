import { defineModule, mux, pack } from '../../../../rtl/index.ts';
import { sequence } from '../../../network/shape.ts';

/**
 * Takes `size` words of `size` values, and gives them out about the diagonal while it takes the next.
 * A block enters downwards and leaves sideways, and the next one does the reverse.
 */
export function transposer(size: number, width: number) {
  return defineModule(
    'transposer',
    { word: size * width, shift: 1, sideways: 1 },
    (m, { word, shift, sideways }) => {
      const entering = word.split(width).reverse();
      const grid = sequence(size).map(() =>
        sequence(size).map(() => m.register('value', width, { enable: shift })),
      );
      grid.forEach((row, down) =>
        row.forEach((value, across) => {
          const fromLeft = row[across - 1] ?? entering[down]!;
          value.assign(mux(sideways, fromLeft, grid[down - 1]?.[across] ?? entering[across]!));
        }),
      );
      const last = size - 1;
      const leaving = sequence(size, last, -1).map((at) =>
        mux(sideways, grid[at]![last]!, grid[last]![at]!),
      );
      return { transposed: pack(leaving) };
    },
    { keep: true },
  );
}
