/** The capacitance on each net: its pins, and its wire from layout or from a wire-load model. */
import { StepFailure } from '../../explore/point/failure.ts';
import { elmoreDelaysNs, readSpef } from '../formats/spef.ts';
import { wireCapacitanceFf } from '../pdk/wire-load.ts';
import type { LibraryInstance } from './circuit.ts';
import { acrossBorder, modelOfMacro, type Part, takeMean, type TimedDesign } from './part.ts';
import type { Technology } from './technology.ts';

export function applyLoads({ frame, parts, technology }: TimedDesign, spef?: string): void {
  const blocks = parts.slice(1);
  for (const part of parts) addPins(part, technology);
  const { outputLoadFf, wireLoad } = technology;
  for (const net of frame.circuit.outputs) add(frame, net, outputLoadFf, outputLoadFf, 1);
  // A net that crosses a border is one net, with all the pins of both sides.
  for (const block of blocks) {
    for (const side of ['inputs', 'outputs'] as const) {
      acrossBorder(block, side, (inner, outer) => {
        const { loadFf, fanout } = block;
        add(frame, outer, loadFf[2 * inner]!, loadFf[2 * inner + 1]!, fanout[inner]!);
      });
    }
  }

  if (spef !== undefined) addParasitics(frame, spef);
  else if (wireLoad) {
    for (const part of parts) {
      part.fanout.forEach((fanout, net) => {
        const ff = part.circuit.clockNets.has(net) ? 0 : wireCapacitanceFf(wireLoad, fanout);
        add(part, net, ff, ff, 0);
      });
    }
  }
  for (const block of blocks) takeMean(block, frame, 'outputs', 'loadFf');
}

function add({ loadFf, fanout }: Part, net: number, fall: number, rise: number, pins: number) {
  loadFf[2 * net]! += fall;
  loadFf[2 * net + 1]! += rise;
  fanout[net]! += pins;
}

function addPins(part: Part, technology: Technology): void {
  for (const { type, inputs } of part.circuit.cells) {
    inputs.forEach((net, input) => add(part, net, ...type.cell.capacitanceFf[input]!, 1));
  }
  for (const instance of part.circuit.macros) {
    const { pinFf } = modelOfMacro(technology, instance);
    for (const net of instance.inputs) add(part, net, pinFf, pinFf, 1);
  }
}

/** Nets are found by their pins, since SPEF and Verilog spell nets' names differently. */
function addParasitics(part: Part, spef: string): void {
  const { circuit, wireDelaysNs } = part;
  const pins = new Map<string, { net: number; cell?: LibraryInstance; input?: number }>();
  for (const cell of circuit.cells) {
    const { inputs, outputs } = cell.type.cell;
    inputs.forEach((pin, input) =>
      pins.set(`${cell.name}:${pin}`, { net: cell.inputs[input]!, cell, input }),
    );
    outputs.forEach(({ name }, at) => pins.set(`${cell.name}:${name}`, { net: cell.outputs[at]! }));
    wireDelaysNs.set(
      cell,
      cell.inputs.map(() => 0),
    );
  }
  for (const { name, pins: buses } of circuit.macros) {
    for (const [pin, nets] of Object.entries(buses)) {
      nets.forEach((net, bit) =>
        pins.set(`${name}:${nets.length > 1 ? `${pin}[${bit}]` : pin}`, { net }),
      );
    }
  }

  for (const wire of readSpef(spef)) {
    const [known] = wire.pins.flatMap((pin) => pins.get(pin) ?? []);
    if (!known && wire.pins.length > 0) {
      throw new StepFailure(
        'tool',
        `The parasitics name pin ${wire.pins[0]!}, which the netlist lacks`,
      );
    }
    if (!known) continue;
    add(part, known.net, wire.totalFf, wire.totalFf, 0);
    const delays = elmoreDelaysNs(wire, (pin) => {
      const { cell, input } = pins.get(pin) ?? {};
      return cell?.type.cell.capacitanceFf[input!]![1] ?? 0;
    });
    for (const [pin, delayNs] of delays) {
      const { cell, input } = pins.get(pin) ?? {};
      if (cell) wireDelaysNs.get(cell)![input!] = delayNs;
    }
  }
}
