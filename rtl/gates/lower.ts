/** Word-level operators as gates. Depth is free in a simulator, so these use the fewest gates. */
import type { Operator } from '../ir/module.ts';
import { not, one, zero, type Bit, type Network } from './network.ts';

/** Least significant first. */
export type Bits = readonly Bit[];

export function constantBits(value: bigint, width: number): Bit[] {
  return Array.from({ length: width }, (_, bit) => ((value >> BigInt(bit)) & 1n ? one : zero));
}

export function lowerOperator(gates: Network, op: Operator, width: number, args: Bits[]): Bits {
  const [a, b, c] = args as [Bits, Bits, Bits];
  const any = (bits: Bits) => bits.reduce((result, bit) => gates.or(result, bit));
  switch (op) {
    case 'copy':
      return a;
    case 'not':
      return a.map(not);
    case 'and':
    case 'or':
    case 'xor':
      return a.map((bit, at) => gates[op](bit, b[at]!));
    case 'add':
      return add(gates, a, b, zero);
    case 'sub':
      return add(gates, a, b.map(not), one);
    case 'mul':
    case 'mulSigned':
      return multiply(gates, a, b, op === 'mulSigned');
    case 'eq':
      return [not(any(a.map((bit, at) => gates.xor(bit, b[at]!))))];
    case 'lt':
      return [less(gates, a, b)];
    case 'ltSigned':
      return [less(gates, a.with(-1, not(a.at(-1)!)), b.with(-1, not(b.at(-1)!)))];
    case 'all':
      return [not(any(a.map(not)))];
    case 'any':
      return [any(a)];
    case 'parity':
      return [a.reduce((result, bit) => gates.xor(result, bit))];
    case 'shl':
      return shiftRight(gates, a.toReversed(), b, zero).toReversed();
    case 'shr':
      return shiftRight(gates, a, b, zero);
    case 'shrSigned':
      return shiftRight(gates, a, b, a.at(-1)!);
    case 'mux':
      return b.map((bit, at) => gates.mux(a[0]!, bit, c[at]!));
    case 'concat':
      return args.toReversed().flat();
    case 'signExtend':
      return Array.from({ length: width }, (_, at) => a[at] ?? a.at(-1)!);
  }
}

/** `words[address]`, or 0 past the end. */
export function lookUp(gates: Network, words: readonly Bits[], address: Bits): Bits {
  let level = words;
  for (const select of address) {
    const below = level;
    level = Array.from({ length: Math.ceil(below.length / 2) }, (_, pair) =>
      below[2 * pair]!.map((bit, at) => gates.mux(select, below[2 * pair + 1]?.[at] ?? zero, bit)),
    );
  }
  return level[0]!;
}

function fullAdder(gates: Network, ...bits: [Bit, Bit, Bit]): [sum: Bit, carry: Bit] {
  const [least, a, b] = bits.sort((left, right) => left - right);
  const differ = gates.xor(a, b);
  if (least === zero) return [differ, gates.and(a, b)];
  if (least === one) return [not(differ), gates.or(a, b)];
  // The carry tends to be the newest bit. Leaving it for last shares gates with comparisons.
  const propagate = gates.xor(least, a);
  return [gates.xor(propagate, b), gates.mux(propagate, b, a)];
}

function add(gates: Network, a: Bits, b: Bits, carryIn: Bit): Bits {
  let carry = carryIn;
  return a.map((bit, at) => {
    const [sum, carryOut] = fullAdder(gates, bit, b[at]!, carry);
    carry = carryOut;
    return sum;
  });
}

/** `a < b` unless `a - b` carries out. */
function less(gates: Network, a: Bits, b: Bits): Bit {
  return not(a.reduce((carry, bit, at) => fullAdder(gates, bit, not(b[at]!), carry)[1], one));
}

/** Adds up partial products column by column; signed ones after Baugh and Wooley. */
function multiply(gates: Network, a: Bits, b: Bits, signed: boolean): Bits {
  const columns = Array.from({ length: a.length + b.length }, (): Bit[] => []);
  a.forEach((left, i) => {
    b.forEach((right, j) => {
      const negative = signed && (i === a.length - 1) !== (j === b.length - 1);
      const product = gates.and(left, right);
      columns[i + j]!.push(negative ? not(product) : product);
    });
  });
  if (signed) for (const { length } of [a, b, columns]) columns[length - 1]!.push(one);
  return columns.map((column, at) => {
    const bits = column.filter((bit) => bit !== zero);
    while (bits.length > 1) {
      const [sum, carry] = fullAdder(gates, bits.shift()!, bits.shift()!, bits.shift() ?? zero);
      bits.push(sum);
      columns[at + 1]?.push(carry);
    }
    return bits[0] ?? zero;
  });
}

function shiftRight(gates: Network, value: Bits, distance: Bits, fill: Bit): Bits {
  const stages = Math.min(distance.length, 32 - Math.clz32(value.length - 1));
  const tooFar = distance.slice(stages).reduce((result, bit) => gates.or(result, bit), zero);
  let bits = value.map((bit) => gates.mux(tooFar, fill, bit));
  for (let stage = 0; stage < stages; stage++) {
    const before = bits;
    bits = before.map((bit, at) =>
      gates.mux(distance[stage]!, before[at + 2 ** stage] ?? fill, bit),
    );
  }
  return bits;
}
