import type { Wire } from '../build/wire.ts';

/** The sum of two equally wide wires, in that width, with carries from a parallel-prefix tree. */
export function koggeStoneAdd(a: Wire, b: Wire): Wire {
  const odd = a.xor(b);
  let generate = a.and(b);
  let propagate = odd;
  for (let span = 1; span < a.width - 1; span *= 2) {
    generate = generate.or(propagate.and(generate.shl(span)));
    propagate = propagate.and(propagate.shl(span));
  }
  return odd.xor(generate.shl(1));
}

/** The sum of equally wide wires, in that width: a tree of carry-save adders, and one last carry. */
export function carrySaveSum(terms: readonly Wire[], finalAdd = koggeStoneAdd): Wire {
  const rows = [...terms];
  while (rows.length > 2) {
    const [a, b, c] = rows.splice(0, 3) as [Wire, Wire, Wire];
    const odd = a.xor(b);
    rows.push(odd.xor(c), a.and(b).or(odd.and(c)).shl(1));
  }
  return rows.reduce((total, row) => finalAdd(total, row));
}
