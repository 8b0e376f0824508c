/** Slews and cell delays from Liberty's tables, with each net's load taken as one capacitance. */
import { lookUp } from '../formats/liberty-table.ts';
import type { CellType, LibraryInstance, MacroInstance } from './circuit.ts';
import { acrossBorder, modelOfMacro, type Part, takeMean, type TimedDesign } from './part.ts';

/** One round over the frame and then the blocks. `latencyNs` is when the inputs are driven. */
export function propagate(design: TimedDesign, buffer: CellType, latencyNs: number): void {
  const { frame, parts } = design;
  driveInputs(frame, buffer, latencyNs);
  for (const part of parts) {
    if (part !== frame) takeMean(part, frame, 'inputs', 'slewNs');
    const { clockCells, clockNets, registers, macros, gates } = part.circuit;
    if (design.isLaidOut) for (const cell of clockCells) timeCell(part, cell);
    else
      for (const net of clockNets)
        part.slewNs.fill(design.technology.clockTree.slew_ns, 2 * net, 2 * net + 2);
    for (const cell of registers) timeCell(part, cell);
    for (const macro of macros) timeMacro(part, macro, design);
    for (const cell of gates) timeCell(part, cell);
    acrossBorder(part, 'outputs', (inner, outer) => {
      frame.slewNs[2 * outer] = part.slewNs[2 * inner]!;
      frame.slewNs[2 * outer + 1] = part.slewNs[2 * inner + 1]!;
    });
  }
}

/** As in the constraints: only the part of the buffer's delay that its load adds counts. */
function driveInputs(
  { circuit, loadFf, slewNs, arrivalNs }: Part,
  buffer: CellType,
  latencyNs: number,
) {
  for (const net of circuit.inputs) {
    if (net === circuit.clock) continue;
    for (const transition of buffer.timing[0]!.transitions) {
      const at = 2 * net + transition.edge;
      const delayNs = lookUp(transition.delayNs, 0, loadFf[at]!) - lookUp(transition.delayNs, 0, 0);
      arrivalNs[at] = latencyNs + delayNs;
      slewNs[at] = transition.slewNs ? Math.max(lookUp(transition.slewNs, 0, loadFf[at]!), 0) : 0;
    }
  }
}

/** A net gets the slowest slew of any way to switch it, as in static timing and its SDF. */
function timeCell(part: Part, cell: LibraryInstance): void {
  const { loadFf, slewNs, arrivalNs } = part;
  const wires = part.wireDelaysNs.get(cell);
  cell.outputs.forEach((net, output) => {
    slewNs[2 * net] = slewNs[2 * net + 1] = arrivalNs[2 * net] = arrivalNs[2 * net + 1] = 0;
    part.delaysNs[net] = cell.type.timing[output]!.transitions.map((transition) => {
      const from = 2 * cell.inputs[transition.input]! + transition.inputEdge;
      const to = 2 * net + transition.edge;
      const delayNs =
        lookUp(transition.delayNs, slewNs[from]!, loadFf[to]!) + (wires?.[transition.input] ?? 0);
      const slew = transition.slewNs ? lookUp(transition.slewNs, slewNs[from]!, loadFf[to]!) : 0;
      slewNs[to] = Math.max(slewNs[to]!, slew);
      arrivalNs[to] = Math.max(arrivalNs[to]!, arrivalNs[from]! + delayNs);
      return delayNs;
    });
  });
}

/** The same lines as in the macros' Liberty file. An asynchronous read waits for its address. */
function timeMacro(
  { loadFf, slewNs, arrivalNs }: Part,
  instance: MacroInstance,
  design: TimedDesign,
) {
  const { figures, ratedLoadFf } = modelOfMacro(design.technology, instance);
  const { macro, pins } = instance;
  macro.reads.forEach((kind, port) => {
    const awaited = kind === 'async' ? [...pins.clk!, ...pins[`r${port}_addr`]!] : pins.clk!;
    const startNs = Math.max(...awaited.map((net) => arrivalNs[2 * net + 1]!));
    for (const at of pins[`r${port}_data`]!.flatMap((net) => [2 * net, 2 * net + 1])) {
      const loadNs = (figures.setupNs * loadFf[at]!) / ratedLoadFf;
      arrivalNs[at] = startNs + figures.accessNs + loadNs;
      slewNs[at] = (figures.setupNs + 4 * loadNs) / 5;
    }
  });
}
