import {
  addressWidth,
  mux,
  select,
  type Builder,
  type Value,
  type Wire,
} from '../../../rtl/index.ts';
import { fields } from '../isa/encoding.ts';

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function field(word: Wire, name: keyof typeof fields): Wire {
  const [high, low] = fields[name];
  return word.slice(high, low);
}

/** A test of whether `code` is one of some named codes. */
export function decoder<Name extends string>(code: Wire, codes: Readonly<Record<Name, number>>) {
  return (...names: Name[]) => anyOf(names.map((name) => code.eq(codes[name])));
}

export function anyOf(bits: readonly Wire[]): Wire {
  return bits.reduce((result, bit) => result.or(bit));
}

/** `choices[index]`, for an index that is never past the last. */
export function choose(index: Wire, choices: readonly Value[]): Wire {
  return select(index.resize(addressWidth(choices.length)), choices, choices.at(-1));
}

/** A sum of unsigned wires times constants, modulo 2^width. */
export function weightedSum(width: number, ...terms: [Wire, number][]): Wire {
  return terms
    .map(([wire, weight]) => {
      const operand = wire.resize(width);
      return weight === 1 ? operand : operand.mul(weight % 2 ** width).truncate(width);
    })
    .reduce((sum, term) => sum.addWrap(term));
}

export type Bundle<Name extends string> = Record<Name, Wire>;

export function mapBundle<Name extends string, Result extends Wire>(
  bundle: Bundle<Name>,
  change: (wire: Wire, name: Name) => Result,
): Record<Name, Result> {
  const entries = Object.entries(bundle) as [Name, Wire][];
  const changed = entries.map(([name, wire]) => [name, change(wire, name)]);
  return Object.fromEntries(changed) as Record<Name, Result>;
}

/** A pipeline stage: each wire a cycle later. Reset clears the single bits, which are its controls. */
export function stage<Name extends string>(
  m: Builder,
  prefix: string,
  bundle: Bundle<Name>,
  enable?: Wire,
): Bundle<Name> {
  return mapBundle(bundle, (wire, name) =>
    m.delay(`${prefix}_${name}`, wire, { enable, reset: wire.width === 1 ? 0 : undefined }),
  );
}

export function muxBundle<Name extends string>(
  condition: Wire,
  ifTrue: Bundle<Name>,
  ifFalse: Bundle<Name>,
): Bundle<Name> {
  return mapBundle(ifTrue, (wire, name) => mux(condition, wire, ifFalse[name]));
}

/** A counter from 0 to `count` − 1 that steps when told, and starts again after `last`. */
export function counter(m: Builder, name: string, count: number, step: Wire, last?: Wire) {
  if (count === 1) return { value: m.constant(0, 1), isLast: m.constant(1, 1) };
  const value = m.register(name, addressWidth(count), { reset: 0, enable: step });
  const isLast = last ? value.eq(last) : value.eq(count - 1);
  value.assign(mux(isLast, 0, value.addWrap(1)));
  return { value: value.asUnsigned(), isLast };
}

/** A bundle to use first and `assign` later. */
export function wires<Name extends string>(
  m: Builder,
  prefix: string,
  widths: Record<Name, number>,
) {
  const names = Object.keys(widths) as Name[];
  const signals = names.map((name) => [name, m.wire(`${prefix}_${name}`, widths[name])] as const);
  return {
    outputs: Object.fromEntries<Wire>(signals) as Bundle<Name>,
    assign(bundle: Bundle<Name>): void {
      for (const [name, signal] of signals) signal.assign(bundle[name]);
    },
  };
}
