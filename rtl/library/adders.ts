import { checkCount, checkFunction, checkList, checkOptions } from '../arguments.ts';
import { checkInteger } from '../build/checks.ts';
import { checkWire, checkWires, pack, sized, type Wire } from '../build/wire.ts';
import { RtlError } from '../error.ts';

/** Adds two equally wide wires, in that width. For a carry out, extend both by a bit first. */
export type Adder = (a: Wire, b: Wire) => Wire;

export interface SumAndCarry {
  sum: Wire;
  /** Each of its bits weighs twice as much as that bit of `sum`. */
  carry: Wire;
}

/** A row of half adders. */
export function halfAdd(a: Wire, b: Wire): SumAndCarry {
  checkCount(arguments.length, 2, 'halfAdd', 'for three, use fullAdd');
  checkWires([a], 'halfAdd');
  return { sum: a.xor(b), carry: a.and(b) };
}

/** A row of full adders, which is a carry-save adder. */
export function fullAdd(a: Wire, b: Wire, c: Wire): SumAndCarry {
  checkCount(arguments.length, 3, 'fullAdd');
  checkWires([a], 'fullAdd');
  const odd = a.xor(b);
  return { sum: odd.xor(c), carry: a.and(b).or(odd.and(c)) };
}

function carryOf(a: Wire, carryIn: Wire | undefined): Wire {
  return sized(a.graph, carryIn ?? 0, 1, 'A carry').asUnsigned();
}

/** An `Adder` whose carry passes from each bit to the next. */
export function rippleAdd(a: Wire, b: Wire, options: { carryIn?: Wire } = {}): Wire {
  checkWires([a], 'rippleAdd');
  checkOptions(options, ['carryIn'], 'rippleAdd', arguments.length > 3);
  const { carryIn } = options;
  return carryLookaheadAdd(a, b, { carryIn, groupWidth: 1 });
}

/** An `Adder` whose carry crosses a group of bits in two gates. */
export function carryLookaheadAdd(
  a: Wire,
  b: Wire,
  options: { carryIn?: Wire; groupWidth?: number } = {},
): Wire {
  checkWires([a], 'carryLookaheadAdd');
  checkOptions(options, ['carryIn', 'groupWidth'], 'carryLookaheadAdd', arguments.length > 3);
  const { carryIn, groupWidth = 4 } = options;
  checkInteger(groupWidth, 'The width of a lookahead group', 1);
  const { sum: odd, carry: both } = halfAdd(a, b);
  const carries = [carryOf(a, carryIn)];
  let group: { generate: Wire; propagate: Wire } | undefined;
  for (let bit = 0; bit < a.width - 1; bit++) {
    const [generate, propagate] = [both.bit(bit), odd.bit(bit)];
    group =
      group && bit % groupWidth > 0
        ? {
            generate: generate.or(propagate.and(group.generate)),
            propagate: propagate.and(group.propagate),
          }
        : { generate, propagate };
    carries.push(group.generate.or(group.propagate.and(carries[bit - (bit % groupWidth)]!)));
  }
  return odd.xor(pack(carries));
}

/** An `Adder` with carries from a parallel-prefix tree. */
export function koggeStoneAdd(a: Wire, b: Wire, options: { carryIn?: Wire } = {}): Wire {
  checkWires([a], 'koggeStoneAdd');
  checkOptions(options, ['carryIn'], 'koggeStoneAdd', arguments.length > 3);
  const { carryIn } = options;
  const odd = a.xor(b);
  const first = carryIn && carryOf(a, carryIn).extend(a.width);
  let generate = first ? a.and(b).or(odd.and(first)) : a.and(b);
  let propagate = odd;
  for (let span = 1; span < a.width - 1; span *= 2) {
    generate = generate.or(propagate.and(generate.shl(span)));
    propagate = propagate.and(propagate.shl(span));
  }
  return odd.xor(first ? generate.shl(1).or(first) : generate.shl(1));
}

/** The sum of equally wide wires, in that width: a tree of carry-save adders, and one last carry. */
export function carrySaveSum(terms: readonly Wire[], finalAdd: Adder = koggeStoneAdd): Wire {
  checkList(terms, 'The terms of carrySaveSum');
  checkWires(terms, 'carrySaveSum');
  if (terms.length === 0) throw new RtlError('A sum takes at least one term, and got none');
  const rows = [...terms];
  while (rows.length > 2) {
    const { sum, carry } = fullAdd(...(rows.splice(0, 3) as [Wire, Wire, Wire]));
    rows.push(sum, carry.shl(1));
  }
  return rows.reduce((total, row) => addWith(finalAdd, total, row));
}

/** Applies a caller's adder. Where the sum `wraps`, a carry out would be a wrong top bit. */
export function addWith(adder: Adder, a: Wire, b: Wire, wraps = false): Wire {
  checkFunction(adder, 'finalAdd', 'give an adder, such as rippleAdd');
  const sum = checkWire(adder(a, b), 'The result of finalAdd');
  if (sum.width === a.width || (sum.width > a.width && !wraps)) return sum;
  throw new RtlError(
    `finalAdd must keep the ${a.width} bits of its operands, as addWrap does, but gives ${sum.width}`,
  );
}
