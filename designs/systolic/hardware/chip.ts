import { defineModule, pack, type Builder, type Module, type Wire } from '../../../rtl/index.ts';
import { Datapath } from '../../float/datapath.ts';
import { arrays } from './arrays.ts';
import { decode, type Controls } from './decoder.ts';
import { accumulatorBank, activationUnit } from './elements.ts';
import { wordLayout } from './instruction.ts';
import type { Architecture } from './architecture.ts';

/** The decoder, the array, and an accumulator bank and an activation unit under each column. */
export function buildChip(architecture: Architecture): Module {
  const { arithmetic, parameters, lanes } = architecture;
  const { weight, input, sumWidth } = arithmetic;
  const shapes: Record<string, number> = {
    instruction: wordLayout(architecture).width,
    weights: lanes.weights * weight.portWidth,
    inputs: lanes.inputs * input.portWidth,
    ...(parameters.multiplier === 'int8' && { biases: lanes.results * sumWidth }),
  };
  return defineModule('systolic', shapes, (m, ports) => {
    const path = new Datapath(m, parameters.fast);
    const controls = decode(m, architecture, ports.instruction!);
    const partials = arrays[parameters.dataflow](path, architecture, controls, {
      weight: ports.weights!.split(weight.portWidth),
      input: ports.inputs!.split(input.portWidth),
    });
    const sums = architecture.banked ? accumulate(m, architecture, controls, partials) : partials;

    const activation = activationUnit(architecture);
    const biases = ports.biases?.split(sumWidth);
    const { emit, relu, sigmoid, shift } = controls;
    const results = sums.map((sum, column) => {
      const connections = { sum, bias: biases?.[column] ?? 0, emit, relu, sigmoid, shift };
      return m.instance(`activation_${column}`, activation, connections).result;
    });
    return {
      results: pack(results),
      valid: path.delayed('emitted', emit, architecture.activationLatency, { reset: 0 }),
    };
  });
}

function accumulate(
  m: Builder,
  architecture: Architecture,
  controls: Controls,
  partials: Wire[],
): Wire[] {
  const bank = accumulatorBank(architecture);
  const read = controls.addressGenerator('read');
  const write = controls.addressGenerator('write');
  return partials.map(
    (partial, column) =>
      m.instance(`bank_${column}`, bank, {
        partial,
        accumulate: controls.accumulate,
        read_enable: read.enable,
        read_address: read.address,
        write_enable: write.enable,
        write_address: write.address,
      }).sum,
  );
}
