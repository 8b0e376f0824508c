import { type Circuit, openNet } from '../circuit/circuit.ts';
import { writeSaif } from '../formats/saif.ts';
import type { NetActivity } from '../power/energy.ts';
import { ClockLevels, HIGH, LOW } from './clock-levels.ts';

/** A free-running clock is left out, since analysers derive its activity from the constraints. */
export function toSaif(circuit: Circuit, { toggleRate, duty }: NetActivity): string {
  const levels = new ClockLevels(circuit);
  // An output that leads nowhere still switches inside its cell.
  const outputsOf = new Map(circuit.cells.map(({ name, type }) => [name, type.cell.outputs]));
  const cells = circuit.netlist.cells.map((cell) => {
    const open = outputsOf.get(cell.name)?.filter(({ name }) => !cell.pins[name]) ?? [];
    const pins = Object.fromEntries(open.map(({ name }) => [name, [openNet(cell, name)]]));
    return open.length > 0 ? { ...cell, pins: { ...cell.pins, ...pins } } : cell;
  });
  return writeSaif({ ...circuit.netlist, cells }, (name) => {
    const net = circuit.netOf.get(name)!;
    const isClock = levels.ofNet(net, HIGH) !== undefined && levels.ofNet(net, LOW) !== undefined;
    return isClock ? undefined : { toggleRate: toggleRate[net]!, duty: duty[net]! };
  });
}
