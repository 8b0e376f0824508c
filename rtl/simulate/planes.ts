/**
 * Bit planes are how simulators hold lanes: plane `b` has bit `b` of every lane's value, lane `l`
 * at bit `l % 32` of word `l / 32`. A port's planes follow each other, least significant first.
 */
import { RtlError } from '../error.ts';
import { mostBlocks, Transposer } from '../engines/wasm/transpose.ts';

export function wordsPerPlane(lanes: number): number {
  return Math.ceil(lanes / 32);
}

let transposer: Transposer | undefined;

export function checkRoom(planes: Uint32Array, offset: number, words: number): void {
  if (Number.isInteger(offset) && offset >= 0 && offset + words <= planes.length) return;
  throw new RtlError(
    `${words} words of planes at ${offset} must lie within ${planes.length} words`,
  );
}

function checkWidth(width: number): void {
  if (Number.isInteger(width) && width >= 1 && width <= 32) return;
  throw new RtlError(`Values are transposed 1 to 32 bits at a time, not ${width}`);
}

/** Transposes one value per lane into `width` planes, from word `offset` of `planes`. */
export function toPlanes(
  values: ArrayLike<number>,
  width: number,
  planes: Uint32Array = new Uint32Array(width * wordsPerPlane(values.length)),
  offset = 0,
): Uint32Array {
  const words = wordsPerPlane(values.length);
  checkWidth(width);
  checkRoom(planes, offset, width * words);
  const { input, output, run } = (transposer ??= new Transposer());
  for (let word = 0; word < words; word++) {
    const lanes = Math.min(32, values.length - 32 * word);
    for (let lane = 0; lane < 32; lane++)
      input[lane] = lane < lanes ? values[32 * word + lane]! : 0;
    run(1, width);
    for (let bit = 0; bit < width; bit++) planes[offset + bit * words + word] = output[bit]!;
  }
  return planes;
}

/** `toPlanes` for each 32 values by themselves, whose `width` one-word planes follow each other. */
export function toWordPlanes(
  values: Uint32Array,
  width: number,
  planes: Uint32Array,
  offset: number,
): void {
  const words = wordsPerPlane(values.length);
  checkWidth(width);
  checkRoom(planes, offset, width * words);
  const { input, output, run } = (transposer ??= new Transposer());
  for (let word = 0; word < words; word += mostBlocks) {
    const blocks = Math.min(mostBlocks, words - word);
    input.set(words > mostBlocks ? values.subarray(32 * word, 32 * (word + blocks)) : values);
    if (values.length % 32 > 0) input.fill(0, values.length - 32 * word, 32 * blocks);
    run(blocks, width);
    planes.set(output.subarray(0, blocks * width), offset + word * width);
  }
}

/** The inverse of `toPlanes`: fills `values`, which has one element per lane. */
export function fromPlanes<Values extends Uint8Array | Uint16Array | Uint32Array>(
  planes: Uint32Array,
  width: number,
  values: Values,
  offset = 0,
): Values {
  const words = wordsPerPlane(values.length);
  checkWidth(width);
  checkRoom(planes, offset, width * words);
  const { input, output, run } = (transposer ??= new Transposer());
  for (let word = 0; word < words; word++) {
    for (let bit = 0; bit < 32; bit++) {
      input[bit] = bit < width ? planes[offset + bit * words + word]! : 0;
    }
    const lanes = Math.min(32, values.length - 32 * word);
    run(1, lanes);
    for (let lane = 0; lane < lanes; lane++) values[32 * word + lane] = output[lane]!;
  }
  return values;
}

/** `toPlanes` for values of any width. */
export function wideToPlanes(values: readonly bigint[], width: number): Uint32Array {
  const words = wordsPerPlane(values.length);
  const planes = new Uint32Array(width * words);
  for (let low = 0; low < width; low += 32) {
    const part = values.map((value) => Number(BigInt.asUintN(32, value >> BigInt(low))));
    toPlanes(part, Math.min(32, width - low), planes, low * words);
  }
  return planes;
}

/** `fromPlanes` for values of any width. */
export function wideFromPlanes(planes: Uint32Array, width: number, lanes: number): bigint[] {
  const values = Array<bigint>(lanes).fill(0n);
  const part = new Uint32Array(lanes);
  for (let low = 0; low < width; low += 32) {
    fromPlanes(planes, Math.min(32, width - low), part, low * wordsPerPlane(lanes));
    part.forEach((bits, lane) => (values[lane]! |= BigInt(bits) << BigInt(low)));
  }
  return values;
}
