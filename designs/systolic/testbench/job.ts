import type { Codec } from '../compiler/codec.ts';
import { encodeInstructions, wordLayout } from '../hardware/instruction.ts';
import type { Architecture } from '../hardware/architecture.ts';
import { compile, type Block, type Program } from '../compiler/program.ts';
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
    private readonly codec: Codec,
    readonly block: Block,
  ) {
    this.program = compile(architecture, block, codec.terms, codec.settings);
    const { instructions, inputs, weights } = this.program;
    this.deadline = instructions.length + architecture.activationLatency;
    const { input, weight, sumWidth } = architecture.arithmetic;
    const port = (name: string, width: number) => ({
      name,
      size: architecture.parameters.size,
      width,
    });
    this.ports = {
      inputs: port('inputs', input.portWidth),
      weights: port('weights', weight.portWidth),
      biases: port('biases', sumWidth),
      results: port('results', input.portWidth),
    };

    const allCycles = new Uint32Array(instructions.length + 1).map((_, cycle) => cycle);
    this.transfers = {
      inputs: allCycles.filter((cycle) => instructions[cycle]?.array === inputs.on),
      weights: allCycles.filter((cycle) => instructions[cycle]?.array === weights.on),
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

  /** The bytes that one job moves through the ports, padding and instructions included. */
  ioBytes(cycles: number): number {
    const { ports, transfers } = this;
    const bytes = ({ size, width }: RowPort) => (size * width) / 8;
    return (
      transfers.inputs.length * bytes(ports.inputs) +
      transfers.weights.length * bytes(ports.weights) +
      this.program.results.count * bytes(ports.results) +
      (this.codec.biases ? (this.block.columns * ports.biases.width) / 8 : 0) +
      cycles * Math.ceil(wordLayout(this.architecture).width / 8)
    );
  }
}
