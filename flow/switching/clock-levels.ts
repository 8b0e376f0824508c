import type { Circuit, LibraryInstance } from '../circuit/circuit.ts';

/** A cycle begins with the clock's rising edge. The phases are named by the clock's value. */
export const [LOW, HIGH] = [0, 1] as const;
export type Phase = typeof LOW | typeof HIGH;

/** What the clock alone settles in each phase, whatever the data. */
export class ClockLevels {
  readonly #levels = [new Map<number, number>(), new Map<number, number>()] as const;

  constructor(private readonly circuit: Circuit) {
    if (circuit.clock === undefined) return;
    for (const phase of [LOW, HIGH]) {
      const levels = this.#levels[phase].set(circuit.clock, phase);
      for (const net of levels.keys()) {
        for (const cell of circuit.readers[net]!) {
          cell.outputs.forEach((output, at) => {
            const truth = cell.type.states.truth[at]!;
            const level = this.#settled(cell, phase, (state) => truth[state]!);
            if (level !== undefined) levels.set(output, level);
          });
        }
      }
    }
  }

  ofNet(net: number, phase: Phase): number | undefined {
    return this.#levels[phase].get(net);
  }

  /** Of a flip-flop's clock, or a latch's enable. */
  ofControl(cell: LibraryInstance, phase: Phase): number | undefined {
    const { states } = cell.type;
    return this.#settled(cell, phase, (state) => states.valueOf(states.storage!.clock, state));
  }

  isFreeRunning(net: number): boolean {
    return this.ofNet(net, HIGH) === 1 && this.ofNet(net, LOW) === 0;
  }

  takesEveryRisingEdge(cell: LibraryInstance): boolean {
    const isFlipFlop = cell.type.cell.flipFlop !== undefined;
    return isFlipFlop && this.ofControl(cell, HIGH) === 1 && this.ofControl(cell, LOW) === 0;
  }

  /** Whether anything but a free-running clock can differ between the two halves of a cycle. */
  hasPhases(): boolean {
    const { clockCells, clockNets, registers, gates } = this.circuit;
    return (
      clockCells.some(({ type }) => type.states.storage) ||
      !registers.every((cell) => this.takesEveryRisingEdge(cell)) ||
      gates.some(({ inputs }) => inputs.some((net) => clockNets.has(net)))
    );
  }

  /** The one value that a function has in all states that the known inputs allow. */
  #settled({ type, inputs }: LibraryInstance, phase: Phase, valueIn: (state: number) => number) {
    let [mask, known] = [0, 0];
    inputs.forEach((net, input) => {
      const level = this.ofNet(net, phase);
      if (level !== undefined) [mask, known] = [mask | (1 << input), known | (level << input)];
    });
    const value = valueIn(known);
    for (let state = 0; state < type.states.count; state++) {
      if ((state & mask) === known && valueIn(state) !== value) return undefined;
    }
    return value;
  }
}
