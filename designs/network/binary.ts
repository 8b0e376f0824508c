import { refuse } from './refuse.ts';

const scratch = new DataView(new ArrayBuffer(4));

function bfloat16(bits: number): number {
  scratch.setUint32(0, bits << 16);
  return scratch.getFloat32(0);
}

function float16(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  if (exponent === 0) return sign * fraction * 2 ** -24;
  return sign * (1024 + fraction) * 2 ** (exponent - 25);
}

type Reader = (view: DataView, at: number, little: boolean) => number;

const numberTypes = {
  uint8: [1, (view, at) => view.getUint8(at)],
  int8: [1, (view, at) => view.getInt8(at)],
  uint16: [2, (view, at, little) => view.getUint16(at, little)],
  int16: [2, (view, at, little) => view.getInt16(at, little)],
  uint32: [4, (view, at, little) => view.getUint32(at, little)],
  int32: [4, (view, at, little) => view.getInt32(at, little)],
  uint64: [8, (view, at, little) => Number(view.getBigUint64(at, little))],
  int64: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
  float16: [2, (view, at, little) => float16(view.getUint16(at, little))],
  bfloat16: [2, (view, at, little) => bfloat16(view.getUint16(at, little))],
  float32: [4, (view, at, little) => view.getFloat32(at, little)],
  float64: [8, (view, at, little) => view.getFloat64(at, little)],
} satisfies Record<string, [bytes: number, read: Reader]>;

export type NumberType = keyof typeof numberTypes;

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(numberTypes, name);
}

export function isIntegerType(type: NumberType): boolean {
  return type.includes('int');
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads `bytes`, which must hold exactly `count` numbers, by index. */
export function numbersIn(
  bytes: Uint8Array,
  count: number,
  type: NumberType,
  byteOrder: 'little' | 'big',
): (index: number) => number {
  const [width, read] = numberTypes[type];
  if (bytes.length !== count * width) {
    refuse(
      `${count} values of ${type} take ${count * width} bytes, but ${bytes.length} are there: ` +
        'the file is cut short or damaged',
    );
  }
  const view = viewOf(bytes);
  const little = byteOrder === 'little';
  return (index) => read(view, index * width, little);
}
