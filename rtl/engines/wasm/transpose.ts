import { instantiate, link, vectorBytes, WasmFunction } from './binary.ts';

const blockWords = 32;
const vectorWords = vectorBytes / 4;
export const mostBlocks = 128;

/** Takes the top bit of each value for a plane, and doubles the values for the plane below. */
function kernel(): WasmFunction {
  const out = new WasmFunction(4);
  const [values, planes, blocks, width] = [0, 1, 2, 3];
  const plane = out.local('i32');
  const vectors = Array.from({ length: blockWords / vectorWords }, () => out.local('v128'));

  out.op('loop');
  vectors.forEach((vector, at) => {
    out.load(values, at).constant(32).get(width).op('i32.sub').op('i32x4.shl').set(vector);
  });
  out.get(planes).get(width).constant(2).op('i32.shl').op('i32.add').set(plane);
  out.op('loop').get(plane).constant(4).op('i32.sub').op('local.tee', plane).constant(0);
  vectors.forEach((vector, at) => {
    out
      .get(vector)
      .op('i32x4.bitmask')
      .constant(at * vectorWords)
      .op('i32.shl')
      .op('i32.or');
    out.get(vector).get(vector).op('i32x4.add').set(vector);
  });
  out.access('i32.store').get(planes).get(plane).op('i32.lt_u').op('br_if', 0).op('end');
  out.get(planes).get(width).constant(2).op('i32.shl').op('i32.add').set(planes);
  out
    .get(values)
    .constant(4 * blockWords)
    .op('i32.add')
    .set(values);
  return out.get(blocks).constant(1).op('i32.sub').op('local.tee', blocks).op('br_if', 0).op('end');
}

/** Transposes bit matrices of 32 rows. */
export class Transposer {
  /** The rows, block after block. */
  readonly input: Uint32Array;
  /** For each block, its lowest `width` columns. */
  readonly output: Uint32Array;
  readonly run: (blocks: number, width: number) => void;

  constructor() {
    const length = mostBlocks * blockWords;
    const { words, entries } = instantiate(link([kernel()], [0]), (2 * length) / vectorWords);
    this.input = words.subarray(0, length);
    this.output = words.subarray(length, 2 * length);
    this.run = entries[0]!.bind(undefined, 0, 4 * length);
  }
}
