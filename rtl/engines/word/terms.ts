/** Expressions over 64-bit machine words. Equal expressions are one object. */

export const limbBits = 64;

const signed = (value: bigint) => BigInt.asIntN(limbBits, value);

/** Each with what it does to constants. All but `mul_high` are named as in WebAssembly. */
const operators = {
  add: (a: bigint, b: bigint) => a + b,
  sub: (a: bigint, b: bigint) => a - b,
  mul: (a: bigint, b: bigint) => a * b,
  mul_high_u: (a: bigint, b: bigint) => (a * b) >> 64n,
  mul_high_s: (a: bigint, b: bigint) => (signed(a) * signed(b)) >> 64n,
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
  /** The word is 0 from this bit up. */
  readonly bits: number;
}

const commutative = new Set<Operator>(['add', 'mul', 'and', 'or', 'xor', 'eq']);
const rightIdentityIsZero = new Set<Operator>(['add', 'sub', 'or', 'xor', 'shl', 'shr_u', 'shr_s']);

const isConstant = (term?: Term) => term?.kind === 'constant';
const ones = (bits: number) => (1n << BigInt(bits)) - 1n;

function bitsOfResult(operator: Operator, a: Term, b: Term): number {
  const places = isConstant(b) ? Number(b.value & 63n) : undefined;
  switch (operator) {
    case 'add':
      return Math.max(a.bits, b.bits) + 1;
    case 'mul':
      return a.bits + b.bits;
    case 'mul_high_u':
      return Math.max(a.bits + b.bits - limbBits, 0);
    case 'and':
      return Math.min(a.bits, b.bits);
    case 'or':
    case 'xor':
      return Math.max(a.bits, b.bits);
    case 'shl':
      return a.bits + (places ?? 2 ** b.bits - 1);
    case 'shr_u':
      return Math.max(a.bits - (places ?? 0), 0);
    case 'eq':
    case 'lt_u':
    case 'lt_s':
      return 1;
    default:
      return limbBits;
  }
}

export class Terms {
  readonly #known = new Map<string, Term>();
  readonly #constants = new Map<bigint | number, Term>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  /** WebAssembly has no instruction for the upper word of a product. */
  constructor(private readonly target: { hasMultiplyHigh: boolean }) {}

  constant(value: bigint | number): Term {
    let term = this.#constants.get(value);
    if (!term) {
      const word = BigInt.asUintN(limbBits, BigInt(value));
      term = this.#intern('constant', [], word ? word.toString(2).length : 0, word);
      this.#constants.set(value, term);
    }
    return term;
  }

  /** A constant index stays one: a load without it may be repeated after memories are written. */
  load(slot: number, bits: number, index?: Term): Term {
    return this.#intern('load', index ? [index] : [], bits, BigInt(slot));
  }

  apply(operator: Operator, a: Term, other: Term | bigint | number): Term {
    const b = typeof other === 'object' ? other : this.constant(other);
    if (isConstant(a) && isConstant(b)) return this.constant(operators[operator](a.value, b.value));
    if (isConstant(a) && commutative.has(operator)) return this.apply(operator, b, a);
    const bits = Math.min(bitsOfResult(operator, a, b), limbBits);
    if (bits === 0 || (a === this.zero && operator === 'shl')) return this.zero;
    if (a === b && (operator === 'and' || operator === 'or')) return a;
    if (a === b && (operator === 'lt_u' || operator === 'xor')) return this.zero;
    if (operator === 'lt_u' && a === this.zero && b.bits === 1) return b;
    const simpler = isConstant(b) ? this.#withConstant(operator, a, b.value) : undefined;
    return simpler ?? this.#intern(operator, [a, b], bits);
  }

