// How the flow scales: `flat` sets block-wise mapping against a flat one, and `large` times each
// step of an array of the given size, from a cold cache.
import { families } from '../designs/registry.ts';
import type { JsonObject } from '../common/json.ts';
import { expandSweep } from '../explore/sweep/space.ts';
import { stepsOf } from '../explore/point/step.ts';
import { parseSweep } from '../explore/sweep/sweep.ts';
import type { Workbench } from '../testing/physical.ts';
import type { Upstream } from '../workers/steps/step.ts';
import { elaborate } from '../workers/steps/elaborate.ts';
import { steps } from '../workers/steps/index.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { withWorkbench } from './workbench.ts';

function arrays(parameters: JsonObject) {
  return expandSweep(parseSweep({ design: 'systolic', parameters }), families).configurations;
}

async function flat(bench: Workbench): Promise<void> {
  const small = arrays({ size: 4, multiplier: ['ieee', 'lmul'], weight: ['fp8e4m3', 'bf16'] });
  for (const point of small) {
    const design = await bench.run(elaborate, {}, {}, point);
    const areaOf = async (verilog: string) => {
      const source = await bench.elaborated(verilog, design.data.top as string);
      return (await bench.run(synthesize, { elaborate: source })).metrics.area_um2!;
    };
    const verilog = bench.text(design, 'design.v');
    const blocks = await areaOf(verilog);
    const whole = await areaOf(verilog.replaceAll('(* keep_hierarchy *)', ''));
    const { multiplier, weight } = point.parameters;
    const difference = `${(100 * (blocks / whole - 1)).toFixed(2)}%`;
    console.log(JSON.stringify({ multiplier, weight, blocks, flat: whole, difference }));
  }
}

async function large(bench: Workbench): Promise<void> {
  const point = arrays({ size: Number(process.argv[3] ?? 32) })[0]!;
  const upstream: Upstream = {};
  for (const { name } of stepsOf(point.flow).filter((step) => step.name !== 'simulate')) {
    const start = performance.now();
    const step = steps.find((candidate) => candidate.name === name)!;
    upstream[name] = await bench.run(step, upstream, point.flow, point);
    const seconds = Math.round((performance.now() - start) / 100) / 10;
    console.log(JSON.stringify({ step: name, seconds, ...upstream[name].metrics }));
  }
}

const measure = new Map(Object.entries({ flat, large })).get(process.argv[2] ?? '');
if (!measure) throw new Error('Usage: tsx bench/physical.ts flat | large [SIZE]');
void withWorkbench(measure);
