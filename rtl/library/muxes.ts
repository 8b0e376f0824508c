import { checkCount, checkPairs } from '../arguments.ts';
import { checkWire, mux, sized, Wire, type Value } from '../build/wire.ts';
import { RtlError } from '../error.ts';
import { bitsOf, type Literal } from '../ir/bits.ts';

/** The values as wires of one width, which the first wire among them gives. */
function choicesOf(values: readonly Value[]): Wire[] {
  const wires = values.filter((value) => value instanceof Wire);
  if (!wires[0])
    throw new RtlError(
      'A mux needs a wire among its choices, to give the width: use m.constant(value, width)',
    );
  const { graph, width } = wires[0];
  const signed = wires.every((wire) => wire.signed);
  return values
    .map((value) => sized(graph, value, width, 'Every choice'))
    .map((it) => (signed ? it.asSigned() : it));
}

/** The value of the first case whose condition is 1, or `otherwise`. */
export function priorityMux(
  cases: readonly (readonly [condition: Wire, value: Value])[],
  otherwise: Value,
): Wire {
  checkPairs(cases, 'The cases of priorityMux', 'condition, value');
  checkCount(arguments.length, 2, 'priorityMux');
  if (arguments.length < 2) throw new RtlError('priorityMux needs a value for when no case holds');
  const choices = choicesOf([...cases.map(([, value]) => value), otherwise]);
  return cases.reduceRight(
    (rest, [condition], at) => mux(condition, choices[at]!, rest),
    choices.at(-1)!,
  );
}

/** The value listed for `index`, or `otherwise`, which is needed unless every index is listed. */
export function sparseMux(
  index: Wire,
  cases: readonly (readonly [key: Literal, value: Value])[],
  otherwise?: Value,
): Wire {
  checkWire(index, 'The index of sparseMux');
  checkPairs(cases, 'The cases of sparseMux', 'key, value');
  checkCount(arguments.length, 3, 'sparseMux');
  const choices = choicesOf([
    ...cases.map(([, value]) => value),
    ...(otherwise === undefined ? [] : [otherwise]),
  ]);
  const keyed = cases.map(([key], at) => ({
    key: bitsOf(key, index.width, 'A key'),
    value: choices[at]!,
  }));
  function tree(entries: typeof keyed, bit: number): Wire {
    if (!entries[0]) {
      if (otherwise !== undefined) return choices.at(-1)!;
      throw new RtlError(
        `A mux needs a default, as it lists ${cases.length} of ${2n ** BigInt(index.width)} keys`,
      );
    }
    if (bit < 0) {
      if (entries.length > 1) throw new RtlError(`The key ${entries[0].key} is listed twice`);
      return entries[0].value;
    }
    const half = (level: bigint) =>
      tree(
        entries.filter(({ key }) => ((key >> BigInt(bit)) & 1n) === level),
        bit - 1,
      );
    return mux(index.bit(bit), half(1n), half(0n));
  }
  return tree(keyed, index.width - 1);
}

const widestDemux = 16;

/** One wire for each value of `index`, of which only that value's is 1. */
export function demux(index: Wire): Wire[] {
  checkWire(index, 'The index of demux');
  // With three, it is called by map.
  if (arguments.length === 2)
    checkCount(2, 1, 'demux', 'to route a value, mask it with each result');
  if (index.width > widestDemux) {
    throw new RtlError(`The index of a demux has at most ${widestDemux} bits, not ${index.width}`);
  }
  return Array.from({ length: 2 ** index.width }, (_, value) => index.asUnsigned().eq(value));
}