  #withConstant(operator: Operator, a: Term, value: bigint): Term | undefined {
    if (value === 0n && rightIdentityIsZero.has(operator)) return a;
    const [inner, innerConstant] = a.kind === operator && isConstant(a.args[1]) ? a.args : [];
    switch (operator) {
      case 'mul':
        if (value === 0n) return this.zero;
        return value & (value - 1n)
          ? undefined
          : this.apply('shl', a, value.toString(2).length - 1);
      case 'and':
        if ((value & ones(a.bits)) === ones(a.bits)) return a;
        return inner && this.apply('and', inner, value & innerConstant!.value);
      case 'xor':
        return inner && this.apply('xor', inner, value ^ innerConstant!.value);
      case 'eq':
        if (value > ones(a.bits)) return this.zero;
        return a.bits === 1 ? this.apply('xor', a, value ^ 1n) : undefined;
      case 'lt_u':
        if (value > ones(a.bits)) return this.one;
        return value === 0n ? this.zero : undefined;
      default:
        return undefined;
    }
  }

  not(bit: Term): Term {
    return this.apply('xor', bit, 1);
  }

  /** What `bit` is the complement of, if it is one. */
  complemented(bit: Term): Term | undefined {
    return bit.kind === 'xor' && bit.args[1] === this.one ? bit.args[0] : undefined;
  }

  select(condition: Term, ifTrue: Term, ifFalse: Term): Term {
    if (isConstant(condition)) return condition.value ? ifTrue : ifFalse;
    if (ifTrue === ifFalse) return ifTrue;
    const opposite = this.complemented(condition);
    if (opposite) return this.select(opposite, ifFalse, ifTrue);
    const bits = Math.max(ifTrue.bits, ifFalse.bits);
    if (ifFalse === this.zero && ifTrue === this.one) return condition;
    if (ifFalse === this.one && ifTrue === this.zero) return this.not(condition);
    if (ifTrue.kind === 'load' && ifFalse.kind === 'load' && ifTrue.args[0] === ifFalse.args[0]) {
      // Choosing the address turns a tree of muxes over registers into one load.
      const distance = Number(ifTrue.value - ifFalse.value);
      const [first, isSecond] = distance > 0 ? [ifFalse, condition] : [ifTrue, this.not(condition)];
      const offset = this.apply('mul', isSecond, Math.abs(distance));
      const index = this.apply('add', first.args[0] ?? this.zero, offset);
      return this.load(Number(first.value), bits, index);
    }
    return this.#intern('select', [condition, ifTrue, ifFalse], bits);
  }

  countOnes(word: Term): Term {
    return this.#intern('popcnt', [word], 7);
  }

  /** The low `width` bits. */
  masked(word: Term, width: number): Term {
    return width >= word.bits ? word : this.apply('and', word, ones(width));
  }

  /** A word whose bit `width - 1` is its sign, as a 64-bit integer. */
  signExtended(word: Term, width: number): Term {
    if (word.bits < width) return word;
    return this.apply('shr_s', this.apply('shl', word, limbBits - width), limbBits - width);
  }

  /** The upper word of a 128-bit product. */
  multiplyHigh(a: Term, b: Term, isSigned: boolean): Term {
    const mayBeNegative = Math.max(a.bits, b.bits) === limbBits;
    if (isSigned && !mayBeNegative) return this.multiplyHigh(a, b, false);
    if (!isSigned && a.bits + b.bits <= limbBits) return this.zero;
    if (this.target.hasMultiplyHigh)
      return this.apply(isSigned ? 'mul_high_s' : 'mul_high_u', a, b);

    const upper = (word: Term) => this.apply(isSigned ? 'shr_s' : 'shr_u', word, 32);
    const lower = (word: Term) => this.masked(word, 32);
    const plusProduct = (sum: Term, x: Term, y: Term) =>
      this.apply('add', sum, this.apply('mul', x, y));
    const carry = this.apply('shr_u', this.apply('mul', lower(a), lower(b)), 32);
    const first = plusProduct(carry, upper(a), lower(b));
    // Factors below 2^63 leave room for both middle products in one word.
    const middle = mayBeNegative
      ? this.apply('add', upper(first), upper(plusProduct(lower(first), lower(a), upper(b))))
      : upper(plusProduct(first, lower(a), upper(b)));
    return plusProduct(middle, upper(a), upper(b));
  }

  #intern(kind: Term['kind'], args: Term[], bits: number, value = 0n): Term {
    const key = `${kind} ${value} ${args.map(({ id }) => id).join()}`;
    let term = this.#known.get(key);
    if (!term) {
      term = { id: this.#known.size, kind, args, value, bits };
      this.#known.set(key, term);
    }
    return term;
  }
}
