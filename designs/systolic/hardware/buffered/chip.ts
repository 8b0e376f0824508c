import { defineModule, mux, pack, type Builder, type Module } from '../../../../rtl/index.ts';
import type { Wire } from '../../../../rtl/index.ts';
import { onlyIf } from '../../../float/datapath.ts';
import { encode } from '../../../float/formats.ts';
import type { Architecture } from '../architecture.ts';
import { floatFormatsOf } from '../arithmetic.ts';
import { buildChip } from '../chip.ts';
import { biasWords, bufferShapeOf } from '../dimensions.ts';
import { bankedBuffer } from './buffer.ts';
import { hasTransposer } from './command.ts';
import { dmaEngine } from './dma.ts';
import { sequencer } from './sequencer.ts';
import { transposer } from './transposer.ts';

/** The chip without a buffer as its core, behind a buffer, a sequencer and a DMA engine. */
export function buildBufferedChip(architecture: Architecture): Module {
  const { parameters, lanes } = architecture;
  const shape = bufferShapeOf(parameters);
  const width = architecture.arithmetic.input.portWidth;
  const shapes = { start: 1, ready: 1, read_data: 8 * shape.wordBytes };
  return defineModule('buffered_systolic', shapes, (m, ports) => {
    const free = m.wire('sequencer_free', 1);
    const valid = m.wire('valid', 1);
    const results = m.wire('results', 8 * shape.rowBytes.outputs);
    const dma = m.instance('dma', dmaEngine(architecture), { ...ports, sequencer_free: free });
    const control = m.instance('sequencer', sequencer(architecture), {
      launch: dma.launch,
      compute: dma.compute,
      valid,
      table_write: dma.table_write,
      table_address: dma.buffer_word.truncate(Math.log2(shape.bankWords)),
      table_data: ports.read_data.truncate(shape.addressBits),
    });
    free.assign(control.free);
    const buffer = m.instance('buffer', bankedBuffer(shape), {
      weights_read: control.weights_read,
      weights_address: control.weights_address,
      inputs_read: control.inputs_read,
      inputs_address: control.inputs_address,
      results_write: valid,
      results_address: control.results_address,
      results,
      dma_read: dma.buffer_read,
      dma_stores: dma.write,
      dma_write: dma.buffer_write,
      dma_address: dma.buffer_word,
      dma_data: ports.read_data,
    });

    const isInteger = parameters.multiplier === 'int8';
    const one = m.constant(isInteger ? 0 : encode(floatFormatsOf(parameters).activation, 1), width);
    const values = buffer.inputs.truncate(lanes.inputs * width).split(width);
    let inputs = pack(
      values.map((value, lane) =>
        onlyIf(control.stored_lanes.bit(lane), value).or(onlyIf(control.one_lanes.bit(lane), one)),
      ),
    );
    if (hasTransposer(architecture)) {
      const { transposed } = m.instance('transposer', transposer(parameters.size, width), {
        word: onlyIf(control.transposes, inputs),
        shift: control.transposer_shift,
        sideways: control.transposer_sideways,
      });
      // In `os` it reads the results of the layer before, whose last sample drained first.
      const ordered = architecture.banked ? transposed : pack(transposed.split(width).reverse());
      inputs = mux(control.transposes, ordered, inputs);
    }

    const core = m.instance('core', buildChip(architecture), {
      instruction: control.instruction,
      weights: buffer.weights,
      inputs,
      ...(isInteger && { biases: biasRow(m, architecture, buffer, control.has_biases) }),
    });
    valid.assign(core.valid!);
    results.assign(core.results!);

    const { done, request, write, address, bytes } = dma;
    const { computing } = control;
    return { done, computing, request, write, address, bytes, write_data: buffer.outputs };
  });
}

function biasRow(
  m: Builder,
  { parameters, columns }: Architecture,
  words: Record<'weights' | 'inputs', Wire>,
  arrives: Wire,
): Wire {
  if (parameters.dataflow === 'is') {
    return onlyIf(arrives, words.inputs.truncate(32)).repeat(columns);
  }
  return pack(
    words.weights.split(8).map((byte) => {
      const bytes = [byte];
      while (bytes.length <= biasWords) {
        bytes.unshift(m.delay('bias', bytes[0]!, { enable: arrives }));
      }
      return pack(bytes.slice(0, biasWords));
    }),
  );
}
