import type { Random } from '../../common/random.ts';
import type { Genome } from './problem.ts';
import type { Order, Scale } from './scale.ts';

/** Distribution indices: the larger, the closer a child stays to its parents. */
const CROSSOVER_INDEX = 10;
const MUTATION_INDEX = 10;

/** Each gene from either parent; an ordered one is spread by simulated binary crossover. */
export function crossed(mother: Genome, father: Genome, scales: Scale[], random: Random): Genome {
  return scales.map(({ order }, at) => {
    const [near, far] = random() < 0.5 ? [mother[at]!, father[at]!] : [father[at]!, mother[at]!];
    if (!order) return near;
    const draw = random();
    const spread = (draw < 0.5 ? 2 * draw : 0.5 / (1 - draw)) ** (1 / (CROSSOVER_INDEX + 1));
    const gap = order.ranks[near]! - order.ranks[far]!;
    return moved(near, Math.round(((spread - 1) * gap) / 2), order);
  });
}

/** Changes each gene with probability `rate`: to any other category, or by polynomial mutation. */
export function mutated(genome: Genome, rate: number, scales: Scale[], random: Random): Genome {
  return scales.map(({ size, order }, at) => {
    const index = genome[at]!;
    if (random() >= rate) return index;
    if (!order) return (index + 1 + Math.floor(random() * (size - 1))) % size;
    const steps = Math.ceil((size - 1) * (1 - random() ** (1 / (MUTATION_INDEX + 1))));
    return moved(index, random() < 0.5 ? steps : -steps, order);
  });
}

/** The mutation rate at which one gene changes, on average. */
export function rateOfOneGene(scales: Scale[]): number {
  return 1 / Math.max(2, scales.filter(({ size }) => size > 1).length);
}

function moved(index: number, steps: number, { ascending, ranks }: Order): number {
  return ascending[Math.max(0, Math.min(ascending.length - 1, ranks[index]! + steps))]!;
}
