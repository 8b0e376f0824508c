import { beforeAll, describe, expect, it } from 'vitest';
import { families } from '../../designs/registry.ts';
import type { MetricName } from '../../explore/point/metrics.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { figuresUnder } from '../../testing/composed.ts';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { parseNetlist } from '../../flow/formats/netlist.ts';
import { readModules, storedNetlist } from '../../flow/stored-netlist.ts';
import { flattened } from '../../flow/synthesis/composition.ts';
import { placeRoute } from './place-route.ts';

const sweep = parseSweep({
  design: 'systolic',
  parameters: { size: 2, multiplier: 'lmul', weight: 'fp8e4m3', activation: 'fp8e4m3', batch: 4 },
  workload: { samples: 8 },
  flow: { clock_ns: 5 },
});
const point = expandSweep(sweep, families).configurations[0]!;

describe('a design whose blocks repeat', () => {
  const bench = new Workbench(scratchFolder());
  let whole: Awaited<ReturnType<typeof figuresUnder>>;
  let composed: typeof whole;

  beforeAll(async () => {
    whole = await figuresUnder(bench, point, 1e9);
    composed = await figuresUnder(bench, point, 0);
  });

  it('is recorded as composed', () => {
    expect(composed.upstream.analyze!.methods.figures).toBe('composed');
    expect(composed.upstream.analyze!.methods.power).toBe('simulated');
    expect(whole.upstream.analyze!.methods).not.toHaveProperty('figures');
  });

  it.each<[MetricName, number]>([
    ['area_um2', 0.01],
    ['leakage_mw', 0.01],
    ['delay_ns', 0.03],
    ['glitch_power_mw', 0.06],
    ['power_mw', 0.03],
  ])('has the %s of the whole design, to within %d', (metric, tolerance) => {
    const ratio = composed.metrics[metric]! / whole.metrics[metric]!;
    expect(Math.abs(ratio - 1)).toBeLessThan(tolerance);
  });

  it('is not placed if it has too many cells', async () => {
    const large = { ...whole.upstream.synthesize!, metrics: { cells: 150_001 } };
    await expect(bench.run(placeRoute, { synthesize: large }, { depth: 'place' })).rejects.toThrow(
      'more than 150,000 cells',
    );
  });

  it('gives users one netlist with every module, and layout one with every cell', async () => {
    const mapped = composed.upstream.synthesize!;
    const modules = await readModules(storedNetlist(mapped), bench.artifacts);
    expect(bench.text(mapped, 'netlist.v')).toBe(modules.join('\n'));
    const [frame, ...blocks] = modules.map(parseNetlist);
    const names = flattened(frame!, blocks).cells.map(({ name }) => name);
    expect(new Set(names).size).toBe(mapped.metrics.cells);
  });
});
