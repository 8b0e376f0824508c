import { StepFailure } from '../../explore/failure.ts';
import type { Simulator } from '../../rtl/index.ts';
import type { Matrix } from '../network/dense.ts';
import { inputBits, weightBits, type Codec } from './codec.ts';
import { encodeInstructions, wordLayout } from './instruction.ts';
import { ColumnDriver, readGrid, RowTape, type LaneGrid, type RowPort } from './lanes.ts';
import type { Layout } from './layout.ts';
import { compile, type Block, type Feed, type Program } from './program.ts';

/** Where each of a grid's blocks starts. A block past the matrix's edge is all padding. */
type Starts = readonly number[];

/** The program for blocks of one shape, and the testbench that runs it on a block in each lane. */
export class Job {
  readonly program: Program;
  readonly #words: number[];
  readonly ports: Record<'inputs' | 'weights' | 'biases' | 'results', RowPort>;

  constructor(
    private readonly layout: Layout,
    private readonly codec: Codec,
    private readonly block: Block,
  ) {
    this.program = compile(layout, block, codec.terms, codec.settings);
    this.#words = encodeInstructions(layout, this.program.instructions);
    const { input, weight, sumWidth } = layout.arithmetic;
    const port = (name: string, width: number) => ({ name, size: layout.parameters.size, width });
    this.ports = {
      inputs: port('inputs', input.portWidth),
      weights: port('weights', weight.portWidth),
      biases: port('biases', sumWidth),
      results: port('results', input.portWidth),
    };
  }

  /** The bytes that one job moves through the ports, padding and instructions included. */
  ioBytes(cycles: number): number {
    const { inputs, weights, results } = this.program;
    const bytes = ({ size, width }: RowPort) => (size * width) / 8;
    return (
      this.#transfers(inputs) * bytes(this.ports.inputs) +
      this.#transfers(weights) * bytes(this.ports.weights) +
      results.count * bytes(this.ports.results) +
      (this.codec.biases ? (this.block.columns * this.ports.biases.width) / 8 : 0) +
      cycles * Math.ceil(wordLayout(this.layout).width / 8)
    );
  }

  /**
   * Packs the inputs of the grid's row blocks. The function it returns runs them against any column
   * blocks, fills in `outputs`, and gives the cycles from the first instruction to the last result.
   */
  prepare(simulator: Simulator, grid: LaneGrid, inputs: Matrix, rowStarts: Starts) {
    const { codec, program } = this;
    const tape = this.#packInputs(simulator, grid, inputs, rowStarts);
    const weightPort = new ColumnDriver(simulator, this.ports.weights, grid);
    const biasPort = codec.biases && new ColumnDriver(simulator, this.ports.biases, grid);

    return (columnStarts: Starts, outputs: Matrix): number => {
      const pokeWeights = (count: number) =>
        weightPort.poke((position, gridColumn) => {
          const term = program.weights.term(count, position);
          const column = columnStarts[gridColumn]! + program.weights.line(count, position);
          return weightBits(codec, outputs.columns, term, column);
        });
      const resultColumn = (count: number, position: number, gridColumn: number) =>
        columnStarts[gridColumn]! + program.results.column(count, position);
      return this.run(simulator, {
        inputs: (count) => tape.poke(count),
        weights: pokeWeights,
        biases: (count) =>
          biasPort?.poke((...place) => codec.biases![resultColumn(count, ...place)] ?? 0),
        results: (count) =>
          readGrid(simulator, this.ports.results, grid, (bits, position, gridRow, gridColumn) => {
            const row = rowStarts[gridRow]! + program.results.row(count, position);
            const column = resultColumn(count, position, gridColumn);
            if (row >= outputs.rows || column >= outputs.columns) return;
            outputs.values[row * outputs.columns + column] = codec.decodeResult(bits);
          }),
      });
    };
  }

  #transfers({ on }: Feed): number {
    return this.program.instructions.filter(({ array }) => array === on).length;
  }

  #packInputs(simulator: Simulator, grid: LaneGrid, inputs: Matrix, rowStarts: Starts): RowTape {
    const { codec } = this;
    const feed = this.program.inputs;
    const valueAt = (count: number, position: number, gridRow: number) =>
      inputBits(
        codec,
        inputs,
        rowStarts[gridRow]! + feed.line(count, position),
        feed.term(count, position),
      );
    return new RowTape(simulator, this.ports.inputs, grid, this.#transfers(feed), valueAt);
  }

  /** Issues the program, and NOPs after it, until the chip has marked its last result valid. */
  run(
    simulator: Simulator,
    transfer: Record<'inputs' | 'weights' | 'biases' | 'results', (count: number) => void>,
  ): number {
    const { instructions, inputs, weights, results } = this.program;
    const words = this.#words;
    const count = { inputs: 0, weights: 0, biases: 0, results: 0 };
    let cycle = 0;
    for (; count.results < results.count; cycle++) {
      if (cycle > instructions.length + this.layout.activationLatency) {
        const message = `The chip gave ${count.results} of a job's ${results.count} result rows`;
        throw new StepFailure('mismatch', message);
      }
      const array = instructions[cycle]?.array;
      if (words[cycle] !== words[cycle - 1]) simulator.poke('instruction', words[cycle] ?? 0);
      if (array === inputs.on) transfer.inputs(count.inputs++);
      if (array === weights.on) transfer.weights(count.weights++);
      if (instructions[cycle - 1]?.emit) transfer.biases(count.biases++);
      if (simulator.peek('valid')) transfer.results(count.results++);
      simulator.step();
    }
    return cycle;
  }
}
