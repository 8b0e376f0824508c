import type { Operator } from '../../ir/module.ts';
import { Bus, limbCount } from './bus.ts';
import { limbBits, type Term, type Terms } from './terms.ts';

type Shift = 'shl' | 'shr' | 'shrSigned';

/** The operators of the intermediate form, at any width, in 64-bit arithmetic. */
export class Operators {
  constructor(private readonly terms: Terms) {}

  constant(value: bigint, width: number): Bus {
    return Bus.of(this.terms, width, (at) => this.terms.constant(value >> BigInt(at * limbBits)));
  }

  mux(condition: Term, ifTrue: Bus, ifFalse: Bus): Bus {
    return Bus.of(this.terms, ifTrue.width, (at) =>
      this.terms.select(condition, ifTrue.limb(at), ifFalse.limb(at)),
    );
  }

  apply(operator: Operator, width: number, args: readonly Bus[]): Bus {
    const { terms } = this;
    const [a, b, c] = args as [Bus, Bus, Bus];
    const bit = (term: Term) => Bus.of(terms, 1, () => term);
    switch (operator) {
      case 'copy':
        return a;
      case 'not':
        return this.apply('xor', width, [a, this.#ones(width)]);
      case 'and':
      case 'or':
      case 'xor':
        return Bus.of(terms, width, (at) => terms.apply(operator, a.limb(at), b.limb(at)));
      case 'add':
      case 'sub':
        return this.#fromLimbs(width, this.#sum(operator, a.limbs, b.limbs));
      case 'mul':
      case 'mulSigned':
        return this.#fromLimbs(width, this.#product(a, b, operator === 'mulSigned'));
      case 'eq':
        return bit(this.#equal(a, b));
      case 'lt':
      case 'ltSigned':
        return bit(this.#less(a, b, operator === 'ltSigned'));
      case 'all':
        return bit(this.#equal(a, this.#ones(a.width)));
      case 'any':
        return bit(a.any);
      case 'parity':
        return bit(terms.masked(terms.countOnes(this.#fold('xor', a.limbs)), 1));
      case 'shl':
      case 'shr':
      case 'shrSigned':
        return this.#shift(operator, a, b);
      case 'mux':
        return this.mux(a.limb(0), b, c);
      case 'concat':
        return this.#concat(args.toReversed());
      case 'signExtend':
        return this.#extend(a, width, true);
    }
  }

  /** Many copies of a bit cost one subtraction, and not a shift each. */
  #concat(parts: readonly Bus[]): Bus {
    const runs: Bus[] = [];
    for (let start = 0, end = 1; start < parts.length; start = end++) {
      const part = parts[start]!;
      while (part.width === 1 && parts[end] === part) end++;
      runs.push(end - start > 1 ? this.#repeat(part.msb, end - start) : part);
    }
    return Bus.join(this.terms, runs);
  }

  #repeat(bit: Term, width: number): Bus {
    return Bus.of(this.terms, width, () => this.terms.apply('sub', this.terms.zero, bit));
  }

  #ones(width: number): Bus {
    return this.constant((1n << BigInt(width)) - 1n, width);
  }

  #fromLimbs(width: number, limbs: readonly Term[]): Bus {
    return Bus.of(this.terms, width, (at) => limbs[at]!);
  }

  #fold(operator: 'and' | 'xor', words: readonly Term[]): Term {
    return words.reduce((result, word) => this.terms.apply(operator, result, word));
  }

  #extend(value: Bus, width: number, isSigned: boolean): Bus {
    const fill = this.#repeat(isSigned ? value.msb : this.terms.zero, width - value.width);
    return Bus.join(this.terms, [value, fill]);
  }

  #equal(a: Bus, b: Bus): Term {
    const limbsEqual = a.limbs.map((limb, at) => this.terms.apply('eq', limb, b.limb(at)));
    return this.#fold('and', limbsEqual);
  }

  #less(a: Bus, b: Bus, isSigned: boolean): Term {
    const { terms } = this;
    return a.limbs.reduce((below, limb, at) => {
      const other = b.limb(at);
      const rest = a.width - at * limbBits;
      const less =
        isSigned && rest <= limbBits
          ? terms.apply('lt_s', terms.signExtended(limb, rest), terms.signExtended(other, rest))
          : terms.apply('lt_u', limb, other);
      return terms.apply('or', less, terms.apply('and', below, terms.apply('eq', limb, other)));
    }, terms.zero);
  }

  #sum(operator: 'add' | 'sub', a: readonly Term[], b: readonly Term[]): Term[] {
    const { terms } = this;
    const wrapped = (before: Term, after: Term) =>
      operator === 'add' ? terms.apply('lt_u', after, before) : terms.apply('lt_u', before, after);
    let carry = terms.zero;
    return a.map((limb, at) => {
      const partial = terms.apply(operator, limb, b[at]!);
      const total = terms.apply(operator, partial, carry);
      const rippled = at === 0 ? terms.zero : wrapped(partial, total);
      carry = terms.apply('or', wrapped(limb, partial), rippled);
      return total;
    });
  }

  #product(a: Bus, b: Bus, isSigned: boolean): Term[] {
    const { terms } = this;
    const width = a.width + b.width;
    if (a.width <= limbBits && b.width <= limbBits) {
      const [x, y] = [a, b].map((factor) =>
        isSigned ? terms.signExtended(factor.limb(0), factor.width) : factor.limb(0),
      ) as [Term, Term];
      return [terms.apply('mul', x, y), terms.multiplyHigh(x, y, isSigned)];
    }
    const [xs, ys] = [this.#extend(a, width, isSigned), this.#extend(b, width, isSigned)];
    const rows = ys.limbs.flatMap((y, place) => {
      const row = (offset: number, part: (x: Term) => Term) =>
        Array.from({ length: limbCount(width) }, (_, at) =>
          at < offset ? terms.zero : part(xs.limb(at - offset)),
        );
      return [
        row(place, (x) => terms.apply('mul', x, y)),
        row(place + 1, (x) => terms.multiplyHigh(x, y, false)),
      ];
    });
    return rows.reduce((sum, row) => this.#sum('add', sum, row));
  }

  #shift(operator: Shift, value: Bus, distance: Bus): Bus {
    const { terms } = this;
    const { width } = value;
    const amount = distance.limb(0);
    if (distance.width <= limbBits && amount.kind === 'constant') {
      return this.#shiftBy(operator, value, Number(amount.value));
    }
    if (width <= limbBits && 2 ** distance.width <= limbBits) {
      const word = value.limb(0);
      const shifted =
        operator === 'shrSigned'
          ? terms.apply('shr_s', terms.signExtended(word, width), amount)
          : terms.apply(operator === 'shl' ? 'shl' : 'shr_u', word, amount);
      return this.#fromLimbs(width, [shifted]);
    }
    let result = value;
    for (let bit = 0; bit < distance.width; bit++) {
      const shifted = this.#shiftBy(operator, result, 2 ** bit);
      result = this.mux(distance.slice(bit, 1).limb(0), shifted, result);
    }
    return result;
  }

  #shiftBy(operator: Shift, value: Bus, distance: number): Bus {
    const { width } = value;
    const places = Math.min(distance, width);
    return operator === 'shl'
      ? Bus.join(this.terms, [this.constant(0n, places), value]).slice(0, width)
      : this.#extend(value, width + places, operator === 'shrSigned').slice(places, width);
  }
}
