/** As much of the WebAssembly binary format as the engines need. */

const simd = (code: number) => (code < 0x80 ? [0xfd, code] : [0xfd, code | 0x80, code >> 7]);

const opcodes = {
  block: [0x02, 0x40],
  loop: [0x03, 0x40],
  if: [0x04, 0x40],
  end: [0x0b],
  br: [0x0c],
  br_if: [0x0d],
  call: [0x10],
  select: [0x1b],
  'local.get': [0x20],
  'local.set': [0x21],
  'local.tee': [0x22],
  'i32.eqz': [0x45],
  'i32.lt_u': [0x49],
  'i64.eqz': [0x50],
  'i64.eq': [0x51],
  'i64.ne': [0x52],
  'i64.lt_s': [0x53],
  'i64.lt_u': [0x54],
  'i32.ctz': [0x68],
  'i32.add': [0x6a],
  'i32.sub': [0x6b],
  'i32.mul': [0x6c],
  'i32.and': [0x71],
  'i32.or': [0x72],
  'i32.xor': [0x73],
  'i32.shl': [0x74],
  'i32.shr_u': [0x76],
  'i64.clz': [0x79],
  'i64.popcnt': [0x7b],
  'i64.add': [0x7c],
  'i64.sub': [0x7d],
  'i64.mul': [0x7e],
  'i64.and': [0x83],
  'i64.or': [0x84],
  'i64.xor': [0x85],
  'i64.shl': [0x86],
  'i64.shr_s': [0x87],
  'i64.shr_u': [0x88],
  'i32.wrap_i64': [0xa7],
  'i64.extend_i32_u': [0xad],
  'memory.copy': [0xfc, 10, 0, 0],
  'v128.zero': [...simd(0x0c), ...Array<number>(16).fill(0)],
  'i32x4.splat': simd(0x11),
  'i8x16.ne': simd(0x24),
  'v128.not': simd(0x4d),
  'v128.and': simd(0x4e),
  'v128.andnot': simd(0x4f),
  'v128.or': simd(0x50),
  'v128.xor': simd(0x51),
  'v128.bitselect': simd(0x52),
  'v128.any_true': simd(0x53),
  'i8x16.popcnt': simd(0x62),
  'i8x16.bitmask': simd(0x64),
  'i16x8.extadd_pairwise_i8x16_u': simd(0x7c),
  'i32x4.extadd_pairwise_i16x8_u': simd(0x7f),
  'i32x4.bitmask': simd(0xa4),
  'i32x4.shl': simd(0xab),
  'i32x4.add': simd(0xae),
  'f64x2.add': simd(0xf0),
  'f64x2.mul': simd(0xf2),
};

/** Each with its alignment, as a power of two. */
const accesses = {
  'i32.load8_u': [0x2d, 0],
  'i64.load': [0x29, 3],
  'i32.store': [0x36, 2],
  'i64.store': [0x37, 3],
  'v128.load': [...simd(0x00), 4],
  'v128.load64_splat': [...simd(0x0a), 3],
  'v128.store': [...simd(0x0b), 4],
};

const valueTypes = { i32: 0x7f, i64: 0x7e, v128: 0x7b };

export type Opcode = keyof typeof opcodes;
export const vectorBytes = 16;

