/** A gate's number times two, plus one if its value is inverted. Inverters therefore cost nothing. */
export type Bit = number;

export const zero: Bit = 0;
export const one: Bit = 1;

export const not = (bit: Bit): Bit => bit ^ 1;
export const gateOf = (bit: Bit): number => bit >> 1;
export const isInverted = (bit: Bit): boolean => (bit & 1) === 1;

/** What vector units do in one instruction. `andNot` inverts its second operand. */
export type GateKind = 'and' | 'andNot' | 'or' | 'xor' | 'select';

export interface Gate {
  readonly kind: GateKind | 'zero' | 'leaf';
  /** Earlier gates, never inverted. */
  readonly operands: readonly number[];
}

/** A network of gates that folds constants and shares equal gates as it grows. */
export class Network {
  readonly gates: Gate[] = [{ kind: 'zero', operands: [] }];
  /** Gates by a hash of their operands. One whose hash is taken has the next that is free. */
  readonly #byHash = new Map<number, number>();

  /** A value from outside the network. */
  leaf(): Bit {
    return 2 * (this.gates.push({ kind: 'leaf', operands: [] }) - 1);
  }

  and(a: Bit, b: Bit): Bit {
    if (a > b) return this.and(b, a);
    if (a === zero || a === not(b)) return zero;
    if (a === one || a === b) return b;
    if (isInverted(a) && isInverted(b)) return not(this.#gate('or', [a, b]));
    if (isInverted(a)) return this.#gate('andNot', [b, a]);
    return this.#gate(isInverted(b) ? 'andNot' : 'and', [a, b]);
  }

  or(a: Bit, b: Bit): Bit {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Bit, b: Bit): Bit {
    if (a > b) return this.xor(b, a);
    if (a <= one) return b ^ a;
    if (gateOf(a) === gateOf(b)) return a ^ b;
    return this.#gate('xor', [a, b]) ^ ((a ^ b) & 1);
  }

  mux(select: Bit, ifTrue: Bit, ifFalse: Bit): Bit {
    if (isInverted(select)) return this.mux(not(select), ifFalse, ifTrue);
    if (select === zero || ifTrue === ifFalse) return ifFalse;
    if (ifTrue === not(ifFalse)) return this.xor(select, ifFalse);
    if (ifTrue === one || ifTrue === select) return this.or(select, ifFalse);
    if (ifTrue === zero || ifTrue === not(select)) return this.and(not(select), ifFalse);
    if (ifFalse === zero || ifFalse === select) return this.and(select, ifTrue);
    if (ifFalse === one || ifFalse === not(select)) return this.or(not(select), ifTrue);
    if (isInverted(ifTrue) !== isInverted(ifFalse)) {
      return this.or(this.and(select, ifTrue), this.and(not(select), ifFalse));
    }
    return this.#gate('select', [select, ifTrue, ifFalse]) ^ (ifTrue & 1);
  }

  #gate(kind: GateKind, bits: Bit[]): Bit {
    const operands = bits.map(gateOf);
    let hash = operands.reduce((mixed, operand) => Math.imul(mixed + operand, 0x9e3779b1), 0) >> 2;
    for (let found; (found = this.#byHash.get(hash)) !== undefined; hash++) {
      const gate = this.gates[found]!;
      if (gate.kind === kind && gate.operands.every((it, at) => it === operands[at]))
        return 2 * found;
    }
    this.#byHash.set(hash, this.gates.length);
    return 2 * (this.gates.push({ kind, operands }) - 1);
  }
}
