/**
 * The library that Yosys and ABC map to. They read it anew for each unit, which can take longer than
 * the mapping, so it holds only what they use.
 */
import { attribute, type Group, printLiberty, unquote } from '../formats/liberty-syntax.ts';
import { lookUp } from '../formats/liberty-table.ts';
import { characterise } from '../pdk/characterisation.ts';
import type { LibraryCell } from '../pdk/library.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { numbered } from '../tool-run.ts';

/** Every size of each gate, or only the one of least area, or of least energy. */
export type CellChoice = 'all' | 'smallest' | 'frugal';

/** Wider gates save next to no area, and each input doubles the states whose power must be found. */
const mostInputs = 6;

const printed = new WeakMap<Pdk, Map<CellChoice, Record<string, string>>>();

export function mappingLiberty(pdk: Pdk, choice: CellChoice): Record<string, string> {
  const choices = printed.get(pdk) ?? new Map<CellChoice, Record<string, string>>();
  printed.set(pdk, choices);
  if (!choices.has(choice)) choices.set(choice, print(pdk, offeredCells(pdk, choice)));
  return choices.get(choice)!;
}

/** The cells, each with the cost that ABC is to take for its area. */
function offeredCells(pdk: Pdk, choice: CellChoice): Map<string, number | undefined> {
  const stores = ({ flipFlop, isLatch }: LibraryCell) => flipFlop !== undefined || isLatch;
  const weighed = [...pdk.library.cells.values()]
    .filter(
      (cell) => !pdk.unusable.has(cell.name) && (stores(cell) || cell.inputs.length <= mostInputs),
    )
    // Clock gates and adders are placed by name.
    .filter((cell) => !cell.clockGate && (stores(cell) || cell.outputs.length === 1))
    .map((cell) => ({
      cell,
      cost: choice === 'frugal' && !stores(cell) ? toggleEnergyFj(pdk, cell) : cell.areaUm2,
    }));
  const byCost = weighed.toSorted(
    (a, b) =>
      (a.cost ?? Infinity) - (b.cost ?? Infinity) ||
      a.cell.inputCapacitanceFf - b.cell.inputCapacitanceFf,
  );
  const cheapest = new Map<string, LibraryCell>();
  const logicOf = (cell: LibraryCell) =>
    JSON.stringify([cell.inputs, cell.outputs, cell.flipFlop, cell.latch]);
  for (const { cell } of byCost)
    if (!cheapest.has(logicOf(cell))) cheapest.set(logicOf(cell), cell);
  const isOffered = (cell: LibraryCell) =>
    choice === 'all' || cell === pdk.buffer || cheapest.get(logicOf(cell)) === cell;
  return new Map(
    weighed.filter(({ cell }) => isOffered(cell)).map(({ cell, cost }) => [cell.name, cost]),
  );
}

/** When each of a gate's pins toggles once, under a light load and at the library's third slew. */
function toggleEnergyFj({ library, buffer }: Pdk, cell: LibraryCell): number {
  const { internalPower } = characterise(library, cell);
  const inside = [...cell.inputs, cell.outputs[0]!.name].map((name) => {
    const energies = internalPower
      .filter(({ pin }) => pin === name)
      .flatMap(({ energyFj }) => energyFj)
      .map((table) => {
        const slews = table?.axes.find(({ by }) => by === 'slew')?.points ?? [];
        return table ? lookUp(table, slews[2] ?? slews[0] ?? 0, buffer.inputCapacitanceFf) : 0;
      });
    return Math.max(
      0,
      energies.reduce((sum, fj) => sum + fj / energies.length, 0),
    );
  });
  const pins = (cell.inputCapacitanceFf * library.voltage ** 2) / 2;
  return inside.reduce((sum, fj) => sum + fj, pins);
}

function print({ library }: Pdk, costs: Map<string, number | undefined>): Record<string, string> {
  const texts = library.sources.flatMap((source) => {
    const cells = source.groups.flatMap((group) => {
      const name = unquote(group.arguments[0] ?? '');
      if (group.kind !== 'cell' || !costs.has(name)) return [];
      const attributes = group.attributes.map((entry) =>
        entry.name === 'area' ? { name: 'area', value: (costs.get(name) ?? 0).toFixed(6) } : entry,
      );
      return { ...group, attributes, groups: group.groups.map(withSlowestArcs) };
    });
    const groups = [...source.groups.filter(({ kind }) => kind !== 'cell'), ...cells];
    const keep = ({ kind }: Group) => !/power|current/.test(kind);
    return cells.length > 0 ? printLiberty({ ...source, groups }, keep) : [];
  });
  return numbered('cells', 'lib', texts);
}

/** Of a pin's arcs that differ only in their condition, the slowest stands for all. */
function withSlowestArcs(pin: Group): Group {
  const delayOf = ({ groups }: Group) =>
    groups
      .filter(({ kind }) => kind === 'cell_rise' || kind === 'cell_fall')
      .reduce((sum, table) => sum + Number.parseFloat(attribute(table, 'values') ?? '0'), 0);
  const slowest = new Map<string, Group>();
  for (const arc of pin.groups.filter(({ kind }) => kind === 'timing')) {
    const key = ['related_pin', 'timing_sense', 'timing_type']
      .map((it) => attribute(arc, it))
      .join();
    const other = slowest.get(key);
    if (!other || delayOf(arc) > delayOf(other)) slowest.set(key, arc);
  }
  const rest = pin.groups.filter(({ kind }) => kind !== 'timing');
  return { ...pin, groups: [...rest, ...slowest.values()] };
}