class Bytes {
  #buffer = new Uint8Array(256);
  #length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#buffer.subarray(0, this.#length);
  }

  byte(value: number): this {
    if (this.#length === this.#buffer.length) this.#reserve(1);
    this.#buffer[this.#length++] = value;
    return this;
  }

  raw(values: readonly number[]): this {
    for (const value of values) this.byte(value);
    return this;
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  signed(value: number): this {
    let rest = value | 0;
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest & 0x7f);
  }

  /** Its length, then the content. */
  sized(content: Uint8Array): this {
    this.unsigned(content.length).#reserve(content.length);
    this.#buffer.set(content, this.#length);
    this.#length += content.length;
    return this;
  }

  section<Item>(
    id: number,
    items: readonly Item[],
    write: (to: Bytes, item: Item, index: number) => void,
  ): this {
    const content = new Bytes().unsigned(items.length);
    items.forEach((item, index) => write(content, item, index));
    return this.byte(id).sized(content.bytes);
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#buffer.length) return;
    const grown = new Uint8Array(2 * (this.#length + more));
    grown.set(this.#buffer);
    this.#buffer = grown;
  }
}

/** A function of `i32` parameters that returns nothing. */
export class WasmFunction {
  readonly #locals: (keyof typeof valueTypes)[] = [];
  readonly #code = new Bytes();

  constructor(readonly parameters: number) {}

  local(type: keyof typeof valueTypes): number {
    return this.parameters + this.#locals.push(type) - 1;
  }

  op(opcode: Opcode, immediate?: number): this {
    this.#code.raw(opcodes[opcode]);
    if (immediate !== undefined) this.#code.unsigned(immediate);
    return this;
  }

  get(local: number): this {
    return this.op('local.get', local);
  }

  set(local: number): this {
    return this.op('local.set', local);
  }

  constant(value: number): this {
    this.#code.byte(0x41).signed(value);
    return this;
  }

  constant64(value: bigint): this {
    this.#code.byte(0x42);
    let rest = BigInt.asIntN(64, value);
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7n) this.#code.byte(Number(rest & 0x7fn) | 0x80);
    this.#code.byte(Number(rest & 0x7fn));
    return this;
  }

  access(opcode: keyof typeof accesses, byteOffset = 0): this {
    this.#code.raw(accesses[opcode]).unsigned(byteOffset);
    return this;
  }

  /** Loads the vector `offset` vectors past the pointer in `local`. */
  load(local: number, offset = 0): this {
    return this.get(local).access('v128.load', offset * vectorBytes);
  }

  /** Stores there what `value` leaves on the stack. */
  store(local: number, offset: number, value: () => void): this {
    this.get(local);
    value();
    return this.access('v128.store', offset * vectorBytes);
  }

  encode(): Uint8Array {
    const header = new Bytes().unsigned(this.#locals.length);
    for (const type of this.#locals) header.byte(1).byte(valueTypes[type]);
    return Buffer.concat([header.bytes, this.#code.bytes, Uint8Array.from(opcodes.end)]);
  }
}

export type Entry = (...pointers: number[]) => void;

/** A module that imports its memory and exports the functions `exported`, for `instantiate`. */
export function link(
  functions: readonly WasmFunction[],
  exported: readonly number[],
): WebAssembly.Module {
  const text = (name: string) => Buffer.from(name);
  const arities = [...new Set(functions.map(({ parameters }) => parameters))];
  const binary = new Bytes()
    .raw([...text('\0asm'), 1, 0, 0, 0])
    .section(1, arities, (to, arity) =>
      to.byte(0x60).sized(new Uint8Array(arity).fill(valueTypes.i32)).byte(0),
    )
    .section(2, ['memory'], (to, name) => to.sized(text('host')).sized(text(name)).raw([2, 0, 0]))
    .section(3, functions, (to, { parameters }) => to.unsigned(arities.indexOf(parameters)))
    .section(7, exported, (to, index, at) =>
      to
        .sized(text(String(at)))
        .byte(0)
        .unsigned(index),
    )
    .section(10, functions, (to, body) => to.sized(body.encode()));
  return new WebAssembly.Module(binary.bytes);
}

/** Gives a linked module a memory of `vectors` vectors, all 0. */
export function instantiate(module: WebAssembly.Module, vectors: number) {
  const memory = new WebAssembly.Memory({ initial: Math.ceil((vectors * vectorBytes) / 2 ** 16) });
  const { exports } = new WebAssembly.Instance(module, { host: { memory } });
  return { words: new Uint32Array(memory.buffer), entries: Object.values(exports) as Entry[] };
}
