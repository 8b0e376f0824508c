import { limbBits, type Term, type Terms } from './terms.ts';

/** `width` bits of a term, from bit `low`. The term is 0 from bit `end` up. */
interface Piece {
  term: Term;
  low: number;
  width: number;
  end: number;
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

  /** From words that are 0 above `width`. */
  static of(terms: Terms, width: number, limbAt: (index: number) => Term): Bus {
    const pieces = Array.from({ length: limbCount(width) }, (_, index) => {
      const end = Math.min(limbBits, width - index * limbBits);
      return { term: limbAt(index), low: 0, width: end, end };
    });
    return new Bus(terms, pieces);
  }

  /** From words that may hold anything above `width`. */
  static wrapping(terms: Terms, width: number, limbAt: (index: number) => Term): Bus {
    return Bus.of(terms, limbCount(width) * limbBits, limbAt).slice(0, width);
  }

  /** Least significant part first. */
  static join(terms: Terms, parts: readonly Bus[]): Bus {
    return new Bus(
      terms,
      parts.flatMap(({ pieces }) => pieces),
    );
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
    for (const { term, low, width, end } of this.pieces) {
      const shifted = terms.apply('shr_u', term, low);
      const isClean = low + width === end || place + width === limbBits;
      const bits = isClean ? shifted : terms.masked(shifted, width);
      word = terms.apply('or', word, terms.apply('shl', bits, place));
      place += width;
    }
    return word;
  }
}
