import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { type Landscape, observe, searchOf } from '../../testing/search.ts';
import { hypervolume } from '../pareto/hypervolume.ts';
import { GaussianProcess } from './surrogate/gaussian-process.ts';
import { OpenRegion } from './surrogate/improvement.ts';
import { Kernel } from './surrogate/kernel.ts';
import { type Genome, isFeasible, type Readings, searchStrategies } from './problem.ts';
import { propose } from './propose.ts';
import { bestFirst } from './ranking.ts';
import { scaleOf } from './scale.ts';
import { warpFor } from './surrogate/warp.ts';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const identify = (genome: Genome) => genome.join();
const start = { seed: 1, budget: 100, observations: [], pending: [] };

/** 9,600 points. The first index trades the costs; any other but 3, 1, 4, 2 raises both. */
const valley: Landscape = {
  dimensions: [upTo(8), upTo(10), ['a', 'b', 'c', 'd'], [1, 2, 4, 8, 16, 32], upTo(5).map(String)],
  identify,
  measure([trade = 0, first = 0, kind, second = 0, style]) {
    const waste = Math.abs(first - 3) / 6 + Math.abs(second - 4) / 4;
    const factor = (1 + waste) * (kind === 1 ? 1 : 1.5) * (style === 2 ? 1 : 1.3);
    return { costs: [(1 + trade) * factor, (8 - trade) * factor], margins: [] };
  },
};
const valleyFront = upTo(8).map((trade) => `${trade},3,1,4,2`);

/** The valley, where a cheap constraint prunes trades under 5, and the kind `d` fails. */
const fencedValley: Landscape = {
  ...valley,
  measure(genome) {
    const margin = genome[0]! - 5;
    if (genome[2] === 3) return { costs: [undefined, undefined], margins: [undefined] };
    return {
      costs: margin < 0 ? [undefined, undefined] : valley.measure(genome).costs,
      margins: [margin],
    };
  },
};

