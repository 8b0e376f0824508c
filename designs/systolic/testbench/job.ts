import type { Codec } from '../compiler/codec.ts';
import { encodeInstructions, wordLayout } from '../hardware/instruction.ts';
import type { Architecture } from '../hardware/architecture.ts';
import { compile, type Block, type Program } from '../compiler/program.ts';
import { throttledCycles } from '../model/bandwidth.ts';
import { noTraffic, type Cost, type Traffic } from '../model/cost.ts';
import type { RowPort, PortStimulus } from './stimulus.ts';

export const operands = ['inputs', 'weights', 'biases'] as const;
export type Operand = (typeof operands)[number];

/** The program for blocks of one shape, and when its rows cross the chip's ports. */
export class Job {
  readonly program: Program;
  readonly ports: Record<Operand | 'results', RowPort>;
  /** The cycle in which each row enters. */
  readonly transfers: Record<Operand, Uint32Array>;
  /** The cycles that the chip is given to mark its last result valid. */
  readonly deadline: number;
  readonly #instructions: Omit<PortStimulus, 'lanes'>;

  constructor(
    private readonly architecture: Architecture,
    codec: Codec,
    readonly block: Block,
  ) {
    this.program = compile(architecture, block, codec.terms, codec.settings);
    const { instructions, inputs, weights } = this.program;
    this.deadline = instructions.length + architecture.activationLatency;
    const { input, weight, sumWidth } = architecture.arithmetic;
    const { lanes } = architecture;
    this.ports = {
      inputs: { name: 'inputs', size: lanes.inputs, width: input.portWidth },
      weights: { name: 'weights', size: lanes.weights, width: weight.portWidth },
      biases: { name: 'biases', size: lanes.results, width: sumWidth },
      results: { name: 'results', size: lanes.results, width: input.portWidth },
    };

    const allCycles = new Uint32Array(instructions.length + 1).map((_, cycle) => cycle);
    this.transfers = {
      inputs: allCycles.filter((cycle) => instructions[cycle]?.[inputs.on]),
      weights: allCycles.filter((cycle) => instructions[cycle]?.[weights.on]),
      biases: allCycles.filter((cycle) => codec.biases && instructions[cycle - 1]?.emit),
    };
    // A NOP follows the program.
    const words = [...encodeInstructions(architecture, instructions), 0];
    const cycles = allCycles.filter((cycle) => words[cycle] !== words[cycle - 1]);
    const { width } = wordLayout(architecture);
    const pack = (firstRow: number, endRow: number) => {
      const rows = new Uint32Array((endRow - firstRow) * width);
      for (let row = firstRow, at = 0; row < endRow; row++) {
        let word = words[cycles[row]!]!;
        for (let bit = 0; bit < width; bit++, word = Math.floor(word / 2)) rows[at++] = -(word & 1);
      }
      return rows;
    };
    this.#instructions = { port: 'instruction', cycles, pack };
  }

  /** Issues the program in the lanes that are set in the plane `lanes`. */
  instructionStimulus(lanes: Uint32Array): PortStimulus {
    return { ...this.#instructions, lanes };
  }

  /**
   * What the job costs, padding and instructions included. The chip has no queues: it stands still
   * while the port carries more for a cycle than the bandwidth allows.
   */
  cost(): Cost {
    const { architecture, ports, transfers, program, deadline } = this;
    const traffic = noTraffic();
    const demand = new Float64Array(deadline);
    const move = (kind: keyof Traffic, cycles: Iterable<number>, bytes: number) => {
      for (const cycle of cycles) {
        demand[cycle]! += bytes;
        traffic[kind] += bytes;
      }
    };
    const bytes = ({ size, width }: RowPort) => (size * width) / 8;
    const emits = program.instructions.flatMap(({ emit }, cycle) => (emit ? cycle : []));
    const results = emits.map((cycle) => cycle + architecture.activationLatency);
    move('inputs', transfers.inputs, bytes(ports.inputs));
    move('weights', transfers.weights, bytes(ports.weights));
    move('outputs', results, bytes(ports.results));
    move('instructions', demand.keys(), Math.ceil(wordLayout(architecture).width / 8));
    // In `is` each row has one bias for all columns. Otherwise the first row's stay for the others.
    if (architecture.parameters.dataflow === 'is') {
      move('biases', transfers.biases, ports.biases.width / 8);
    } else {
      move('biases', transfers.biases.subarray(0, 1), bytes(ports.biases));
    }
    const cycles = throttledCycles(architecture.parameters, demand);
    return { cycles, stallCycles: cycles - deadline, traffic };
  }
}
