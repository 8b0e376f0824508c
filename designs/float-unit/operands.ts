import { seededRandom, type Random } from '../../common/random.ts';
import { encode, type FloatFormat } from '../float/formats.ts';
import type { OperandPairs } from './bench.ts';
import type { UnitWorkload } from './schema.ts';

const distributions: Record<UnitWorkload['distribution'], (random: Random) => number> = {
  // The Box-Muller transform.
  normal: (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()),
  uniform: (random) => 2 * random() - 1,
  zeros: () => 0,
};

/** More samples add pairs, and leave the first ones as they were. */
export function drawOperands(format: FloatFormat, workload: UnitWorkload): OperandPairs {
  const random = seededRandom(workload.seed);
  const draw = () => encode(format, distributions[workload.distribution](random));
  const a = new Uint32Array(workload.samples);
  const b = new Uint32Array(workload.samples);
  for (let sample = 0; sample < workload.samples; sample++) {
    a[sample] = draw();
    b[sample] = draw();
  }
  return { a, b };
}

/** Every value with every value: `a` changes slowly and `b` quickly. */
export function allPairs(values: readonly number[]): OperandPairs {
  const length = values.length ** 2;
  return {
    a: Uint32Array.from({ length }, (_, pair) => values[Math.floor(pair / values.length)]!),
    b: Uint32Array.from({ length }, (_, pair) => values[pair % values.length]!),
  };
}
