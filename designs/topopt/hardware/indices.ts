/** The index generators: which row of each bank a transfer touches. */
import { addressWidth, concat, mux, type Builder, type Wire } from '../../../rtl/index.ts';
import { accessModes } from '../isa/instruction.ts';
import {
  bankExtent,
  bankNodes,
  BANKS,
  colourOf,
  ELEMENT_DOFS,
  elementCount,
} from '../memory-map.ts';
import { memoryWords, neighboursOf, originOf, vectorNames, vectorStart } from '../memory-map.ts';
import type { Grid, Position } from '../memory-map.ts';
import { anyOf, choose, decoder, range, weightedSum, type Bundle } from './wires.ts';

/** A block of 2 × 2 × 2 elements, one of each colour: an element's coordinates halved. */
export type Block = Bundle<'i' | 'j' | 'k'>;

export const AXES = ELEMENT_DOFS / BANKS;
/** The neighbours that one beat reads, each from another bank. */
export const TRIPLE = 3;

const blocksAlong = ([x, y, z]: Grid) => ({ i: x / 2, j: y / 2, k: z / 2 });

export function blockBits(grid: Grid) {
  const { i, j, k } = blocksAlong(grid);
  return { i: addressWidth(i), j: addressWidth(j), k: addressWidth(k) };
}

export const bankDepth = (grid: Grid) => memoryWords(grid) / BANKS;

/** The block `count` further in the traversal: an addition in mixed radix, j first. */
export function blockAfter(m: Builder, grid: Grid, block: Block, count: number): Block {
  const after = { ...block };
  let [rest, carry] = [count, m.constant(0, 1)];
  for (const axis of ['j', 'k', 'i'] as const) {
    const radix = blocksAlong(grid)[axis];
    const digit = block[axis];
    const sum = digit.add(rest % radix).addWrap(carry);
    carry = sum.ge(radix);
    after[axis] = mux(carry, sum.subWrap(radix), sum).truncate(digit.width);
    rest = Math.floor(rest / radix);
  }
  return after;
}

/** One cycle's work for the memory. `axis` is also which triple of neighbours. */
type Beat = Block & Bundle<'mode' | 'base' | 'colour' | 'ordinal' | 'axis' | 'hasPadding'>;

type BankAccess = Bundle<'row' | 'enable'>;

/** Each bank's part in a beat, and the banks that hold the three words for an X register. */
export function indicesOf(m: Builder, grid: Grid, beat: Beat) {
  const rowBits = addressWidth(bankDepth(grid));
  const inMode = decoder(beat.mode, accessModes);
  const starts = vectorNames.map((name) => m.constant(vectorStart(grid, name) / BANKS, rowBits));
  const start = choose(beat.base, starts);
  const linearRow = weightedSum(rowBits, [beat.ordinal, AXES], [beat.axis, 1]);
  const elements = elementsOf(m, grid, beat, rowBits);

  const banks = range(BANKS).map((bank): BankAccess => {
    const isHeld = mux(
      beat.hasPadding,
      beat.ordinal.lt(bankNodes(grid, bank)),
      linearRow.lt(elementCount(grid) / BANKS),
    );
    const isSupport = beat.i.eq(0).and(beat.colour.msb.not(), originOf(bank)[0] === 0);
    const hits = elements.map((element) => element.bank.eq(bank).and(element.isInside));
    const elementRow = elements
      .map(({ row }, at) => mux(hits[at]!, row, 0))
      .reduce((result, row) => result.or(row));
    const [isLinear, isCorner] = [inMode('vec'), inMode('dof', 'fdof')];
    const row = mux(isCorner, cornerRow(grid, beat, bank, rowBits), elementRow);
    return {
      row: start.addWrap(mux(isLinear, linearRow, row)),
      enable: mux(isLinear, isHeld, mux(isCorner, inMode('dof').or(isSupport), anyOf(hits))),
    };
  });
  return { banks, taps: elements.map(({ bank }) => bank) };
}

/** An element's corner in a bank of even nodes lies in the next block where the element is odd. */
function cornerRow(grid: Grid, beat: Beat, bank: number, rowBits: number): Wire {
  const [, alongY, alongZ] = bankExtent(grid, bank);
  const node = (block: Wire, bit: number) =>
    (bank >> bit) & 1 ? block : block.add(beat.colour.bit(bit));
  return weightedSum(
    rowBits,
    [beat.axis, 1],
    [node(beat.j, 0), AXES],
    [node(beat.k, 1), AXES * alongY],
    [node(beat.i, 2), AXES * alongY * alongZ],
  );
}

/** A triple of neighbours in the order of their banks, or else the element itself three times. */
function elementsOf(m: Builder, grid: Grid, beat: Beat, rowBits: number) {
  const blocks = blocksAlong(grid);
  const kinds = ['edn1', 'edn2', 'fcn'] as const;
  const inMode = decoder(beat.mode, accessModes);
  const kind = kinds.reduce(
    (other, name, at) => mux(inMode(name), at, other),
    m.constant(kinds.length, 2),
  );
  const address = concat(kind, beat.axis.bit(0), beat.colour);

  return range(TRIPLE).map((place) => {
    // For every address, where that element lies if the beat's own is in block (0, 0, 0).
    const positions = range(2 ** address.width).map((entry): Position => {
      const [name, own] = [kinds[entry >> 4], originOf(entry & 7)];
      return name ? neighboursOf(own, name)[TRIPLE * ((entry >> 3) & 1) + place]! : own;
    });
    const lookUp = (name: string, width: number, of: (position: Position) => number | boolean) =>
      m.rom(name, width, positions.map(of)).read(address);
    const leaves = (['i', 'j', 'k'] as const).flatMap((axis, at) => [
      lookUp('steps_back', 1, (position) => position[at]! < 0).and(beat[axis].eq(0)),
      lookUp('steps_on', 1, (position) => position[at]! > 1).and(beat[axis].eq(blocks[axis] - 1)),
    ]);
    const distance = lookUp(
      'row_distance',
      rowBits,
      ([i, j, k]) => (j >> 1) + blocks.j * ((k >> 1) + blocks.k * (i >> 1)),
    );
    return {
      bank: lookUp('bank', beat.colour.width, colourOf),
      row: beat.ordinal.resize(rowBits).addWrap(distance),
      isInside: anyOf(leaves).not(),
    };
  });
}
