import { checkCount, checkList, refuse, show } from '../arguments.ts';
import { RtlError } from '../error.ts';
import { bitCount, bitsOf, toBigInt, type Literal } from '../ir/bits.ts';
import type { NodeId, Operator } from '../ir/module.ts';
import { checkInteger, checkName } from './checks.ts';
import type { Graph } from './graph.ts';
import { refuseIndexing, refuseOperator } from './habits.ts';
import { callerOf } from './site.ts';

/** A wire, or a literal that takes its width from where it is used. */
export type Value = Wire | Literal;

const SIGN_ADVICE = 'to keep the sign, call asSigned() first';

/** Some bits of a module. Operators return new wires, and never drop bits unasked. */
export class Wire {
  readonly width: number;

  /** @internal */
  constructor(
    /** @internal */ readonly graph: Graph,
    /** @internal */ readonly node: NodeId,
    readonly signed = false,
  ) {
    this.width = graph.nodes[node]!.width;
  }

  static {
    Object.defineProperty(this.prototype, Symbol.toStringTag, { value: 'Wire' });
    refuseIndexing(this.prototype, 'A wire cannot be indexed: use bit(index) or slice(high, low)');
  }

  /** @internal */
  toString(): string {
    return `Wire(${describe(this)})`;
  }

  /** @internal What `console.log` shows, in place of the module's whole graph. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    return refuseOperator('a wire', callerOf(Wire.prototype[Symbol.toPrimitive]));
  }

  /** The same wire, under a name that the exported Verilog shows. */
  named(name: string): Wire {
    const node = { op: 'copy', width: this.width, args: [this.node] } as const;
    return new Wire(this.graph, this.graph.add({ ...node, name: checkName(name) }), this.signed);
  }

  asSigned(): Wire {
    checkCount(arguments.length, 0, 'asSigned');
    return new Wire(this.graph, this.node, true);
  }

  asUnsigned(): Wire {
    checkCount(arguments.length, 0, 'asUnsigned');
    return new Wire(this.graph, this.node, false);
  }

  /** Bits `high` down to `low`, both included, as in Verilog. Bit −1 is the most significant. */
  slice(high: number, low: number): Wire {
    if (arguments.length !== 2) {
      throw new RtlError(
        'slice takes both ends, the high one first: the low four bits are slice(3, 0), and the top four slice(-1, -4)',
      );
    }
    high = bitIndex(this, high);
    low = bitIndex(this, low);
    if (low > high) checkInteger(low, `The low end of a slice from bit ${high} down`, 0, high);
    if (high - low + 1 === this.width) return this.asUnsigned();
    const node = this.graph.add({ op: 'slice', low, width: high - low + 1, args: [this.node] });
    return new Wire(this.graph, node);
  }

  /** Bit 0 is the least significant, and bit −1 the most. */
  bit(index: number): Wire {
    checkCount(arguments.length, 1, 'bit', 'for several bits, use slice(high, low)');
    return this.slice(index, index);
  }

  get msb(): Wire {
    return this.bit(this.width - 1);
  }

  /** Equal parts of `width` bits, least significant first. */
  split(width = 1): Wire[] {
    checkCount(arguments.length, 1, 'split', 'for parts of different widths, use chop');
    if (!Number.isInteger(width) || width < 1 || this.width % width !== 0) {
      throw new RtlError(`${bitCount(this.width)} cannot be split into parts of ${show(width)}`);
    }
    return Array.from({ length: this.width / width }, (_, part) =>
      this.slice((part + 1) * width - 1, part * width),
    );
  }

  /** The low `width` bits. */
  truncate(width: number): Wire {
    checkCount(arguments.length, 1, 'truncate');
    checkInteger(width, `The width to truncate ${bitCount(this.width)} to`, 1, this.width);
    return new Wire(this.graph, this.slice(width - 1, 0).node, this.signed);
  }

  /** Widened with zeros, or with the sign if the wire is signed. */
  extend(width: number): Wire {
    checkCount(arguments.length, 1, 'extend', SIGN_ADVICE);
    checkInteger(width, `The width to extend ${bitCount(this.width)} to`, this.width);
    if (width === this.width) return this;
    if (this.signed) return derive('signExtend', width, [this], true);
    return concat(constantIn(this.graph, 0n, width - this.width), this);
  }

  /** Truncated or extended. */
  resize(width: number): Wire {
    checkCount(arguments.length, 1, 'resize', SIGN_ADVICE);
    return width < this.width ? this.truncate(width) : this.extend(width);
  }

  repeat(count: number): Wire {
    checkCount(arguments.length, 1, 'repeat');
    checkInteger(count, 'A repeat count', 1);
    return pack(Array<Wire>(count).fill(this));
  }

  not(): Wire {
    checkCount(arguments.length, 0, 'not');
    return derive('not', this.width, [this], this.signed);
  }

  and(...others: Value[]): Wire {
    return this.#bitwise('and', others);
  }

  or(...others: Value[]): Wire {
    return this.#bitwise('or', others);
  }

  xor(...others: Value[]): Wire {
    return this.#bitwise('xor', others);
  }

