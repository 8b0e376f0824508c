import { StepFailure } from '../../explore/point/failure.ts';
import { quote } from '../../common/input-error.ts';
import { isRecord, type JsonObject } from '../../common/json.ts';
import type { Metrics } from '../../explore/point/metrics.ts';
import { type Simulator, WordSimulator } from '../../rtl/index.ts';
import type { Generator } from '../family.ts';
import { sampleRun } from '../sample-run.ts';
import type { Design } from './define.ts';

/** A user's design as the steps run it. JavaScript has no types, so what it returns is checked. */
export function generatorOf(design: Design): Generator {
  const { workload } = design;
  const run = (chip: Simulator, parameters: JsonObject, { digests, ...settings }: JsonObject) =>
    workload?.run(chip, parameters, settings);

  return {
    elaborate(parameters) {
      const top = design.generate(parameters);
      if (isRecord(top) && 'nodes' in top) return top;
      throw new StepFailure('invalid', 'generate must return what defineModule returns');
    },

    simulate(top, parameters, settings) {
      if (!workload) return { metrics: {} };
      const chip = new WordSimulator(top);
      chip.reset();
      const metrics = checkedMetrics(run(chip, parameters, settings), workload.metrics ?? []);
      if (chip.cycles === 0) {
        throw new StepFailure(
          'invalid',
          'The workload took no cycle: call chip.step() for each input, also without registers',
        );
      }
      return { metrics: { ...metrics, cycles: chip.cycles } };
    },

    hasSample: () => workload !== undefined,
    sample: (probe, parameters, settings) =>
      sampleRun(probe, () => run(probe.simulator, parameters, settings)),
  };
}

function checkedMetrics(reported: unknown = {}, declared: readonly string[]): Metrics {
  if (!isRecord(reported) || reported instanceof Promise) {
    throw new StepFailure('invalid', 'workload.run must return its metrics, and not be async');
  }
  const entries = Object.entries(reported).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!declared.includes(name)) {
      throw new StepFailure('invalid', `workload.run gave ${name}, which workload.metrics lacks`);
    }
    if (!Number.isFinite(value)) {
      const found = typeof value === 'bigint' ? `${value}n` : quote(value);
      throw new StepFailure('invalid', `The workload's ${name} is ${found}, not a finite number`);
    }
  }
  return Object.fromEntries(entries);
}
