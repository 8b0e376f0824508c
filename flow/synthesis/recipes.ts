import type { Flow } from '../../explore/sweep/flow.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { findFullAdder } from './arithmetic/adder-cell.ts';
import type { Structure } from './arithmetic/lower.ts';
import type { CellChoice } from './mapping-liberty.ts';

export type Strategy = Flow['synthesis'];

interface Recipe extends Omit<Structure, 'adderCell'> {
  usesAdderCell: boolean;
  cells: CellChoice;
  abc: string;
}

/** Chosen by measurement: `bench/recipes.ts` compares them. */
export const recipes: Record<Strategy, Recipe> = {
  area: {
    carries: 'ripple',
    boothFrom: 6,
    usesAdderCell: true,
    cells: 'smallest',
    abc: 'strash; dc2; dc2; dch; amap -m -F 20',
  },
  // Booth's rows arrive at unequal times, and their glitches cost more than the adders that it saves.
  energy: {
    carries: 'ripple',
    boothFrom: Infinity,
    usesAdderCell: true,
    cells: 'frugal',
    abc: 'strash; &get -n; &dch; &nf -R 1000; &put',
  },
  // ABC takes all gates as equally slow until `map -G` gives it their delays. `-R` is the slack, in
  // percent, that `&nf` may spend on area before the cells are sized.
  speed: {
    carries: 'sklansky',
    boothFrom: Infinity,
    usesAdderCell: false,
    cells: 'all',
    abc: `strash; &get -n; map -G 300; &st; &dch; &nf -R 45; &put
topo; buffer -c -p -N 10; topo; upsize -c; dnsize -c`,
  },
};

export function structureOf(strategy: Strategy, pdk: Pdk): Structure {
  const { carries, boothFrom, usesAdderCell } = recipes[strategy];
  return { carries, boothFrom, adderCell: usesAdderCell ? findFullAdder(pdk) : undefined };
}
