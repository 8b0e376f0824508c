import { addWords, type CarryNetwork } from './carries.ts';
import { type GateGraph, type Literal, not, one, zero } from './gate-graph.ts';

/** Least significant bit first. The top bit of a signed word weighs negatively. */
export interface Word {
  bits: Literal[];
  signed: boolean;
}

/** A sum of words and products, modulo 2^width, held as the bits of each weight. */
export class BitHeap {
  readonly #columns: Literal[][];
  #constant = 0n;

  constructor(
    private readonly graph: GateGraph,
    private readonly width: number,
  ) {
    this.#columns = Array.from({ length: width }, () => []);
  }

  addWord(word: Word, negated: boolean, shift = 0): void {
    const { bits, signed } = this.#trimmed(word);
    bits.forEach((bit, place) =>
      this.#addBit(bit, place + shift, negated !== (signed && place === bits.length - 1)),
    );
  }

  /** Booth rows are for signed operands from `boothFrom` bits. Unsigned ones pay later. */
  addProduct(factors: [Word, Word], negated: boolean, boothFrom: number): void {
    const unknown = ({ bits }: Word) => bits.filter((bit) => bit > one).length;
    const [a, b] = factors
      .map((factor) => this.#trimmed(factor))
      .sort((x, y) => unknown(y) - unknown(x)) as [Word, Word];
    const isSquare = a.signed === b.signed && a.bits.join() === b.bits.join();
    if (unknown(b) === 0) this.#addMultiple(a, negated ? -valueOf(b) : valueOf(b));
    else if (isSquare) this.#addSquare(a, negated);
    else if (unknown(b) >= boothFrom + (b.signed ? 0 : 4)) this.#addBoothRows(a, b, negated);
    else this.#addRows(a, b, negated);
  }

  #addRows(a: Word, b: Word, negated: boolean): void {
    b.bits.forEach((chosen, place) => {
      const row = { ...a, bits: a.bits.map((bit) => this.graph.and(bit, chosen)) };
      this.addWord(row, negated !== (b.signed && place === b.bits.length - 1), place);
    });
  }

  /** Adds up each column's earliest bits first, so that few signals wait, or glitch, for others. */
  sum(network: CarryNetwork): Literal[] {
    const { graph } = this;
    const height = network === 'ripple' ? 1 : 2;
    const columns = this.#columns.map((column, place) =>
      (this.#constant >> BigInt(place)) & 1n ? [one, ...column] : [...column],
    );
    columns.forEach((column, place) => {
      while (column.length > height) {
        column.sort((x, y) => graph.arrival(x) - graph.arrival(y));
        const { sum, carry } = graph.add(column.splice(0, (column.length - height) % 2 ? 2 : 3));
        column.push(sum);
        if (carry !== zero) columns[place + 1]?.push(carry);
      }
    });
    const row = (index: number) => columns.map((column) => column[index] ?? zero);
    return height === 1 ? row(0) : addWords(graph, network, [row(0), row(1)]).sums;
  }

  /** −x is (not x) − 1, so signs need no extending: they leave one constant for the whole sum. */
  #addBit(bit: Literal, place: number, negative: boolean): void {
    if (place >= this.width) return;
    const positive = negative ? not(bit) : bit;
    if (negative) this.#constant -= 1n << BigInt(place);
    if (positive === one) this.#constant += 1n << BigInt(place);
    else if (positive !== zero) this.#columns[place]!.push(positive);
  }

  /** Without the bits that only extend it. A word that fills the sum may be read as signed. */
  #trimmed(word: Word): Word {
    const bits = word.bits.slice(0, this.width);
    const isExtended = () => bits.length > 1 && bits.at(-1) === bits.at(-2);
    let signed = word.signed || (bits.length === this.width && isExtended());
    while (signed && isExtended()) bits.pop();
    for (; bits.at(-1) === zero; signed = false) bits.pop();
    return { bits, signed };
  }

  /** One row for each digit of the constant's canonical signed-digit form. */
  #addMultiple(word: Word, factor: bigint): void {
    for (let [rest, place] = [factor, 0]; rest !== 0n; rest >>= 1n, place++) {
      if ((rest & 1n) === 0n) continue;
      // A last 3 is 2 + 1: as many rows as 4 − 1, and none of them negative.
      const negative = (rest & 3n) === 3n && rest !== 3n;
      this.addWord(word, negative, place);
      rest += negative ? 1n : -1n;
    }
  }

  /** Each product of two different bits comes twice, which is once in the next column. */
  #addSquare({ bits, signed }: Word, negated: boolean): void {
    bits.forEach((high, place) => {
      const negative = negated !== (signed && place === bits.length - 1);
      this.#addBit(high, 2 * place, negated);
      bits.slice(0, place).forEach((low, at) => {
        this.#addBit(this.graph.and(high, low), place + at + 1, negative);
      });
    });
  }

  /** Radix 4: each two bits of `b` choose −2, −1, 0, 1 or 2 times `a`. */
  #addBoothRows(a: Word, b: Word, negated: boolean): void {
    const { graph } = this;
    const bitOf = ({ bits, signed }: Word, place: number) =>
      bits[place] ?? (signed && place > 0 ? bits.at(-1)! : zero);
    for (let place = 0; place < b.bits.length + Number(!b.signed); place += 2) {
      const [low, middle, minus] = [bitOf(b, place - 1), bitOf(b, place), bitOf(b, place + 1)];
      const once = graph.xor(low, middle);
      const twice = graph.and(not(once), graph.xor(middle, minus));
      const bits = Array.from({ length: a.bits.length + (a.signed ? 1 : 2) }, (_, at) =>
        graph.xor(
          minus,
          graph.or(graph.and(once, bitOf(a, at)), graph.and(twice, bitOf(a, at - 1))),
        ),
      );
      this.addWord({ bits, signed: true }, negated, place);
      this.#addBit(minus, place, negated);
    }
  }
}

function valueOf({ bits, signed }: Word): bigint {
  const value = bits.reduce((sum, bit, place) => sum + (BigInt(bit) << BigInt(place)), 0n);
  return signed ? BigInt.asIntN(bits.length, value) : value;
}
