import { BitSlicedSimulator } from '../../rtl/index.ts';
import { fromPlanes, toPlanes } from '../../rtl/internal.ts';
import type { Module, Simulator } from '../../rtl/index.ts';
import { formats } from '../float/formats.ts';
import { stageCounts, type UnitParameters } from './schema.ts';
import { buildStages, spanOf } from './unit.ts';

export type OperandPairs = Record<'a' | 'b', Uint32Array>;

/** Bit planes by port, cycle after cycle. Sample i is in lane i mod lanes of cycle i / lanes. */
interface Stream {
  cycles: number;
  planes: Record<string, Uint32Array>;
}

/** The registers that a configuration puts between an operand pair and its result. */
export function latencyOf(parameters: UnitParameters): number {
  const { first, last } = spanOf(parameters);
  return parameters.pipelined ? last - first + 1 : 0;
}

/** Feeds a pair to each lane every cycle, and returns the bits that leave `latency` cycles later. */
export function runUnit(
  simulator: Simulator,
  parameters: UnitParameters,
  operands: OperandPairs,
  latency = latencyOf(parameters),
): Uint32Array {
  const { lanes, planeWords } = simulator;
  const { width } = formats[parameters.format];
  const cycles = Math.ceil(operands.a.length / lanes);
  const cycleWords = width * planeWords;
  const inPlanes = (values: Uint32Array) => {
    const padded = new Uint32Array(cycles * lanes);
    padded.set(values);
    const planes = new Uint32Array(cycles * cycleWords);
    for (let cycle = 0; cycle < cycles; cycle++) {
      toPlanes(
        padded.subarray(cycle * lanes, (cycle + 1) * lanes),
        width,
        planes,
        cycle * cycleWords,
      );
    }
    return planes;
  };

  // A stage built alone gets what the stages before it give, and those after it finish its work.
  const span = spanOf(parameters);
  const through = (stream: Stream, first: number, last: number) =>
    first > last
      ? stream
      : streamThroughGates(
          buildStages({ ...parameters, pipelined: false }, { first, last }),
          lanes,
          stream,
        );
  const pairs = { cycles, planes: { a: inPlanes(operands.a), b: inPlanes(operands.b) } };
  const entering = through(pairs, 1, span.first - 1);
  const leaving = streamThrough(simulator, latency, entering);
  const { planes } = through(leaving, span.last + 1, stageCounts[parameters.operation]);

  const results = new Uint32Array(cycles * lanes);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const values = results.subarray(cycle * lanes, (cycle + 1) * lanes);
    fromPlanes(planes.result!, width, values, cycle * cycleWords);
  }
  return results.subarray(0, operands.a.length);
}

function streamThroughGates(module: Module, lanes: number, stream: Stream): Stream {
  return streamThrough(new BitSlicedSimulator(module, { lanes }), 0, stream);
}

function streamThrough(simulator: Simulator, latency: number, { cycles, planes }: Stream): Stream {
  const { ports, planeWords } = simulator;
  const outputs = Object.fromEntries(
    ports.outputs.map(({ name, width }) => [name, new Uint32Array(cycles * width * planeWords)]),
  );
  for (let cycle = 0; cycle < cycles + latency; cycle++) {
    for (const { name, width } of cycle < cycles ? ports.inputs : []) {
      simulator.pokePlanes(name, planes[name]!, cycle * width * planeWords);
    }
    for (const { name, width } of cycle >= latency ? ports.outputs : []) {
      simulator.peekPlanes(name, outputs[name], (cycle - latency) * width * planeWords);
    }
    simulator.step();
  }
  return { cycles, planes: outputs };
}