  /** Whether every bit is 1. */
  all(): Wire {
    checkCount(arguments.length, 0, 'all', 'to combine wires, use and');
    return derive('all', 1, [this]);
  }

  /** Whether some bit is 1. */
  any(): Wire {
    checkCount(arguments.length, 0, 'any', 'to combine wires, use or');
    return derive('any', 1, [this]);
  }

  /** Whether an odd number of bits is 1. */
  parity(): Wire {
    checkCount(arguments.length, 0, 'parity', 'to combine wires, use xor');
    return derive('parity', 1, [this]);
  }

  /** One bit wider than the wider operand. */
  add(other: Value): Wire {
    checkCount(arguments.length, 1, 'add');
    return this.#sum('add', other, 1);
  }

  /** One bit wider than the wider operand. That bit is set if the difference is negative. */
  sub(other: Value): Wire {
    checkCount(arguments.length, 1, 'sub');
    return this.#sum('sub', other, 1);
  }

  /** As wide as the wider operand. */
  addWrap(other: Value): Wire {
    checkCount(arguments.length, 1, 'addWrap');
    return this.#sum('add', other, 0);
  }

  /** As wide as the wider operand. */
  subWrap(other: Value): Wire {
    checkCount(arguments.length, 1, 'subWrap');
    return this.#sum('sub', other, 0);
  }

  /** The two's complement, in the same width. */
  negate(): Wire {
    checkCount(arguments.length, 0, 'negate');
    return constantIn(this.graph, 0n, this.width, this.signed).subWrap(this);
  }

  /** As wide as both operands together. */
  mul(other: Value): Wire {
    checkCount(arguments.length, 1, 'mul');
    const factor = this.#number('mul', other);
    const op = this.signed ? 'mulSigned' : 'mul';
    return derive(op, this.width + factor.width, [this, factor], this.signed);
  }

  eq(other: Value): Wire {
    checkCount(arguments.length, 1, 'eq');
    return derive('eq', 1, this.#aligned('a comparison', other));
  }

  ne(other: Value): Wire {
    checkCount(arguments.length, 1, 'ne');
    return this.eq(other).not();
  }

  lt(other: Value): Wire {
    checkCount(arguments.length, 1, 'lt');
    return this.#less(this.#aligned('a comparison', other));
  }

  gt(other: Value): Wire {
    checkCount(arguments.length, 1, 'gt');
    const [left, right] = this.#aligned('a comparison', other);
    return this.#less([right, left]);
  }

  le(other: Value): Wire {
    checkCount(arguments.length, 1, 'le');
    return this.gt(other).not();
  }

  ge(other: Value): Wire {
    checkCount(arguments.length, 1, 'ge');
    return this.lt(other).not();
  }

  /** Shifted left, in the same width. */
  shl(distance: Wire | number): Wire {
    checkCount(arguments.length, 1, 'shl');
    return this.#shift('shl', distance);
  }

  /** Shifted right, in the same width: arithmetically if the wire is signed. */
  shr(distance: Wire | number): Wire {
    checkCount(arguments.length, 1, 'shr', SIGN_ADVICE);
    return this.#shift(this.signed ? 'shrSigned' : 'shr', distance);
  }

  #bitwise(op: Operator, others: Value[]): Wire {
    return others.reduce<Wire>((result, other) => {
      const operand = sized(this.graph, other, this.width, `The other operand of ${op}`);
      return derive(op, this.width, [result, operand], this.signed);
    }, this);
  }

  #sum(op: Operator, other: Value, growth: number): Wire {
    const operands = this.#aligned(op, other, growth);
    return derive(op, operands[0].width, operands, this.signed);
  }

  #less(operands: [Wire, Wire]): Wire {
    return derive(this.signed ? 'ltSigned' : 'lt', 1, operands);
  }

  #shift(op: Operator, distance: Wire | number): Wire {
    if (typeof distance === 'number') {
      checkInteger(distance, 'A shift distance', 0);
      return this.#shift(op, constantIn(this.graph, BigInt(distance), distance.toString(2).length));
    }
    if (!(distance instanceof Wire)) refuse('A shift distance', 'a wire or a number', distance);
    if (distance.signed) throw new RtlError('A shift distance must be unsigned, not signed');
    return derive(op, this.width, [this, distance], this.signed);
  }

  #aligned(what: string, other: Value, growth = 0): [Wire, Wire] {
    const operand = this.#number(what, other);
    const width = Math.max(this.width, operand.width) + growth;
    return [this.extend(width), operand.extend(width)];
  }

  /** The other operand of an operator that reads both as numbers. */
  #number(what: string, other: Value): Wire {
    if (other instanceof Wire) {
      if (other.signed === this.signed) return other;
      throw new RtlError(
        `The operands of ${what} must be both signed or both unsigned, not ${describe(this)} and ${describe(other)}`,
      );
    }
    const value = toBigInt(other, `An operand of ${what} that is no wire`);
    const bits = BigInt.asUintN(this.width, value);
    if (value !== (this.signed ? BigInt.asIntN(this.width, value) : bits)) {
      throw new RtlError(
        `A literal in ${what} must be in the range of the other operand, ${describe(this)}, and ${value} is not`,
      );
    }
    return constantIn(this.graph, bits, this.width, this.signed);
  }
}