describe.each(searchStrategies)('%s', (strategy) => {
  it('tries each allowed configuration once and then ends, whatever is measured', () => {
    const reading = fc.constantFrom(undefined, NaN, Infinity, 0, 1, 1, -2, 1e-300, 1e300);
    const cell = fc.record({
      identity: fc.option(fc.nat(30).map(String), { nil: undefined }),
      costs: fc.tuple(reading, fc.integer()),
      margins: fc.tuple(reading),
    });
    const cells = fc.array(cell, { minLength: 24, maxLength: 24 });
    const property = fc.property(cells, fc.integer({ min: 1, max: 9 }), (table, inFlight) => {
      const cellOf = ([a, b, , c]: Genome) => table[a! + 4 * b! + 12 * c!]!;
      const landscape: Landscape = {
        dimensions: [[8, -1, 2, 0], ['x', 7, [1]], ['only'], [false, true]],
        identify: (genome) => cellOf(genome).identity,
        measure: (genome) => ({ costs: cellOf(genome).costs, margins: cellOf(genome).margins }),
      };
      const tried = [...searchOf(landscape, { strategy, seed: 1, budget: 40, inFlight })];
      const allowed = new Set(table.flatMap(({ identity }) => identity ?? []));
      expect(tried.map(({ identity }) => identity).sort()).toEqual([...allowed].sort());
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  });

  it('follows its seed and state alone', () => {
    const observations = propose({ ...start, ...valley, strategy: 'random', count: 20 }).map(
      (genome) => observe(valley, genome),
    );
    const state = { ...start, ...valley, strategy, count: 5 };
    for (const known of [[], observations]) {
      const batch = propose({ ...state, observations: known });
      expect(propose({ ...state, observations: structuredClone(known) })).toEqual(batch);
      expect(propose({ ...state, observations: known, seed: 2 })).not.toEqual(batch);
    }
  });

  it('fills a large batch in a space of 10³⁰ points, looking at few', () => {
    const vast: Landscape = {
      dimensions: [upTo(100_000), ...upTo(25).map(() => upTo(10))],
      identify: vi.fn((genome: Genome) => (genome[1]! % 2 ? undefined : genome.join())),
      measure: ([a = 0, b = 0]) => ({ costs: [a + b, b - a], margins: [] }),
    };
    const observations = propose({ ...start, ...vast, strategy: 'random', count: 30 }).map(
      (genome) => observe(vast, genome),
    );
    vi.mocked(vast.identify).mockClear();
    const batch = propose({ ...start, ...vast, strategy, observations, count: 100 });
    expect(new Set(batch.map(identify)).size).toBe(100);
    expect(batch.filter((genome) => genome[1]! % 2)).toEqual([]);
    expect(vi.mocked(vast.identify).mock.calls.length).toBeLessThan(3000);
  });

  it('takes a space without dimensions for one point', () => {
    const state = { ...start, strategy, dimensions: [], identify, count: 3 };
    expect(propose(state)).toEqual([[]]);
    expect(propose({ ...state, pending: [[]] })).toEqual([]);
  });
});

describe('random', () => {
  it('gives one sequence however it is cut into batches', () => {
    const plan = { strategy: 'random', seed: 7, budget: 600 } as const;
    const whole = propose({ ...start, ...valley, ...plan, count: 600 });
    const pending: Genome[] = [];
    while (pending.length < 600) {
      pending.push(...propose({ ...start, ...valley, ...plan, pending, count: 75 }));
    }
    expect(pending).toEqual(whole);
  });

  it('finds the one allowed point of 50,000, and gives up on a vast space with none', () => {
    const state = { ...start, strategy: 'random', count: 2 } as const;
    const needle = ([a, b]: Genome) => (a === 123 && b === 45 ? 'needle' : undefined);
    const dimensions = [upTo(500), upTo(100)];
    expect(propose({ ...state, dimensions, identify: needle })).toEqual([[123, 45]]);
    const vast = [upTo(1000), upTo(1000), upTo(1000)];
    expect(propose({ ...state, dimensions: vast, identify: () => undefined })).toEqual([]);
  });
});

describe.each([
  { strategy: 'nsga2', budget: 400 },
  { strategy: 'surrogate', budget: 60 },
] as const)('$strategy, with $budget of 9,600 points', (plan) => {
  it('finds the whole front', () => {
    const tried = [...searchOf(valley, { ...plan, seed: 1, inFlight: 4 })];
    expect(tried.map(({ identity }) => identity)).toEqual(expect.arrayContaining(valleyFront));
  });

  it('finds the feasible front, and learns to avoid pruned and failing points', () => {
    const tried = [...searchOf(fencedValley, { ...plan, seed: 1, inFlight: 2 })];
    const feasible = tried.filter(isFeasible).map(({ identity }) => identity);
    expect(feasible).toEqual(expect.arrayContaining(valleyFront.slice(5)));
    // Of uniform draws, 28% would be feasible.
    expect(feasible.length / tried.length).toBeGreaterThan(0.5);
  });
});

describe('surrogate', () => {
  const line: Landscape = {
    dimensions: [upTo(101)],
    identify,
    measure: ([x = 0]) => ({ costs: [Math.exp(x / 50), Math.exp(-x / 50)], margins: [] }),
  };
  const state = { ...start, ...line, strategy: 'surrogate' } as const;

  it('spreads points over the gaps in the front, counting those in flight', () => {
    const observations = [0, 5, 10, 50, 90, 95, 100].map((x) => observe(line, [x]));
    const [first, second] = propose({ ...state, observations, count: 2 }).map(([x]) => x!);
    expect([first!, second!].sort().map((x) => Math.round(x / 10))).toEqual([3, 7]);
    const [next] = propose({ ...state, observations, pending: [[30]], count: 1 });
    expect(Math.round(next![0]! / 10)).toBe(7);
  });

  it('heads for feasibility while no point has it', () => {
    const fenced: Landscape = {
      ...line,
      measure: ([x = 0]) => ({ costs: [undefined], margins: [x - 90] }),
    };
    const observations = [0, 15, 30, 45, 60].map((x) => observe(fenced, [x]));
    expect(propose({ ...state, observations, count: 1 })[0]![0]).toBeGreaterThanOrEqual(90);
  });

  it('trusts points that meet a constraint exactly', () => {
    const capped: Landscape = {
      ...line,
      measure: (genome) => ({ ...line.measure(genome), margins: [genome[0]! > 70 ? -3 : 0] }),
    };
    const observations = [0, 20, 40, 60, 65, 75, 85, 100].map((x) => observe(capped, [x]));
    const batch = propose({ ...state, observations, count: 3 });
    expect(batch.map(([x]) => Math.round(x! / 10)).sort()).toEqual([1, 3, 5]);
  });

  it('starts from thousands of stored results', () => {
    const stored = propose({ ...start, ...valley, strategy: 'random', count: 3000 })
      .filter((genome) => !valleyFront.includes(identify(genome)))
      .map((genome) => observe(valley, genome));
    const batch = propose({ ...state, ...valley, observations: stored, count: 4 });
    expect(valleyFront).toEqual(expect.arrayContaining(batch.map(identify)));
  });
});

describe('constrained domination', () => {
  it('orders by rank, then crowding, then violation, and puts failures last', () => {
    const points: Record<string, [costs: Readings, margins: Readings]> = {
      failed: [
        [undefined, 0],
        [1, 1],
      ],
      far: [
        [0, 0],
        [-100, -0.1],
      ],
      near: [
        [undefined, undefined],
        [-50, undefined],
      ],
      dominated: [
        [6, 6],
        [0, 0],
      ],
      crowded: [
        [1, 9],
        [1, 1],
      ],
      lonely: [
        [2, 5],
        [1, 1],
      ],
      left: [
        [0, 10],
        [1, 1],
      ],
      right: [
        [10, 0],
        [1, 1],
      ],
    };
    const ranked = bestFirst(
      Object.entries(points).map(([identity, [costs, margins]]) => ({
        identity,
        genome: [],
        costs,
        margins,
      })),
    );
    expect(ranked.map(({ identity }) => identity).join(' ')).toBe(
      'left right lonely crowded dominated near far failed',
    );
  });
});

describe('the models', () => {
  it('learn which dimensions matter, and predict unseen points', () => {
    const kernel = new Kernel([upTo(30), ['a', 'b'], upTo(7).map(String)].map(scaleOf));
    const truth = ([x = 0, kind = 0]: Genome) => Math.sin(x / 5) + kind;
    const samples = upTo(30)
      .map((x) => [x, x % 2, x % 7])
      .map((genome) => ({ site: kernel.siteOf(genome), value: truth(genome) }));
    const process = new GaussianProcess(kernel, samples, 30);
    for (const genome of upTo(26).map((x) => [x + 2, (x + 1) % 2, (3 * x) % 7])) {
      const { mean, deviation } = process.predict(kernel.siteOf(genome));
      expect(Math.abs(mean - truth(genome))).toBeLessThan(Math.min(0.05, 3 * deviation));
    }
  });

  it('expect of a certain point the hypervolume that it adds', () => {
    const rows = (width: number) =>
      fc.array(fc.array(fc.nat(11), { minLength: width, maxLength: width }), { minLength: 1 });
    const property = fc.property(fc.integer({ min: 1, max: 4 }).chain(rows), (all) => {
      const [point, ...known] = all as [number[], ...number[][]];
      const reference = point.map(() => 10);
      const region = new OpenRegion(
        reference,
        point.map(() => 0),
      );
      for (const row of known) region.close(row);
      expect(region.expectedGain(point.map((mean) => ({ mean, deviation: 1e-9 })))).toBeCloseTo(
        hypervolume(all, reference) - hypervolume(known, reference),
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('see any finite figures in their order, and finite', () => {
    const figures = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
    const property = fc.property(figures, (values) => {
      const warped = [...values, 0].sort((a, b) => a - b).map(warpFor(values));
      expect(warped.every(Number.isFinite)).toBe(true);
      expect(warped).toEqual(warped.toSorted((a, b) => a - b));
    });
    fc.assert(property, { seed: 1 });
  });
});
