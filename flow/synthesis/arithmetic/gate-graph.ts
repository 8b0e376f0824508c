/** Twice a node's number, plus one if it is inverted. Node 0 is the constant zero. */
export type Literal = number;
export const [zero, one] = [0, 1];

export const not = (literal: Literal): Literal => literal ^ 1;
export const nodeOf = (literal: Literal): number => literal >> 1;

interface Node {
  kind: 'input' | 'and' | 'xor';
  inputs: Literal[];
  /** When it settles, roughly, in delays of an XOR gate. */
  arrival: number;
}

/** Gates that one adder cell could replace. Its latest input is its last. */
export interface FullAdder {
  inputs: Literal[];
  sum: Literal;
  carry: Literal;
}

/** AND and XOR gates, each after its inputs. Constants are folded as it is built. */
export class GateGraph {
  readonly nodes: Node[] = [{ kind: 'input', inputs: [], arrival: -1 }];
  readonly fullAdders: FullAdder[] = [];

  input(): Literal {
    return this.#add('input', [], 0);
  }

  arrival(literal: Literal): number {
    return this.nodes[nodeOf(literal)]!.arrival;
  }

  and(a: Literal, b: Literal): Literal {
    if (a === zero || b === zero || a === not(b)) return zero;
    if (a === one || a === b) return b;
    return b === one ? a : this.#add('and', [a, b], 0.4);
  }

  or(a: Literal, b: Literal): Literal {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Literal, b: Literal): Literal {
    const isTrivial = a <= one || b <= one || nodeOf(a) === nodeOf(b);
    return isTrivial ? a ^ b : this.#add('xor', [a, b], 1);
  }

  /** The sum of two or three bits. */
  add(bits: Literal[]): Pick<FullAdder, 'sum' | 'carry'> {
    const sorted = [...bits].sort((x, y) => this.arrival(x) - this.arrival(y) || x - y);
    const [a, b, c] = (sorted.length === 2 ? [zero, ...sorted] : sorted) as [
      number,
      number,
      number,
    ];
    const sum = this.xor(this.xor(a, b), c);
    // With a constant, the carry is an AND or an OR: a half adder, which is smallest as gates.
    if (a <= one) return { sum, carry: this.and(b ^ a, c ^ a) ^ a };
    const carry = this.or(this.and(a, b), this.and(this.or(a, b), c));
    if (new Set(sorted.map(nodeOf)).size === 3)
      this.fullAdders.push({ inputs: sorted, sum, carry });
    return { sum, carry };
  }

  #add(kind: Node['kind'], inputs: Literal[], delay: number): Literal {
    const arrival = Math.max(0, ...inputs.map((input) => this.arrival(input))) + delay;
    return 2 * (this.nodes.push({ kind, inputs, arrival }) - 1);
  }
}
