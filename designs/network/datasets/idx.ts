import { type NumberType, numbersIn, viewOf } from '../binary.ts';
import { refuse } from '../refuse.ts';
import { sequence, sizeOf } from '../shape.ts';
import type { NumberArray } from './array.ts';

const types = new Map<number | undefined, NumberType>([
  [0x08, 'uint8'],
  [0x09, 'int8'],
  [0x0b, 'int16'],
  [0x0c, 'int32'],
  [0x0d, 'float32'],
  [0x0e, 'float64'],
]);

export function isIdx(bytes: Uint8Array): boolean {
  return bytes[0] === 0 && bytes[1] === 0 && types.has(bytes[2]);
}

/** MNIST's format: two zeros, the type, the rank, then the lengths and values, all big-endian. */
export function readIdx(bytes: Uint8Array): NumberArray {
  const type = types.get(bytes[2])!;
  const rank = bytes[3] ?? 0;
  const start = 4 + 4 * rank;
  if (bytes.length < start) refuse('The IDX file is cut short');
  const shape = sequence(rank, 4, 4).map((at) => viewOf(bytes).getUint32(at));
  const data = bytes.subarray(start);
  const at = numbersIn(data, sizeOf(shape), type, 'big');
  return { shape, type, at, bytes: type === 'uint8' ? data : undefined };
}