function describe(wire: Wire): string {
  return `${wire.signed ? 'signed' : 'unsigned'} ${bitCount(wire.width)}`;
}

/** A bit's place from the least significant, given that or, if negative, its place from the top. */
export function bitIndex({ width }: Wire, index: number): number {
  if (!Number.isInteger(index) || index < -width || index >= width) {
    checkInteger(index, `A bit index into ${bitCount(width)}`, -width, width - 1);
  }
  return index < 0 ? index + width : index;
}

function derive(op: Operator, width: number, args: Wire[], signed = false): Wire {
  const { graph } = args[0]!;
  const node = graph.add({ op, width, args: args.map((arg) => own(graph, arg).node) });
  return new Wire(graph, node, signed);
}

const adviceByType: Record<string, string | undefined> = {
  number: 'm.constant(value, width) gives a number its width',
  bigint: 'm.constant(value, width) gives a number its width',
  boolean: '===, !== and ! build no hardware, so use eq, ne and not',
};

export function checkWire(wire: Wire, what: string): Wire {
  return wire instanceof Wire ? wire : refuse(what, 'a wire', wire, adviceByType[typeof wire]);
}

export function checkWires(wires: readonly Wire[], call: string): void {
  for (const wire of wires)
    if (!(wire instanceof Wire)) checkWire(wire, `Every operand of ${call}`);
}

export function own(graph: Graph, wire: Wire, what = 'An operand'): Wire {
  checkWire(wire, what);
  if (wire.graph === graph) return wire;
  throw new RtlError(
    `Wires cross modules only through ports, but a wire of ${wire.graph.moduleName} is used in ${graph.moduleName}`,
  );
}

export function constantIn(graph: Graph, value: bigint, width: number, signed = false): Wire {
  return new Wire(graph, graph.add({ op: 'constant', value, width, args: [] }), signed);
}

/** A value that must be exactly `width` bits wide. */
export function sized(graph: Graph, value: Value, width: number, what: string): Wire {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return constantIn(graph, bitsOf(value, width, what), width);
  }
  if (!(value instanceof Wire)) refuse(what, 'a wire or a number', value);
  if (own(graph, value).width === width) return value;
  throw new RtlError(`${what} must be ${bitCount(width)} wide, not ${value.width}`);
}

/** Joins wires, most significant first, as in Verilog. */
export function concat(...parts: Wire[]): Wire {
  if (Array.isArray(parts[0]))
    throw new RtlError('concat takes wires, not a list: spread it, or use pack');
  checkWires(parts, 'concat');
  return pack(parts.reverse());
}

/** Joins wires, least significant first: the inverse of `split`. */
export function pack(parts: readonly Wire[]): Wire {
  checkList(parts, 'The parts of pack', 'concat takes them one by one');
  checkWires(parts, 'pack');
  if (parts.length === 0) throw new RtlError('Joining takes at least one wire, and got none');
  if (parts.length === 1) return parts[0]!.asUnsigned();
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  return derive('concat', width, parts.toReversed());
}

/** `condition ? ifTrue : ifFalse`. */
export function mux(condition: Wire, ifTrue: Value, ifFalse: Value): Wire {
  checkCount(arguments.length, 3, 'mux', 'for more than two choices, use select(index, [a, b, …])');
  sized(
    checkWire(condition, 'The condition of a mux').graph,
    condition,
    1,
    'The condition of a mux',
  );
  return select(condition, [ifFalse, ifTrue]);
}

/** `choices[index]`, or `otherwise` for an index past the last choice. */
export function select(index: Wire, choices: readonly Value[], otherwise?: Value): Wire {
  checkCount(arguments.length, 3, 'select', 'put the choices in a list');
  checkWire(index, 'The index of select');
  checkList(choices, 'The choices of select', 'for two, use mux(condition, ifTrue, ifFalse)');
  const count = 2 ** index.width;
  if (choices.length > count || (choices.length < count && otherwise === undefined)) {
    throw new RtlError(
      `An index of ${bitCount(index.width)} selects among ${count} choices, or fewer and a default, not ${choices.length}`,
    );
  }
  const values = otherwise === undefined ? [...choices] : [...choices, otherwise];
  const wires = values.filter((value) => value instanceof Wire);
  if (!wires[0]) {
    throw new RtlError(
      'One choice must be a wire, to give the width: use m.constant(value, width)',
    );
  }
  const { width } = wires[0];
  const signed = wires.every((wire) => wire.signed);
  let level = values.map((value) => sized(index.graph, value, width, 'Every choice'));
  const fallback = otherwise === undefined ? undefined : level.pop();
  for (const bit of index.split()) {
    const below = level;
    level = Array.from({ length: Math.ceil(below.length / 2) }, (_, pair) =>
      derive('mux', width, [bit, below[2 * pair + 1] ?? fallback!, below[2 * pair]!], signed),
    );
  }
  return level[0] ?? fallback!;
}
