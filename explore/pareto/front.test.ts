import { describe, expect, it } from 'vitest';
import { comparableGroups } from './front.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Point } from '../point/point.ts';

function headings(...workloads: JsonObject[]) {
  const flow = { pdk: 'nangate45', depth: 'synth' };
  const points = workloads.map((workload) => ({ status: 'pending', workload, flow }) as Point);
  return comparableGroups(points).map(({ where }) => where.join(' '));
}

describe('groups that compare', () => {
  const mnist = { samples: 10_000, dataset: 'mnist' };
  const wine = { digests: { dataset: 'aa' }, divisor: 1, samples: 178, dataset: 'wine' };

  it('are headed by a name alone where that tells them apart', () => {
    expect(headings(wine, mnist, wine)).toEqual([
      'workload.dataset=wine',
      'workload.dataset=mnist',
    ]);
  });

  it('keep apart each way of finding power, that of the first release too', () => {
    const flow = { pdk: 'nangate45', depth: 'synth' };
    const ways = [
      { glitches: 'counted', clock_tree: 'estimated' },
      { clock_tree: 'estimated' },
      {},
    ];
    const points = [...ways, ...ways].map(
      (way) =>
        ({
          status: 'succeeded',
          workload: {},
          flow,
          methods: { power: 'simulated', ...way },
        }) as Point,
    );
    expect(
      comparableGroups(points).map(({ where, points }) => [where.join(' '), points.length]),
    ).toEqual([
      ['methods.glitches=counted methods.clock_tree=estimated', 2],
      ['methods.glitches=null methods.clock_tree=estimated', 2],
      ['methods.glitches=null methods.clock_tree=null', 2],
    ]);
  });

  it('keep apart what one name stood for at different times, or with other settings', () => {
    const replaced = { ...wine, digests: { dataset: 'bb' } };
    expect(headings(wine, replaced, mnist, { ...mnist, samples: 5 })).toEqual([
      'workload.dataset=wine workload.digests={"dataset":"aa"}',
      'workload.dataset=wine workload.digests={"dataset":"bb"}',
      'workload.dataset=mnist workload.samples=10000',
      'workload.dataset=mnist workload.samples=5',
    ]);
  });
});
