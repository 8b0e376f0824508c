import {
  carrySaveSum,
  concat,
  koggeStoneAdd,
  mux,
  pack,
  wallaceMultiply,
} from '../../rtl/index.ts';
import type { Builder, RegisterOptions, Wire } from '../../rtl/index.ts';

/**
 * The integer operators of a unit. Compact ones are word-level operators, whose structure is left to
 * synthesis; fast ones are Kogge-Stone adders and carry-save trees, spelt out.
 */
export class Datapath {
  constructor(
    readonly m: Builder,
    readonly fast: boolean,
  ) {}

  zeros(width: number): Wire {
    return this.m.constant(0, width);
  }

  delayed(name: string, value: Wire, cycles: number, options?: RegisterOptions): Wire {
    let delayed = value;
    for (let cycle = 0; cycle < cycles; cycle++) delayed = this.m.delay(name, delayed, options);
    return delayed;
  }

  /** Widened with zeros below. */
  padRight(value: Wire, width: number): Wire {
    return value.width === width ? value : concat(value, this.zeros(width - value.width));
  }

  /** a + b + carry, in the width of `a`. A negative number counts as its two's complement. */
  add(a: Wire, b: Wire | number, carry?: Wire): Wire {
    const { width } = a;
    const addend = typeof b === 'number' ? this.#constant(b, width) : b;
    if (carry) {
      const shifted = concat(addend.extend(width), carry);
      return this.add(concat(a, this.m.constant(1, 1)), shifted).slice(width, 1);
    }
    return this.fast ? koggeStoneAdd(a, addend.extend(width)) : a.addWrap(addend);
  }

  /** a − b, in the width of `a`. */
  subtract(a: Wire, b: Wire): Wire {
    if (!this.fast) return a.subWrap(b);
    return this.add(a, b.extend(a.width).not(), this.m.constant(1, 1));
  }

  less(a: Wire, b: Wire): Wire {
    return this.fast ? this.subtract(a.extend(a.width + 1), b).msb : a.lt(b);
  }

  /** a + b + a constant, in the width of `a`. */
  addWithOffset(a: Wire, b: Wire, offset: number): Wire {
    const { width } = a;
    const constant = this.#constant(offset, width);
    return this.fast
      ? carrySaveSum([a, b.extend(width), constant])
      : a.addWrap(b).addWrap(constant);
  }

  /** As wide as both operands together. They are both signed or both unsigned. */
  multiply(a: Wire, b: Wire): Wire {
    return (this.fast ? wallaceMultiply(a, b) : a.mul(b)).asUnsigned();
  }

  /** How many zeros stand above the highest one. The count means nothing if there is no one. */
  leadingZeros(value: Wire): Wire {
    const count = (part: Wire, bits: number): Wire[] => {
      if (bits === 0) return [];
      const half = 2 ** (bits - 1);
      if (part.width <= half) return [...count(part, bits - 1), this.zeros(1)];
      const upper = part.slice(part.width - 1, part.width - half);
      const found = upper.any();
      const below = count(part.truncate(part.width - half), bits - 1);
      return [...count(upper, bits - 1).map((bit, at) => mux(found, bit, below[at]!)), found.not()];
    };
    return pack(count(value, bitsToCount(value.width)));
  }

  /** Shifted right, with every one that is shifted out gathered in the lowest bit. */
  shiftRightSticky(value: Wire, distance: Wire): Wire {
    let kept = value.slice(value.width - 1, 1);
    let sticky = value.bit(0);
    for (const [place, bit] of distance.split().entries()) {
      const step = Math.min(2 ** place, kept.width);
      sticky = sticky.or(bit.and(kept.truncate(step).any()));
      kept = mux(bit, kept.shr(step), kept);
    }
    return concat(kept, sticky);
  }

  /** The top bits of `value` and a sticky bit for the rest, `width` bits in all. */
  withSticky(value: Wire, width: number): Wire {
    if (value.width <= width) return this.padRight(value, width);
    const dropped = value.width - width + 1;
    return concat(value.slice(value.width - 1, dropped), value.truncate(dropped).any());
  }

  #constant(value: number, width: number): Wire {
    return this.m.constant(BigInt.asUintN(width, BigInt(value)), width);
  }
}

/** The bits needed to tell `choices` things apart. */
export function bitsToCount(choices: number): number {
  return Math.ceil(Math.log2(choices));
}

/** `value` while `condition` is 1, and otherwise zero. */
export function onlyIf(condition: Wire, value: Wire): Wire {
  return value.and(condition.repeat(value.width));
}
