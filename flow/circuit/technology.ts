import { outputLoadFf } from '../analysis/constraints.ts';
import { ratedLoadFf } from '../memory/macro-liberty.ts';
import type { Macro, MacroFigures } from '../memory/macro.ts';
import { characterise, type CharacterisedCell } from '../pdk/characterisation.ts';
import { checkModels } from '../pdk/library.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { type WireLoad, wireLoadOf } from '../pdk/wire-load.ts';
import { figuresOf } from '../synthesis/area.ts';

/** All that delays and energy need of a PDK for one design, as plain data for a job's process. */
export type Technology = {
  voltage: number;
  cells: CharacterisedCell[];
  /** The cell that drives each input. */
  buffer: string;
  outputLoadFf: number;
  macros: { macro: Macro; figures: MacroFigures; pinFf: number; ratedLoadFf: number }[];
  /** These two stand for what layout would add. */
  wireLoad?: WireLoad;
  clockTree: NonNullable<Pdk['manifest']['clock_tree']>;
};

/** For a manifest that gives no tree: in inputs of its buffer, about as on the shipped PDKs. */
const TREE_LOAD_PER_PIN = 1.5;

export function technologyOf(
  pdk: Pdk,
  { types, macros, areaUm2 }: { types: Set<string>; macros: Macro[]; areaUm2: number },
): Technology {
  const { library, buffer, manifest } = pdk;
  const cells = [...library.cells.values()].filter((it) => types.has(it.name) || it === buffer);
  checkModels(cells);
  const pinFf = buffer.inputCapacitanceFf;
  return {
    voltage: library.voltage,
    cells: cells.map((cell) => characterise(library, cell)),
    buffer: buffer.name,
    outputLoadFf: outputLoadFf(pdk),
    macros: macros.map((macro) => ({
      macro,
      figures: figuresOf(macro, pdk),
      pinFf,
      ratedLoadFf: ratedLoadFf(pdk),
    })),
    wireLoad: wireLoadOf(pdk, areaUm2),
    clockTree: manifest.clock_tree ?? {
      ff: 0,
      ff_per_pin: TREE_LOAD_PER_PIN * pinFf,
      ff_per_macro: 0,
      slew_ns: 0,
    },
  };
}
