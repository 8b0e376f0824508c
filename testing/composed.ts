import type { Configuration } from '../explore/sweep/family.ts';
import type { Metrics } from '../explore/point/metrics.ts';
import type { Upstream } from '../workers/steps/step.ts';
import { switching } from '../workers/steps/switching.ts';
import { analyze } from '../workers/steps/analyze.ts';
import { elaborate } from '../workers/steps/elaborate.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import type { Workbench } from './physical.ts';

/** A point's physical steps at depth `synth`, with another rule for which blocks stay apart. */
export async function figuresUnder(
  bench: Workbench,
  point: Configuration,
  leastSparedCells: number,
) {
  const limited: typeof synthesize = {
    ...synthesize,
    inputs: async (...given) => ({ ...(await synthesize.inputs(...given)), leastSparedCells }),
  };
  const upstream: Upstream = { elaborate: await bench.run(elaborate, {}, point.flow, point) };
  upstream.synthesize = await bench.run(limited, upstream, point.flow, point);
  upstream.activity = await bench.run(switching, upstream, point.flow, point);
  upstream.analyze = await bench.run(analyze, upstream, point.flow, point);
  const metrics: Metrics = { ...upstream.synthesize.metrics, ...upstream.analyze.metrics };
  return { upstream, metrics };
}
