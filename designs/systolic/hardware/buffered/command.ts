/** The commands that a buffered chip fetches from DRAM, and where their fields lie. */
import type { Wire } from '../../../../rtl/index.ts';
import { bitsToCount } from '../../../float/datapath.ts';
import { tilePeriod, type Architecture } from '../architecture.ts';
import { bufferShapeOf } from '../dimensions.ts';
import { wordLayout } from '../instruction.ts';

export const operations = ['halt', 'wait', 'load', 'table', 'store', 'compute'] as const;
export type Operation = (typeof operations)[number];
export const operationBits = bitsToCount(operations.length);
export const dramAddressBits = 40;
/** A program starts at address 0, and its data lie above this many bits. */
export const programAddressBits = 32;

/** Whether the chip can turn `size` words of inputs about their diagonal as it reads them. */
export function hasTransposer({ parameters: { dataflow, size }, columns }: Architecture): boolean {
  return dataflow === 'os' ? columns === size : dataflow !== 'is';
}

/** A field called `last…` holds a count less one. Those that a chip has no use for have no bits. */
function fieldWidths(architecture: Architecture) {
  const { parameters, banked } = architecture;
  const { dataflow, size, batch } = parameters;
  const { addressBits: address, wordBytes, words } = bufferShapeOf(parameters);
  const settingBits = (name: 'activation' | 'lmul' | 'shift') =>
    wordLayout(architecture).fields.get(name)?.width ?? 0;
  const isInteger = parameters.multiplier === 'int8';
  const streamsInputs = dataflow === 'dip' || dataflow === 'ws';
  return {
    transfer: {
      dram: dramAddressBits,
      buffer: address,
      lastWord: address,
      bytes: bitsToCount(wordBytes + 1),
    },
    compute: {
      lastJob: address,
      lastTile: banked ? address : 0,
      lastRow: banked ? Math.max(bitsToCount(batch), 1) : address,
      lastCycle: banked ? bitsToCount(tilePeriod(architecture, batch) + size) : 0,
      terms: bitsToCount(words + 2 * size),
      weights: address,
      weightsStride: address,
      inputs: address,
      inputsStride: address,
      outputs: address,
      outputsStride: address,
      biases: isInteger ? address : 0,
      biasesStride: isInteger ? address : 0,
      sumsStride: banked ? bitsToCount(architecture.bankTiles) : 0,
      windows: 1,
      windowStride: streamsInputs ? address : 0,
      transposed: dataflow === 'os' && hasTransposer(architecture) ? 1 : 0,
      continues: banked ? 1 : 0,
      finishes: 1,
      ones: isInteger ? 0 : 1,
      activation: settingBits('activation'),
      lmul: settingBits('lmul'),
      shift: settingBits('shift'),
    },
  };
}
type Widths = ReturnType<typeof fieldWidths>;
export type TransferFields = Record<keyof Widths['transfer'], number>;
export type ComputeFields = Record<keyof Widths['compute'], number>;

/** The fields of one kind of command, from the bit above its operation up. */
class Format<Name extends string> {
  readonly bits: number;
  readonly #fields: { name: Name; low: number; width: number }[] = [];

  constructor(widths: Record<Name, number>) {
    let low = 0;
    for (const [name, width] of Object.entries<number>(widths)) {
      this.#fields.push({ name: name as Name, low, width });
      low += width;
    }
    this.bits = low;
  }

  encode(values: Record<Name, number>): bigint {
    let word = 0n;
    for (const { name, low, width } of this.#fields) {
      if (width === 0) continue;
      if (values[name] >= 2 ** width || values[name] < 0) {
        throw new RangeError(`Field ${name} has ${width} bits, too few for ${values[name]}`);
      }
      word |= BigInt(values[name]) << BigInt(low);
    }
    return word;
  }

  /** A field without bits reads as `absent`. */
  decode(word: Wire, absent: Wire): Record<Name, Wire> {
    const wires = this.#fields.map(({ name, low, width }) => [
      name,
      width === 0 ? absent : word.slice(low + width - 1, low),
    ]);
    return Object.fromEntries(wires) as Record<Name, Wire>;
  }
}

export function commandLayout(architecture: Architecture) {
  const widths = fieldWidths(architecture);
  const transfer = new Format(widths.transfer);
  const compute = new Format(widths.compute);
  const bytesOf = ({ bits }: { bits: number }) => Math.ceil((operationBits + bits) / 8);
  const beatBytes = Math.min(bufferShapeOf(architecture.parameters).wordBytes, bytesOf(transfer));
  const beatsOf = (format: { bits: number }) => Math.ceil(bytesOf(format) / beatBytes);
  const moves = beatsOf(transfer);
  /** Commands cross the port in whole beats. */
  const beats: Record<Operation, number> = {
    halt: 1,
    wait: 1,
    load: moves,
    table: moves,
    store: moves,
    compute: beatsOf(compute),
  };
  return { transfer, compute, beatBytes, beats };
}
export type CommandLayout = ReturnType<typeof commandLayout>;
