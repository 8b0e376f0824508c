import { beforeAll, describe, expect, it } from 'vitest';
import { families } from '../../designs/registry.ts';
import type { MetricName } from '../../explore/point/metrics.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { figuresUnder } from '../../testing/composed.ts';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { placeRoute } from './place-route.ts';

const sweep = parseSweep({
  design: 'systolic',
  parameters: { size: 2, multiplier: 'lmul', weight: 'fp8e4m3', activation: 'fp8e4m3', batch: 4 },
  workload: { samples: 8 },
  flow: { clock_ns: 5 },
});
const point = expandSweep(sweep, families).configurations[0]!;

describe('a design above the limit of cells', () => {
  const bench = new Workbench(scratchFolder());
  let whole: Awaited<ReturnType<typeof figuresUnder>>;
  let composed: typeof whole;

  beforeAll(async () => {
    whole = await figuresUnder(bench, point, 1e6);
    composed = await figuresUnder(bench, point, whole.metrics.cells! / 2);
  });

  it('is recorded as composed', () => {
    expect(composed.upstream.synthesize!.methods.figures).toBe('composed');
    expect(composed.upstream.analyze!.methods.power).toBe('simulated');
    expect(whole.upstream.synthesize!.methods).not.toHaveProperty('figures');
  });

  it.each<[MetricName, number]>([
    ['area_um2', 0.01],
    ['leakage_mw', 0.01],
    ['delay_ns', 0.05],
    ['power_mw', 0.03],
  ])('has the %s of the whole design, to within %d', (metric, tolerance) => {
    const ratio = composed.metrics[metric]! / whole.metrics[metric]!;
    expect(Math.abs(ratio - 1)).toBeLessThan(tolerance);
  });

  it('is not placed if it has no block to repeat either', async () => {
    const large = { ...whole.upstream.synthesize!, metrics: { cells: 150_001 } };
    await expect(bench.run(placeRoute, { synthesize: large }, { depth: 'place' })).rejects.toThrow(
      'more than 150,000 cells',
    );
  });

  it('is not placed', async () => {
    await expect(
      bench.run(placeRoute, composed.upstream, { depth: 'place' }),
    ).rejects.toMatchObject({
      failure: { kind: 'invalid' },
      message: expect.stringContaining('cannot be placed or routed: use depth synth') as string,
    });
  });
});
