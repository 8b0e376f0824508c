/** The sizes of a chip's ports and buffer. They need no hardware, so validation can use them. */
import { formats } from '../../float/formats.ts';
import type { SystolicParameters } from '../parameters.ts';

/** How many values a row of each of the array's ports holds. */
export function lanesOf({ dataflow, size, columns = size }: SystolicParameters) {
  return {
    weights: dataflow === 'is' ? size : columns,
    inputs: dataflow === 'is' ? columns : size,
    results: columns,
  };
}

export const mostBufferKib = 4096;
const mostBanks = 16;
/** A shallower memory would be built of flip-flops. */
const leastBankWords = 32;
/** Outside `is`, a row of 32-bit biases lies in the buffer as a word for each of its bytes. */
export const biasWords = 4;

export interface BufferShape {
  /** What a word of each kind takes in DRAM. In the buffer, each takes a whole word. */
  rowBytes: Record<'weights' | 'biases' | 'inputs' | 'outputs', number>;
  wordBytes: number;
  /** A power of two: the depth of every bank but the last, which may be shallower. */
  bankWords: number;
  words: number;
  addressBits: number;
}

export function bufferShapeOf(parameters: SystolicParameters): BufferShape {
  const lanes = lanesOf(parameters);
  const bytesIn = (type: SystolicParameters['weight']) =>
    type === 'int8' ? 1 : formats[type].width / 8;
  const rowBytes = {
    weights: lanes.weights * bytesIn(parameters.weight),
    biases: parameters.dataflow === 'is' ? 4 : lanes.results,
    inputs: lanes.inputs * bytesIn(parameters.activation),
    outputs: lanes.results * bytesIn(parameters.activation),
  };
  const wordBytes = Math.max(4, ...Object.values(rowBytes));
  const asked = Math.floor((parameters.buffer_kib * 1024) / wordBytes);
  const bankWords = Math.max(2 ** Math.ceil(Math.log2(asked / mostBanks)), leastBankWords);
  const words = asked % bankWords < leastBankWords ? asked - (asked % bankWords) : asked;
  return { rowBytes, wordBytes, bankWords, words, addressBits: Math.ceil(Math.log2(words)) };
}

/** Where regions of so many words start, if each has banks of its own; undefined if they overflow. */
export function allotBanks({ bankWords, words }: BufferShape, regions: number[]) {
  const spare = (region: number) => (bankWords - (region % bankWords)) % bankWords;
  // The last bank may be shallow, so it goes to the region that needs least of its own last one.
  const last = regions.reduce((best, it, at) => (spare(it) > spare(regions[best]!) ? at : best), 0);
  let end = 0;
  const starts = regions.map((region, at) => {
    if (at === last) return NaN;
    end += region + spare(region);
    return end - region - spare(region);
  });
  starts[last] = end;
  return end + regions[last]! <= words ? starts : undefined;
}

/** The least buffer in which any layer can be tiled: two of the smallest piece of each kind. */
export function leastBufferKib(parameters: SystolicParameters): number {
  const { dataflow, size, multiplier } = parameters;
  const biases = multiplier !== 'int8' ? 0 : dataflow === 'is' ? 1 : biasWords;
  const streamed = dataflow === 'os' ? size : 1;
  const regions = [size + biases, streamed, streamed].map((words) => 2 * words);
  let kib = 1;
  while (!allotBanks(bufferShapeOf({ ...parameters, buffer_kib: kib }), regions)) kib++;
  return kib;
}
