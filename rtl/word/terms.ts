/** Expressions over 64-bit machine words. Equal expressions are one object. */

export const limbBits = 64;

const signed = (value: bigint) => BigInt.asIntN(limbBits, value);

/** Named as in WebAssembly, each with what it does to constants. */
const operators = {
  add: (a: bigint, b: bigint) => a + b,
  sub: (a: bigint, b: bigint) => a - b,
  mul: (a: bigint, b: bigint) => a * b,
  and: (a: bigint, b: bigint) => a & b,
  or: (a: bigint, b: bigint) => a | b,
  xor: (a: bigint, b: bigint) => a ^ b,
  shl: (a: bigint, b: bigint) => a << (b & 63n),
  shr_u: (a: bigint, b: bigint) => a >> (b & 63n),
  shr_s: (a: bigint, b: bigint) => signed(a) >> (b & 63n),
  eq: (a: bigint, b: bigint) => BigInt(a === b),
  lt_u: (a: bigint, b: bigint) => BigInt(a < b),
  lt_s: (a: bigint, b: bigint) => BigInt(signed(a) < signed(b)),
};

export type Operator = keyof typeof operators;

export interface Term {
  readonly id: number;
  /** `select` takes a bit, the value if it is 1 and the value if it is 0. */
  readonly kind: Operator | 'constant' | 'load' | 'select' | 'popcnt';
  readonly args: readonly Term[];
  /** A constant's value, or the slot that a load reads, past any index in `args`. */
  readonly value: bigint;
}

const rightIdentityIsZero = new Set<Operator>(['add', 'sub', 'or', 'xor', 'shl', 'shr_u', 'shr_s']);

export class Terms {
  readonly #known = new Map<string, Term>();
  readonly zero = this.constant(0);

  constant(value: bigint | number): Term {
    return this.#intern('constant', [], BigInt.asUintN(limbBits, BigInt(value)));
  }

  load(slot: number, index?: Term): Term {
    return this.#intern('load', index ? [index] : [], BigInt(slot));
  }

  apply(operator: Operator, a: Term, other: Term | bigint | number): Term {
    const b = typeof other === 'object' ? other : this.constant(other);
    if (a.kind === 'constant' && b.kind === 'constant') {
      return this.constant(operators[operator](a.value, b.value));
    }
    if (b === this.zero && rightIdentityIsZero.has(operator)) return a;
    if (a === this.zero && ['add', 'or', 'xor'].includes(operator)) return b;
    if ([a, b].includes(this.zero) && ['and', 'mul'].includes(operator)) return this.zero;
    return this.#intern(operator, [a, b]);
  }

  select(condition: Term, ifTrue: Term, ifFalse: Term): Term {
    if (condition.kind === 'constant') return condition.value ? ifTrue : ifFalse;
    return ifTrue === ifFalse ? ifTrue : this.#intern('select', [condition, ifTrue, ifFalse]);
  }

  countOnes(word: Term): Term {
    return this.#intern('popcnt', [word]);
  }

  /** The low `width` bits. */
  masked(word: Term, width: number): Term {
    return width >= limbBits ? word : this.apply('and', word, (1n << BigInt(width)) - 1n);
  }

  /** A word whose bit `width - 1` is its sign, as a 64-bit integer. */
  signExtended(word: Term, width: number): Term {
    return this.apply('shr_s', this.apply('shl', word, limbBits - width), limbBits - width);
  }

  /** The upper word of a 128-bit product, from the products of 32-bit halves. */
  multiplyHigh(a: Term, b: Term, isSigned: boolean): Term {
    const upper = (word: Term) => this.apply(isSigned ? 'shr_s' : 'shr_u', word, 32);
    const lower = (word: Term) => this.masked(word, 32);
    const plusProduct = (sum: Term, x: Term, y: Term) =>
      this.apply('add', sum, this.apply('mul', x, y));
    const carry = this.apply('shr_u', this.apply('mul', lower(a), lower(b)), 32);
    const first = plusProduct(carry, upper(a), lower(b));
    const second = plusProduct(lower(first), lower(a), upper(b));
    return plusProduct(this.apply('add', upper(first), upper(second)), upper(a), upper(b));
  }

  #intern(kind: Term['kind'], args: Term[], value = 0n): Term {
    const key = `${kind} ${value} ${args.map(({ id }) => id).join()}`;
    let term = this.#known.get(key);
    if (!term) {
      term = { id: this.#known.size, kind, args, value };
      this.#known.set(key, term);
    }
    return term;
  }
}
