/** Sums Liberty's tables over a part's cells, weighting states by how often they occur. */
import type { EnergyTerm } from '../circuit/cell-power.ts';
import { MOST_VARIABLES } from '../circuit/cell-states.ts';
import type { LibraryInstance } from '../circuit/circuit.ts';
import { modelOfMacro, type Part, type TimedDesign } from '../circuit/part.ts';
import { lookUp } from '../formats/liberty-table.ts';

export const cellKinds = ['sequential', 'combinational', 'clock', 'macro'] as const;
type CellKind = (typeof cellKinds)[number];

/** Energies are of one cycle. */
export type Consumption = { internalFj: number; switchingFj: number; leakageMw: number };
export type ConsumptionByKind = Record<CellKind, Consumption>;

/** By net: toggles in a cycle, and the share of the time spent at 1. */
export interface NetActivity {
  toggleRate: Float64Array;
  duty: Float64Array;
}

export function noConsumption(): ConsumptionByKind {
  const none = () => ({ internalFj: 0, switchingFj: 0, leakageMw: 0 });
  return { sequential: none(), combinational: none(), clock: none(), macro: none() };
}

/** What one copy of a part consumes, and what one more toggle of each net would add to that. */
export function energyOf(design: TimedDesign, part: Part, activity: NetActivity) {
  const { circuit, loadFf } = part;
  const { technology } = design;
  const byKind = noConsumption();
  const toggleFj = new Float64Array(circuit.size);
  const spend = (kind: CellKind, use: 'internalFj' | 'switchingFj', net: number, fj: number) => {
    toggleFj[net]! += fj;
    byKind[kind][use] += fj * activity.toggleRate[net]!;
  };
  const charge = (kind: CellKind, net: number, ff: number) =>
    spend(kind, 'switchingFj', net, (ff * technology.voltage ** 2) / 2);
  const loadOn = (net: number) => Math.max(loadFf[2 * net]!, loadFf[2 * net + 1]!);

  const chances = new Float64Array(2 ** MOST_VARIABLES);
  /** How likely an edge of the term's input is to find the cell in one of the term's states. */
  const chanceOf = ({ input, states }: EnergyTerm) => {
    let sum = 0;
    for (const state of states) sum += chances[state]! + chances[state ^ (1 << input)]!;
    return sum;
  };
  const fjOf = ({ input, inputEdge, tables }: EnergyTerm, cell: LibraryInstance, load: number) => {
    const slewNs = part.slewNs[2 * cell.inputs[input]! + inputEdge]!;
    let sum = 0;
    for (const { table, share } of tables) sum += share * lookUp(table, slewNs, load);
    return sum;
  };

  for (const [kind, cells] of [
    ['clock', circuit.clockCells],
    ['sequential', circuit.registers],
    ['combinational', circuit.gates],
  ] as const) {
    for (const cell of cells) {
      const { power } = cell.type;
      findChances(chances, cell, activity.duty);
      power.leakageMw.forEach((mw, state) => (byKind[kind].leakageMw += mw * chances[state]!));
      for (const term of power.ofInputs) {
        spend(
          kind,
          'internalFj',
          cell.inputs[term.input]!,
          (chanceOf(term) * fjOf(term, cell, 0)) / 2,
        );
      }
      cell.outputs.forEach((net, output) => {
        charge(kind, net, loadOn(net));
        for (const terms of power.ofOutputs[output]!) {
          // An edge is put down to each way of making it, as often as that way is open and used.
          let [fj, weights] = [0, 0];
          for (const term of terms) {
            const weight = chanceOf(term) * activity.toggleRate[cell.inputs[term.input]!]! + 1e-12;
            fj += weight * fjOf(term, cell, loadOn(net));
            weights += weight;
          }
          if (weights > 0) spend(kind, 'internalFj', net, fj / weights / 2);
        }
      });
    }
  }

  for (const instance of circuit.macros) {
    const { figures } = modelOfMacro(technology, instance);
    const { macro, pins, outputs } = instance;
    const enabled = (port: string) => activity.duty[pins[`${port}_en`]![0]!]!;
    let accesses = 0;
    macro.reads.forEach((kind, port) => (accesses += kind === 'sync' ? enabled(`r${port}`) : 1));
    for (let port = 0; port < macro.writes; port++) accesses += enabled(`w${port}`);
    spend('macro', 'internalFj', pins.clk![0]!, (accesses * figures.accessFj) / 2);
    for (const net of outputs) charge('macro', net, loadOn(net));
    byKind.macro.leakageMw += figures.leakageUw / 1000;
  }

  if (!design.isLaidOut) {
    const tree = technology.clockTree;
    for (const { pins } of circuit.macros) charge('clock', pins.clk![0]!, tree.ff_per_macro);
    for (const net of circuit.clockNets) {
      // The frame's clock has the pins of the blocks', and nothing but the tree drives it.
      const isRoot = net === circuit.clock;
      if ((isRoot && part !== design.frame) || part.fanout[net] === 0) continue;
      charge(
        'clock',
        net,
        tree.ff + tree.ff_per_pin * part.fanout[net]! + (isRoot ? loadOn(net) : 0),
      );
    }
  }
  return { byKind, toggleFj };
}

/** The chance of each of a cell's states, with its inputs and what it stores taken as independent. */
function findChances(chances: Float64Array, cell: LibraryInstance, duty: Float64Array): void {
  let known = 1;
  chances[0] = 1;
  const addVariable = (high: number) => {
    for (let state = 0; state < known; state++) {
      chances[known + state] = chances[state]! * high;
      chances[state]! *= 1 - high;
    }
    known *= 2;
  };
  for (const net of cell.inputs) addVariable(duty[net]!);
  const { states } = cell.type;
  if (states.stateOutput) {
    const shown = duty[cell.outputs[states.stateOutput.output]!]!;
    addVariable(states.stateOutput.isInverted ? 1 - shown : shown);
  } else if (states.storage) {
    let high = 0;
    for (let state = 0; state < known; state++) {
      high += chances[state]! * states.valueOf(states.storage.next, state);
    }
    addVariable(high);
  }
}
