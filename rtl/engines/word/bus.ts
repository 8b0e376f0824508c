import { limbBits, type Term, type Terms } from './terms.ts';

/** `width` bits of a term, from bit `low`. */
interface Piece {
  term: Term;
  low: number;
  width: number;
}

export function limbCount(width: number): number {
  return Math.ceil(width / limbBits);
}

/** A value of any width as pieces of words, so that slicing and joining cost nothing when run. */
export class Bus {
  readonly width: number;
  #limbs?: Term[];

  /** Least significant piece first. */
  private constructor(
    private readonly terms: Terms,
    private readonly pieces: readonly Piece[],
  ) {
    this.width = pieces.reduce((sum, { width }) => sum + width, 0);
  }

  /** From words that may hold anything above `width`. */
  static of(terms: Terms, width: number, limbAt: (index: number) => Term): Bus {
    const pieces = Array.from({ length: limbCount(width) }, (_, index) => ({
      term: limbAt(index),
      low: 0,
      width: Math.min(limbBits, width - index * limbBits),
    }));
    return new Bus(terms, pieces);
  }

  /** Least significant part first. */
  static join(terms: Terms, parts: readonly Bus[]): Bus {
    const pieces: Piece[] = [];
    for (const piece of parts.flatMap((part) => part.pieces)) {
      const last = pieces.at(-1);
      if (last?.term === piece.term && last.low + last.width === piece.low) {
        pieces[pieces.length - 1] = { ...last, width: last.width + piece.width };
      } else pieces.push(piece);
    }
    return new Bus(terms, pieces);
  }

  slice(low: number, width: number): Bus {
    const pieces: Piece[] = [];
    let start = 0;
    for (const piece of this.pieces) {
      const from = Math.max(low, start);
      const to = Math.min(low + width, start + piece.width);
      if (from < to) pieces.push({ ...piece, low: piece.low + from - start, width: to - from });
      start += piece.width;
    }
    return new Bus(this.terms, pieces);
  }

  get msb(): Term {
    return this.slice(this.width - 1, 1).limb(0);
  }

  /** Whether any bit is set, for which no piece has to move. */
  get any(): Term {
    const { terms } = this;
    const inPlace = ({ term, low, width }: Piece) =>
      terms.apply('and', term, ((1n << BigInt(width)) - 1n) << BigInt(low));
    const all = this.pieces.reduce((word, it) => terms.apply('or', word, inPlace(it)), terms.zero);
    return terms.apply('lt_u', terms.zero, all);
  }

  /** The value in whole words, least significant first, and 0 above its width. */
  get limbs(): Term[] {
    this.#limbs ??= Array.from({ length: limbCount(this.width) }, (_, index) =>
      this.slice(index * limbBits, limbBits).#gather(),
    );
    return this.#limbs;
  }

  limb(index: number): Term {
    return this.limbs[index] ?? this.terms.zero;
  }

  #gather(): Term {
    const { terms } = this;
    let word = terms.zero;
    let place = 0;
    for (const { term, low, width } of this.pieces) {
      const shifted = terms.apply('shr_u', term, low);
      const bits = place + width === limbBits ? shifted : terms.masked(shifted, width);
      word = terms.apply('or', word, terms.apply('shl', bits, place));
      place += width;
    }
    return word;
  }
}
