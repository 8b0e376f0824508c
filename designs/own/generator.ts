import { StepFailure } from '../../explore/point/failure.ts';
import { quote } from '../../common/input-error.ts';
import { isRecord, type JsonObject } from '../../common/json.ts';
import type { Metrics } from '../../explore/point/metrics.ts';
import { RtlError, type Simulator, WordSimulator } from '../../rtl/index.ts';
import type { Generator } from '../family.ts';
import { sampleRun } from '../sample-run.ts';
import type { Design } from './define.ts';

/** A user's design as the steps run it. JavaScript has no types, so what it returns is checked. */
export function generatorOf(design: Design): Generator {
  const { workload } = design;
  function run(chip: Simulator, parameters: JsonObject, { digests, ...settings }: JsonObject) {
    try {
      return workload?.run(chip, parameters, settings);
    } catch (error) {
      const advice = error instanceof TypeError && adviceOn(error.message);
      if (!advice) throw error;
      throw new RtlError(`${error.message}: ${advice}`, { cause: error });
    }
  }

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

function adviceOn(message: string): string | undefined {
  if (message.includes('BigInt')) return 'peek gives a bigint, so write Number(chip.peek(…))';
  if (/^chip\.\w+ is not a function/.test(message)) return 'a chip has poke, peek and step';
  return undefined;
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
