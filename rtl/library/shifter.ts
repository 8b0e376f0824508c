import { checkOptions, checkRecord } from '../arguments.ts';
import { checkWires, concat, mux, pack, sized, type Value, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';

export interface ShiftOptions {
  /** One bit: 1 shifts left, and 0 right. */
  left: Value;
  /** The bit that is shifted in, 0 by default, or `'rotate'` for the bits that are shifted out. */
  fill?: Value | 'rotate';
}

/** A shifter for both directions, with one row of muxes for each bit of the distance. */
export function barrelShift(value: Wire, distance: Wire, options: ShiftOptions): Wire {
  checkWires([value, distance], 'barrelShift');
  checkRecord(options, 'The options of barrelShift', '{ left: 1 }');
  checkOptions(options, ['left', 'fill'], 'barrelShift');
  const { left, fill = 0 } = options;
  if (distance.signed) throw new RtlError('A shift distance must be unsigned, not signed');
  const { graph, width } = value;
  const isLeft = sized(graph, left, 1, 'The direction of a shift');
  const mirrored = (word: Wire) => mux(isLeft, pack(word.split().reverse()), word);
  const filler =
    fill === 'rotate' ? undefined : sized(graph, fill, 1, 'The fill of a shift').repeat(width);
  const shifted = distance.split().reduce((word, bit, stage) => {
    const by = filler ? Math.min(2 ** stage, width) : Number((1n << BigInt(stage)) % BigInt(width));
    return mux(bit, concat(filler ?? word, word).slice(by + width - 1, by), word);
  }, mirrored(value));
  return value.signed ? mirrored(shifted).asSigned() : mirrored(shifted);
}
