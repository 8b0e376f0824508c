/**
 * What to simulate with delays for one instance of a part: its own gates, and before them its
 * fan-in cone, which is all gates elsewhere between the registers and its inputs. So glitches and
 * late arrivals cross the borders of blocks as they would in one netlist.
 */
import type { OutputTiming } from '../circuit/cell-timing.ts';
import type { BlockInstance, Circuit, LibraryInstance } from '../circuit/circuit.ts';
import type { Part, TimedDesign } from '../circuit/part.ts';
import type { NetlistModel } from './model.ts';
import { ALIAS, type Program, TICKS_PER_NS } from './waveforms.ts';

export interface InstanceProgram {
  programs: [cone: Program, own: Program];
  /** The model's signal for each of their sources. */
  signals: Int32Array;
}

/** A net of the frame, or of one instance. */
interface Place {
  instance: BlockInstance | undefined;
  net: number;
}

const ticks = (ns: number) => Math.round(ns * TICKS_PER_NS);

export class Programs {
  /** A part's own nets have their numbers as slots, and those of the cone come after. */
  slots: number;
  readonly #tables: number[] = [];
  readonly #tableOf = new Map<OutputTiming, number>();
  readonly #partOf: Map<Circuit, Part>;
  /** By circuit and net: its place among the sources, and among the inputs. */
  readonly #indices: Map<Circuit, Record<'sources' | 'inputs', Map<number, number>>>;

  constructor(
    private readonly design: TimedDesign,
    private readonly model: NetlistModel,
  ) {
    this.slots = Math.max(...design.parts.map(({ circuit }) => circuit.size));
    this.#partOf = new Map(design.parts.map((part) => [part.circuit, part]));
    const indexed = (nets: number[]) => new Map(nets.map((net, at) => [net, at]));
    this.#indices = new Map(
      design.parts.map(({ circuit }) => [
        circuit,
        { sources: indexed(circuit.sources), inputs: indexed(circuit.inputs) },
      ]),
    );
  }

  get tables(): Uint16Array {
    return Uint16Array.from(this.#tables);
  }

  /** The nets that a part's cells drive or read. Those that only join blocks are none of the frame's. */
  static netsOf({ circuit }: Part): number[] {
    const cells = [...circuit.cells, ...circuit.macros];
    return [...new Set(cells.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]))];
  }

  /** A program for the frame, or one for each instance of a block. */
  of(part: Part): InstanceProgram[] {
    const { circuit, instances } = part;
    const own = new Listing();
    for (const net of circuit.sources) this.#addSource(own, part, net, net);
    for (const gate of circuit.gates) {
      for (const net of gate.outputs) this.#addGate(own, part, gate, net, net, gate.inputs);
    }
    const ownProgram = own.program();
    const entering = Programs.netsOf(part).filter(
      (net) => !circuit.clockNets.has(net) && (circuit.drivers[net]?.kind ?? 'block') === 'block',
    );
    return (instances.length > 0 ? instances : [undefined]).map((instance) => {
      const cone = new Listing();
      const slotOf = this.#coneBuilder(cone, circuit.size);
      for (const net of entering) {
        const slot = slotOf({ instance, net });
        cone.gates.push(net, ALIAS, slot);
      }
      const signals = [
        ...cone.signals,
        ...circuit.sources.map((net) => this.model.signalOf(net, instance)),
      ];
      return { programs: [cone.program(), ownProgram], signals: Int32Array.from(signals) };
    });
  }

  /** Returns what adds a net, with all that it depends on, to the listing and gives its slot. */
  #coneBuilder(listing: Listing, firstSlot: number): (place: Place) => number {
    const { frame } = this.design;
    const known = new Map<BlockInstance | undefined, Map<number, number>>();
    const slotsIn = ({ instance }: Place) => {
      if (!known.has(instance)) known.set(instance, new Map());
      return known.get(instance)!;
    };
    const slotAt = (place: Place) => slotsIn(place).get(place.net);
    let nextSlot = firstSlot;

    return (wanted) => {
      const root = this.#atDriver(wanted);
      // Logic can be deeper than the call stack.
      const stack = [root];
      for (let place = stack.at(-1); place; place = stack.at(-1)) {
        const { instance, net } = place;
        if (slotAt(place) !== undefined) {
          stack.pop();
          continue;
        }
        const part = instance ? this.#partOf.get(instance.block)! : frame;
        const gate = this.#indices.get(part.circuit)!.sources.has(net)
          ? undefined
          : part.circuit.drivers[net];
        if (gate?.kind === 'cell') {
          const inputs = gate.inputs.map((input) => this.#atDriver({ instance, net: input }));
          const missing = inputs.filter((input) => slotAt(input) === undefined);
          stack.push(...missing);
          if (missing.length > 0) continue;
          this.#addGate(
            listing,
            part,
            gate,
            net,
            nextSlot,
            inputs.map((input) => slotAt(input)!),
          );
        } else {
          this.#addSource(listing, part, net, nextSlot);
          listing.signals.push(this.model.signalOf(net, instance));
        }
        slotsIn(place).set(net, nextSlot++);
      }
      this.slots = Math.max(this.slots, nextSlot);
      return slotAt(root)!;
    };
  }

  /** The same net, on the side of the border where it is driven. */
  #atDriver(place: Place): Place {
    const { instance, net } = place;
    if (instance) {
      const input = this.#indices.get(instance.block)!.inputs.get(net);
      return input === undefined
        ? place
        : this.#atDriver({ instance: undefined, net: instance.inputs[input]! });
    }
    const driver = this.design.frame.circuit.drivers[net];
    if (driver?.kind !== 'block') return place;
    return { instance: driver, net: driver.block.outputs[driver.outputs.indexOf(net)]! };
  }

  #addSource(listing: Listing, { arrivalNs }: Part, net: number, slot: number): void {
    listing.sources.push(slot, ticks(arrivalNs[2 * net]!), ticks(arrivalNs[2 * net + 1]!));
  }

  #addGate(
    listing: Listing,
    part: Part,
    gate: LibraryInstance,
    net: number,
    slot: number,
    inputs: number[],
  ) {
    const output = gate.outputs.indexOf(net);
    const timing = gate.type.timing[output]!;
    if (!this.#tableOf.has(timing)) {
      this.#tableOf.set(timing, this.#tables.length);
      for (const entry of [...gate.type.states.truth[output]!, ...timing.transitionAt])
        this.#tables.push(entry);
    }
    // A table can reach below zero, and an effect cannot come before its cause.
    const delays = part.delaysNs[net]!.map((ns) => Math.max(ticks(ns), 1));
    listing.gates.push(
      slot,
      inputs.length,
      this.#tableOf.get(timing)!,
      delays.length,
      ...inputs,
      ...delays,
    );
  }
}

class Listing {
  readonly sources: number[] = [];
  readonly gates: number[] = [];
  readonly signals: number[] = [];

  program(): Program {
    return { sources: Int32Array.from(this.sources), gates: Int32Array.from(this.gates) };
  }
}
