import { beforeAll, describe, expect, it } from 'vitest';
import { flowSchema } from '../../explore/sweep/flow.ts';
import type { JsonObject } from '../../common/json.ts';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import type { Upstream } from './step.ts';
import { switching } from './switching.ts';
import { analyze } from './analyze.ts';
import { elaborate } from './elaborate.ts';
import { synthesize } from './synthesize.ts';

describe('the activity of a pipelined fp8 multiplier', () => {
  const bench = new Workbench(scratchFolder());
  const upstream: Upstream = {};
  const unit = (workload: JsonObject = {}) => ({
    design: 'float-unit',
    parameters: {
      operation: 'multiplier',
      format: 'fp8e4m3',
      pipelined: true,
      fast: false,
      subnormals: 'flush',
      stage: 'all',
    },
    workload: { samples: 2000, seed: 1, distribution: 'normal', ...workload },
  });

  beforeAll(async () => {
    upstream.elaborate = await bench.run(elaborate, {}, {}, unit());
    upstream.synthesize = await bench.run(synthesize, upstream);
  });

  it('draws less power on zeros than on random operands, with every net annotated', async () => {
    const powerOn = async (distribution: string) => {
      const counted = await bench.run(switching, upstream, {}, unit({ distribution }));
      expect(counted.data).toMatchObject({ sample: '2000 of 2000 operand pairs' });
      const { metrics, methods } = await bench.run(analyze, { ...upstream, activity: counted });
      expect(methods.power).toBe('simulated');
      expect(metrics.annotated_nets).toBe(1);
      return metrics.power_mw!;
    };
    expect(await powerOn('zeros')).toBeLessThan(0.7 * (await powerOn('normal')));
  });

  it('is counted once for all clocks', async () => {
    const keyAt = (clock_ns: number) =>
      switching.inputs({ ...unit(), flow: flowSchema.parse({ clock_ns }) }, upstream);
    expect(await keyAt(1)).toEqual(await keyAt(2));
  });

  it('is a mismatch if one gate of the netlist is wrong', async () => {
    const netlist = bench.text(upstream.synthesize!, 'netlist.v');
    const artifacts = {
      'netlist.v': await bench.artifacts.put(netlist.replace(' NAND2_X1 ', ' NOR2_X1 ')),
    };
    const corrupted = { ...upstream, synthesize: { ...upstream.synthesize!, artifacts } };
    await expect(bench.run(switching, corrupted, {}, unit())).rejects.toMatchObject({
      failure: { kind: 'mismatch' },
      message: expect.stringMatching(
        /^The netlist gives 0x\w+ on result where the RTL gives 0x\w+, in cycle \d+ of lane \d+$/,
      ) as string,
    });
  });
});
