/**
 * Bit planes are how simulators hold lanes: plane `b` has bit `b` of every lane's value, lane `l`
 * at bit `l % 32` of word `l / 32`. A port's planes follow each other, least significant first.
 */
import { RtlError } from '../error.ts';

export function wordsPerPlane(lanes: number): number {
  return Math.ceil(lanes / 32);
}

const block = new Int32Array(32);

/** Swaps the off-diagonal quadrants, `size` bits square, in the first `rows` rows of `block`. */
function swapQuadrants(rows: number, size: number, mask: number): void {
  for (let row = 0; row < rows; row = (row + size + 1) & ~size) {
    const upper = block[row]!;
    const lower = block[row + size]!;
    const difference = ((upper >> size) ^ lower) & mask;
    block[row] = upper ^ (difference << size);
    block[row + size] = lower ^ difference;
  }
}

/**
 * Transposes `block` as a bit matrix of 32 × 32. The rounds commute, and with the widest one on the
 * values' side, the others can leave out the upper 16 planes of narrow values.
 */
function transposeBlock(width: number, into: 'planes' | 'values'): void {
  const rows = width > 16 ? 32 : 16;
  if (into === 'planes') swapQuadrants(32, 16, 0x0000ffff);
  swapQuadrants(rows, 8, 0x00ff00ff);
  swapQuadrants(rows, 4, 0x0f0f0f0f);
  swapQuadrants(rows, 2, 0x33333333);
  swapQuadrants(rows, 1, 0x55555555);
  if (into === 'values') swapQuadrants(32, 16, 0x0000ffff);
}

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
  for (let word = 0; word < words; word++) {
    const lanes = Math.min(32, values.length - 32 * word);
    for (let lane = 0; lane < lanes; lane++) block[lane] = values[32 * word + lane]!;
    if (lanes < 32) block.fill(0, lanes);
    transposeBlock(width, 'planes');
    for (let bit = 0; bit < width; bit++) planes[offset + bit * words + word] = block[bit]!;
  }
  return planes;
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
  for (let word = 0; word < words; word++) {
    for (let bit = 0; bit < 32; bit++) {
      block[bit] = bit < width ? planes[offset + bit * words + word]! : 0;
    }
    transposeBlock(width, 'values');
    const lanes = Math.min(32, values.length - 32 * word);
    for (let lane = 0; lane < lanes; lane++) values[32 * word + lane] = block[lane]!;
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
