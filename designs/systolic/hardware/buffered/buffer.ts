import { defineModule, type Value, type Wire } from '../../../../rtl/index.ts';
import { onlyIf } from '../../../float/datapath.ts';
import { sequence } from '../../../network/shape.ts';
import type { BufferShape } from '../dimensions.ts';

/**
 * Banks with one read and one write port each. The compiler gives each bank to weights, inputs or
 * outputs, so no two readers or writers ever meet, and there is no arbiter.
 */
export function bankedBuffer({ wordBytes, rowBytes, bankWords, words, addressBits }: BufferShape) {
  const width = 8 * wordBytes;
  const offsetBits = Math.log2(bankWords);
  return defineModule(
    'buffer',
    {
      weights_read: 1,
      weights_address: addressBits,
      inputs_read: 1,
      inputs_address: addressBits,
      results_write: 1,
      results_address: addressBits,
      results: 8 * rowBytes.outputs,
      dma_read: 1,
      dma_stores: 1,
      dma_write: 1,
      dma_address: addressBits,
      dma_data: width,
    },
    (m, ports) => {
      const either = (wires: Wire[]) => wires.reduce((all, wire) => all.or(wire));
      const client = (enable: Wire, address: Wire) => ({
        enable,
        offset: address.truncate(offsetBits),
        bank: address.slice(addressBits - 1, offsetBits),
      });
      const readers = [
        client(ports.weights_read, ports.weights_address),
        client(ports.inputs_read, ports.inputs_address),
        client(ports.dma_read, ports.dma_address),
      ];
      const writers = [
        client(ports.results_write, ports.results_address),
        client(ports.dma_write, ports.dma_address),
      ];
      const written = [ports.results.extend(width), ports.dma_data];

      const outputs = sequence(Math.ceil(words / bankWords)).map((bank) => {
        const depth = Math.min(bankWords, words - bank * bankWords);
        const memory = m.memory(`bank_${bank}`, { width, depth });
        /** The pins of a bank that is not meant lie still. */
        const port = (clients: typeof readers) => {
          const hits = clients.map((it) => it.enable.and(it.bank.eq(bank)));
          const pick = (wires: Wire[]) => either(wires.map((it, at) => onlyIf(hits[at]!, it)));
          const address = pick(clients.map(({ offset }) => offset.truncate(memory.addressWidth)));
          return { enable: either(hits), address, pick };
        };
        const [read, write] = [port(readers), port(writers)];
        memory.write(write.address, write.pick(written), write.enable);
        return memory.readSync(read.address, read.enable);
      });

      /** A reader's last word, which holds until its bank is read again. */
      const wordOf = (reader: number, bytes: number, isShown: Value = 1) => {
        const { enable, bank } = readers[reader]!;
        const source = m.delay('source', bank, { enable, reset: 0 });
        const shown = (word: Wire, at: number) =>
          onlyIf(source.eq(at).and(isShown), word.truncate(8 * bytes));
        return either(outputs.map(shown));
      };
      return {
        weights: wordOf(0, rowBytes.weights),
        inputs: wordOf(1, Math.max(rowBytes.inputs, 4)),
        // In the next program the array may read that bank, which must not swing the chip's pins.
        outputs: wordOf(2, rowBytes.outputs, ports.dma_stores),
      };
    },
    { keep: true },
  );
}
