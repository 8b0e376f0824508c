import { describe, expect, it } from 'vitest';
import { families } from '../../designs/registry.ts';
import { systolic } from '../../designs/systolic/family.ts';
import { Combinations } from '../sweep/combinations.ts';
import { parseObjectives } from '../sweep/goals.ts';
import { expandSweep } from '../sweep/space.ts';
import { parseSweep } from '../sweep/sweep.ts';
import { openingPoints, pointsWanted, type SearchHistory } from './steering.ts';

const expand = (file: object) => expandSweep(parseSweep({ design: 'systolic', ...file }), families);
const huge = { size: { from: 2, to: 64 }, batch: { from: 1, to: 4000 } };

describe('a search in a sweep file', () => {
  it('draws its budget of allowed points, the same for a seed', () => {
    const draw = (seed: number) =>
      expand({
        parameters: { ...huge, dataflow: ['ws', 'os'], pipeline: 'full' },
        constraints: ['size <= 8'],
        search: { strategy: 'random', budget: 30, seed },
      }).configurations.map(({ parameters }) => parameters);
    const points = draw(1);
    expect(new Set(points.map((point) => JSON.stringify(point))).size).toBe(30);
    // The family refuses `os` with a full pipeline.
    expect(points.filter(({ size, dataflow }) => Number(size) > 8 || dataflow === 'os')).toEqual(
      [],
    );
    expect(draw(1)).toEqual(points);
    expect(draw(2)).not.toEqual(points);
  });

  it.each([
    [{ search: { strategy: 'nsga2' } }, 'search.budget: must say how many points'],
    [{ search: { budget: 5 } }, 'search.budget: needs the strategy'],
    [{ parameters: huge }, '`search` can choose among them'],
    [
      { flow: { pdk: ['nangate45', 'asap7'] }, search: { strategy: 'surrogate', budget: 5 } },
      'flow.pdk: must have one value',
    ],
    [
      { parameters: huge, constraints: ['size > 64'], search: { strategy: 'random', budget: 5 } },
      'leave the search no point',
    ],
    [{ flow: { depth: 'place', promote: 'route' } }, 'flow.promote: starts from the front'],
  ])('refuses %j', (file, message) => expect(() => expand(file)).toThrow(message));
});

it('finds the genome of a stored point whose formats int8 has overridden', () => {
  const parameters = { multiplier: ['ieee', 'int8'], weight: ['bf16', 'fp16'], size: [2, 4] };
  const combinations = new Combinations(parseSweep({ design: 'systolic', parameters }), systolic);
  for (const genome of combinations.genomes()) {
    const point = combinations.at(genome)!;
    expect(combinations.at(combinations.genomeLike(point))).toEqual(point);
  }
});

it.each([
  ['opens with two', { chosen: 0, open: 0, queued: 0 }, 2],
  ['waits while points queue', { chosen: 6, open: 6, queued: 2 }, 0],
  ['grows by half while none do', { chosen: 10, open: 10, queued: 0 }, 5],
  ['has at most a quarter of its budget in flight', { chosen: 24, open: 24, queued: 0 }, 1],
  ['ends at its budget', { chosen: 99, open: 0, queued: 0 }, 1],
])('%s', (_name, load, wanted) => {
  expect(pointsWanted({ strategy: 'nsga2', budget: 100, seed: 1 }, load)).toBe(wanted);
});

it('opens with stored points of the front, but none that misses its clock', () => {
  const figures = [
    { accuracy: 0.9, area_um2: 10, slack_ns: 0 },
    { accuracy: 0.8, area_um2: 20, slack_ns: 1 },
    { accuracy: 0.99, area_um2: 5, slack_ns: -0.1 },
    { accuracy: 0.95, area_um2: 30, slack_ns: 1 },
    { accuracy: 0.97, area_um2: 40, slack_ns: 1 },
  ];
  const history: SearchHistory = {
    search: { strategy: 'nsga2', budget: 4, seed: 1 },
    dimensions: [[0, 1, 2, 3, 4]],
    identify: String,
    objectives: parseObjectives(['accuracy', 'area_um2']),
    constraints: [],
    pending: [],
    trials: [],
    priors: figures.map((metrics, index) => ({ genome: [index], identity: `${index}`, metrics })),
  };
  expect(openingPoints(history)).toEqual({ genomes: [[4], [0]], leftOut: 1 });
});
