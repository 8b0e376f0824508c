import type { Bit, YosysCell } from '../yosys-design.ts';
import type { FullAdderCell } from './adder-cell.ts';
import {
  type FullAdder,
  type GateGraph,
  type Literal,
  nodeOf,
  not,
  one,
  zero,
} from './gate-graph.ts';
import { invertedAdders } from './polarity.ts';

/** Writes the part of a graph that is read as Yosys's gates, and as the library's full adders. */
export class GateWriter {
  readonly cells: YosysCell[] = [];
  readonly #nets = new Map<Literal, Bit>([
    [zero, '0'],
    [one, '1'],
  ]);

  constructor(
    private readonly graph: GateGraph,
    private readonly adderCell: FullAdderCell | undefined,
    private nextNet: number,
  ) {}

  /** `inputs` are the nets that the graph reads, and `outputs` those that it must drive. */
  write(inputs: Map<Bit, Literal>, outputs: Map<Bit, Literal>): void {
    const { graph, adderCell } = this;
    for (const [net, literal] of inputs) this.#nets.set(literal, net);
    const live = new Set([...outputs.values()].map(nodeOf));
    for (let node = graph.nodes.length - 1; node > 0; node--) {
      if (live.has(node)) for (const input of graph.nodes[node]!.inputs) live.add(nodeOf(input));
    }
    // Gates are smaller than a cell of which only one output is read.
    const adders = graph.fullAdders.filter(
      ({ sum, carry }) => live.has(nodeOf(sum)) && live.has(nodeOf(carry)),
    );
    const bySum = new Map(adders.map((adder) => [nodeOf(adder.sum), adder]));
    const inverted = adderCell && invertedAdders(graph, adders, adderCell);

    graph.nodes.forEach(({ kind, inputs: [a, b] }, node) => {
      if (kind === 'input' || !live.has(node)) return;
      const adder = bySum.get(node);
      if (adder && adderCell) this.#writeAdder(adder, adderCell, Number(inverted?.has(adder)));
      if (this.#nets.has(2 * node) || this.#nets.has(not(2 * node))) return;
      const type = kind === 'and' ? '$_AND_' : '$_XOR_';
      this.#cell(type, { A: this.#net(a!), B: this.#net(b!), Y: this.#drive(2 * node) });
    });
    for (const [net, literal] of outputs) this.#cell('$_BUF_', { A: this.#net(literal), Y: net });
  }

  #writeAdder(adder: FullAdder, cell: FullAdderCell, flip: number): void {
    const pins = Object.fromEntries(
      cell.inputs.map((pin, index) => [pin, this.#net(adder.inputs[index]! ^ flip)]),
    );
    for (const output of ['sum', 'carry'] as const) {
      const { pin, inverted } = cell[output];
      pins[pin] = this.#drive(adder[output] ^ flip ^ Number(inverted));
    }
    this.#cell(cell.type, pins);
  }

  #net(literal: Literal): Bit {
    if (!this.#nets.has(literal)) {
      this.#cell('$_NOT_', { A: this.#nets.get(not(literal))!, Y: this.#drive(literal) });
    }
    return this.#nets.get(literal)!;
  }

  #drive(literal: Literal): Bit {
    this.#nets.set(literal, this.nextNet);
    return this.nextNet++;
  }

  #cell(type: string, pins: Record<string, Bit>): void {
    const connections = Object.entries(pins).map(([pin, net]) => [pin, [net]] as [string, Bit[]]);
    this.cells.push({ type, parameters: {}, connections: Object.fromEntries(connections) });
  }
}
