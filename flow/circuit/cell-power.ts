/** Which of a cell's leakage and internal-power groups apply in each of its states. */
import type { Table } from '../formats/liberty-table.ts';
import type { Conditional, InternalPower } from '../pdk/characterisation.ts';
import type { CellStates } from './cell-states.ts';

/** The energy of an edge of an input, in any of `states` before it. */
export interface EnergyTerm {
  input: number;
  inputEdge: number;
  states: number[];
  tables: { table: Table; share: number }[];
}

export interface CellPower {
  leakageMw: Float64Array;
  /** What the input pins' own groups give. */
  ofInputs: EnergyTerm[];
  /** By output and its edge: the ways to make that edge. */
  ofOutputs: EnergyTerm[][][];
}

type Shared<Group> = { group: Group; share: number }[];

export function powerOf(states: CellStates): CellPower {
  const { cell, truth } = states;
  const leakageMw = Float64Array.from({ length: states.count }, (_, state) => {
    const groups = applying(cell.leakage, states, state);
    if (groups.length === 0) return cell.leakageMw;
    return groups.reduce((sum, { group, share }) => sum + share * group.mw, 0);
  });

  const ofInputs = new Terms();
  const ofOutputs = cell.outputs.map(() => [new Terms(), new Terms()]);
  cell.inputs.forEach((pin, input) => {
    const own = cell.internalPower.filter((group) => group.pin === pin);
    const named = own.filter(({ when }) => when);
    const driving = cell.outputs.map(({ name }) => {
      const groups = cell.internalPower.filter((group) => group.pin === name);
      const related = groups.filter(({ from }) => from === pin);
      const chosen = related.length > 0 ? related : groups.filter(({ from }) => from === undefined);
      return [0, 1].map((edge) => chosen.filter(({ energyFj }) => energyFj[edge]));
    });
    for (let state = 0; state < states.count; state++) {
      const after = states.after(state, input);
      const inputEdge = (after >> input) & 1;
      const isHidden = truth.every((values) => values[state] === values[after]);
      // Beside conditions, a pin's default is their mean, and an output's own table has the rest.
      const groups = isHidden || named.length === 0 ? own : named;
      ofInputs.add(input, inputEdge, state, applying(groups, states, state), inputEdge);

      truth.forEach((values, output) => {
        const edge = values[after]!;
        if (values[state] === edge) return;
        const possible = driving[output]![edge]!;
        const found = applying(possible, states, state);
        const chosen = found.length > 0 ? found : meanBySupply(possible);
        ofOutputs[output]![edge]!.add(input, inputEdge, state, chosen, edge);
      });
    }
  });
  return {
    leakageMw,
    ofInputs: ofInputs.all(),
    ofOutputs: ofOutputs.map((edges) => edges.map((terms) => terms.all())),
  };
}

/** The groups whose conditions hold. A default stands in only for a supply that has none of those. */
function applying<Group extends Conditional>(
  groups: Group[],
  states: CellStates,
  state: number,
): Shared<Group> {
  const holding = groups.filter(({ when }) => when && states.valueOf(when, state) === 1);
  const isCovered = ({ supply }: Group) =>
    holding.some((group) => !supply || !group.supply || group.supply === supply);
  return meanBySupply([...holding, ...groups.filter((group) => !group.when && !isCovered(group))]);
}

/** Supplies add up, and groups of one supply are alternatives. */
function meanBySupply<Group extends Conditional>(groups: Group[]): Shared<Group> {
  return groups.map((group) => ({
    group,
    share: 1 / groups.filter(({ supply }) => supply === group.supply).length,
  }));
}

/** Gathers the states in which the same tables apply, so that each is looked up once. */
class Terms {
  readonly #terms: EnergyTerm[] = [];

  add(
    input: number,
    inputEdge: number,
    state: number,
    groups: Shared<InternalPower>,
    edge: number,
  ) {
    const tables = groups.flatMap(({ group, share }) => {
      const table = group.energyFj[edge];
      return table ? { table, share } : [];
    });
    if (tables.length === 0) return;
    const known = this.#terms.find(
      (term) =>
        term.input === input &&
        term.inputEdge === inputEdge &&
        term.tables.length === tables.length &&
        term.tables.every(({ table }, at) => table === tables[at]!.table),
    );
    if (known) known.states.push(state);
    else this.#terms.push({ input, inputEdge, states: [state], tables });
  }

  all(): EnergyTerm[] {
    return this.#terms;
  }
}
