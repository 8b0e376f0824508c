import { startsWith } from '../archive.ts';
import { isNumberType, numbersIn, viewOf } from '../binary.ts';
import { refuse } from '../refuse.ts';
import { sequence, type Shape, sizeOf } from '../shape.ts';
import type { StoredArray } from './array.ts';

const magic = '\x93NUMPY';
const numberKinds: Record<string, string> = { b: 'uint', u: 'uint', i: 'int', f: 'float' };

export function isNpy(bytes: Uint8Array): boolean {
  return startsWith(bytes, magic);
}

export function readNpy(bytes: Uint8Array): StoredArray {
  if (bytes.length < 12) refuse('The NPY file is cut short');
  const [start, length] =
    bytes[6] === 1
      ? [10, viewOf(bytes).getUint16(8, true)]
      : [12, viewOf(bytes).getUint32(8, true)];
  const header = new TextDecoder().decode(bytes.subarray(start, start + Math.min(length, 4096)));
  const data = bytes.subarray(start + length);
  const lengths = /'shape':\s*\(([^)]*)\)/.exec(header)?.[1] ?? refuse('The NPY header is damaged');
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const [, order, kind = '', digits] = /'descr':\s*'([<>|=])([buifSU])(\d+)'/.exec(header) ?? [];
  const byteOrder = order === '>' ? 'big' : 'little';
  const width = Number(digits);
  const isColumnMajor = /'fortran_order':\s*True/.test(header);
  const place = (index: number) => (isColumnMajor ? columnMajorIndex(shape, index) : index);

  if (kind === 'U' || kind === 'S') {
    const codeAt = numbersIn(
      data,
      sizeOf(shape) * width,
      kind === 'U' ? 'uint32' : 'uint8',
      byteOrder,
    );
    const at = (index: number) => {
      const codes = sequence(width, place(index) * width).map(codeAt);
      return codes.map((code) => (code ? String.fromCodePoint(code) : '')).join('');
    };
    return { shape, type: 'text', at };
  }
  const type = `${numberKinds[kind] ?? ''}${width * 8}`;
  if (!isNumberType(type)) {
    refuse(
      'NPY arrays must hold plain numbers or strings, not objects, records or complex numbers: ' +
        'convert them with astype before saving',
    );
  }
  const numberAt = numbersIn(data, sizeOf(shape), type, byteOrder);
  return { shape, type, at: (index) => numberAt(place(index)) };
}

function columnMajorIndex(shape: Shape, rowMajorIndex: number): number {
  let [rest, index] = [rowMajorIndex, 0];
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    index = index * shape[axis]! + (rest % shape[axis]!);
    rest = Math.floor(rest / shape[axis]!);
  }
  return index;
}

export function writeNpy(shape: Shape, elements: Uint8Array | Float32Array | string[]): Uint8Array {
  const [type, { buffer, byteOffset, byteLength }] = Array.isArray(elements)
    ? fixedWidthText(elements)
    : [elements instanceof Uint8Array ? '|u1' : '<f4', elements];
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')},)}`;
  const header = Buffer.alloc(Math.ceil((fields.length + 11) / 64) * 64, ' ');
  header.write(`${magic}\x01\x00..${fields}`, 'latin1');
  header.writeUint16LE(header.length - 10, 8);
  header.write('\n', header.length - 1);
  return Buffer.concat([header, new Uint8Array(buffer, byteOffset, byteLength)]);
}

function fixedWidthText(texts: string[]): [type: string, codes: Uint32Array] {
  const width = texts.reduce((longest, text) => Math.max(longest, text.length), 1);
  const codes = new Uint32Array(texts.length * width);
  texts.forEach((text, index) => {
    codes.set(
      Array.from(text, (character) => character.codePointAt(0)!),
      index * width,
    );
  });
  return [`<U${width}`, codes];
}
