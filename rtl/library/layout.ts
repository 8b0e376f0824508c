/** Structs and arrays: typed views of a wire's bits. */
import { checkCount, checkRecord, refuse } from '../arguments.ts';
import { checkInteger, checkName, resolveShape, type Shape } from '../build/checks.ts';
import type { Graph } from '../build/graph.ts';
import { checkWire, pack, sized, Wire, type Value } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { bitsOf, type Literal } from '../ir/bits.ts';
import { suggestionFor } from '../suggestions.ts';

type Fields = Record<string, Shape> | readonly Shape[];

/** The parts of a shape at every depth, with `Leaf` for each plain field and `Whole` for a nested one too. */
export type Parts<Of, Leaf, Whole = never> =
  Of extends Layout<infer Inner>
    ? { [Key in keyof Inner]: Parts<Inner[Key], Leaf, Whole> | Whole }
    : Leaf;

interface Slot {
  key: string;
  shape: Shape;
  low: number;
  width: number;
  signed: boolean;
}

/** A `Shape` with named or numbered parts, for ports, wires and registers. */
export class Layout<Of extends Fields = Fields> {
  readonly width: number;
  readonly signed = false;
  /** Least significant first. */
  readonly #slots: Slot[];

  /** @internal */
  constructor(readonly fields: Of) {
    const entries = Object.entries<Shape>(fields as Record<string, Shape>);
    if (entries.length === 0) throw new RtlError('A struct needs at least one field');
    let width = 0;
    this.#slots = (Array.isArray(fields) ? entries : entries.reverse()).map(([key, shape]) => {
      const resolved = resolveShape(shape, `field ${key}`);
      width += resolved.width;
      return { key, shape, low: width - resolved.width, ...resolved };
    });
    this.width = width;
  }

  /** A wire's parts. */
  unpack(wire: Wire): Parts<Layout<Of>, Wire> {
    sized(checkWire(wire, 'The wire to unpack').graph, wire, this.width, 'The wire to unpack');
    return this.#collect(({ shape, low, width, signed }) => {
      const part = wire.slice(low + width - 1, low);
      if (shape instanceof Layout) return shape.unpack(part);
      return signed ? part.asSigned() : part;
    }) as Parts<Layout<Of>, Wire>;
  }

  /** One wire from its parts. A nested struct or array may be given whole. */
  pack(parts: Parts<Layout<Of>, Value, Value>): Wire {
    const leaves = this.#leaves(parts, '');
    const graph: Graph | undefined = leaves
      .map(({ value }) => value)
      .find((value) => value instanceof Wire)?.graph;
    if (!graph)
      throw new RtlError('Packing needs a wire among the parts: for constants, use encode');
    return pack(leaves.map(({ value, width, what }) => sized(graph, value, width, what)));
  }

  /** The bits of some numbers, for a constant, a reset value or a simulator's input. */
  encode(parts: Parts<Layout<Of>, Literal, Literal>): bigint {
    return this.#leaves(parts, '').reduceRight(
      (high, { value, width, what }) =>
        (high << BigInt(width)) | bitsOf(value as Literal, width, what),
      0n,
    );
  }

  /** The numbers in some bits. Signed fields can be negative. */
  decode(value: Literal): Parts<Layout<Of>, bigint> {
    const bits = bitsOf(value, this.width, 'The value to decode');
    return this.#collect(({ shape, low, width, signed }) => {
      const part = BigInt.asUintN(width, bits >> BigInt(low));
      if (shape instanceof Layout) return shape.decode(part);
      return signed ? BigInt.asIntN(width, part) : part;
    }) as Parts<Layout<Of>, bigint>;
  }

  #collect(partOf: (slot: Slot) => unknown): unknown {
    if (Array.isArray(this.fields)) return this.#slots.map(partOf);
    return Object.fromEntries(this.#slots.toReversed().map((slot) => [slot.key, partOf(slot)]));
  }

  #leaves(parts: object, path: string): { value: Value; width: number; what: string }[] {
    if (Object(parts) !== parts || parts instanceof Wire) {
      refuse('The parts', Array.isArray(this.fields) ? 'a list' : 'an object', parts);
    }
    const stray = Object.keys(parts).find((key) => !Object.hasOwn(this.fields, key));
    if (stray !== undefined)
      throw new RtlError(
        `There is no field ${path}${stray}${suggestionFor(stray, Object.keys(this.fields))}`,
      );
    return this.#slots.flatMap(({ key, shape, width }) => {
      const value = (parts as Record<string, unknown>)[key];
      const what = `Field ${path}${key}`;
      if (value === undefined || value === null) throw new RtlError(`${what} is missing`);
      if (typeof value !== 'object' || value instanceof Wire)
        return { value: value as Value, width, what };
      if (shape instanceof Layout) return shape.#leaves(value, `${path}${key}.`);
      throw new RtlError(`${what} has no parts`);
    });
  }
}

/** Named fields, the first most significant, as in a packed struct of SystemVerilog. */
export function struct<Of extends Record<string, Shape>>(fields: Of): Layout<Of> {
  checkRecord(fields, 'The fields of a struct', '{ x: 8, y: signed(4) }');
  // JavaScript would move keys that are numbers to the front.
  Object.keys(fields).forEach(checkName);
  return new Layout(fields);
}

/** Equal elements, element 0 least significant, as `split` gives them. */
export function arrayOf<Element extends Shape>(
  element: Element,
  length: number,
): Layout<Element[]> {
  checkCount(arguments.length, 2, 'arrayOf', 'for more dimensions, nest it');
  checkInteger(length, 'The length of an array', 1);
  return new Layout(Array<Element>(length).fill(element));
}
