import { type GateGraph, type Literal, zero } from './gate-graph.ts';

export type CarryNetwork = 'ripple' | 'sklansky';

/** The bits of a + b + carry, and the carry out of each place. */
export function addWords(
  graph: GateGraph,
  network: CarryNetwork,
  [a, b]: [Literal[], Literal[]],
  carryIn: Literal = zero,
): { sums: Literal[]; carries: Literal[] } {
  if (network === 'ripple') {
    const [sums, carries]: [Literal[], Literal[]] = [[], []];
    a.forEach((bit, place) => {
      const { sum, carry } = graph.add([bit, b[place]!, carries.at(-1) ?? carryIn]);
      sums.push(sum);
      carries.push(carry);
    });
    return { sums, carries };
  }

  const differs = a.map((bit, place) => graph.xor(bit, b[place]!));
  const generates = a.map((bit, place) => graph.and(bit, b[place]!));
  const propagates = a.map((bit, place) => graph.or(bit, b[place]!));
  generates[0] = graph.or(generates[0]!, graph.and(propagates[0]!, carryIn));
  for (let span = 1; span < a.length; span *= 2) {
    for (let place = span; place < a.length; place++) {
      if ((place & span) === 0) continue;
      const below = place - (place % span) - 1;
      const passed = graph.and(propagates[place]!, generates[below]!);
      generates[place] = graph.or(generates[place]!, passed);
      propagates[place] = graph.and(propagates[place]!, propagates[below]!);
    }
  }
  const sums = differs.map((bit, place) => graph.xor(bit, generates[place - 1] ?? carryIn));
  return { sums, carries: generates };
}
