import { once } from 'node:events';
import type { StepName } from '../explore/sweep/flow.ts';
import type { JsonObject } from '../common/json.ts';
import type { StepOutput } from '../explore/point/step.ts';
import type { Step, StepContext } from '../workers/steps/step.ts';

interface Call {
  step: StepName;
  /** The point's `size`, which is all that tells these points apart. */
  size: number;
  context: StepContext;
}

type Script = (
  call: Call,
) => Partial<StepOutput> | undefined | Promise<Partial<StepOutput> | undefined>;

/**
 * Steps that a test directs, to show how the cluster schedules, caches and retries when a step
 * fails or hangs on cue. They serve `systolic` sweeps over `size`, and their keys depend on what the
 * real steps' do.
 */
export class ScriptedSteps {
  calls: Call[] = [];
  /** Runs before each step answers: it may wait, throw, or replace parts of the output. */
  script: Script = () => undefined;
  /** Part of every key, as the code of real steps is. */
  version = 1;

  readonly steps: Step[] = [
    this.#step('elaborate', () => ({})),
    this.#step('simulate', (size) => ({
      metrics: { error: 1 / size, cycles: 6000 / size, accuracy: 0.9 + size / 1000 },
    })),
    this.#step('synthesize', (size) => ({ metrics: { area_um2: 100 * size } })),
    this.#step('place_route', (size) => ({ metrics: { die_area_um2: 200 * size } })),
    this.#step('activity', () => ({})),
    this.#step('analyze', (size, clock) => ({
      metrics: { delay_ns: 2, power_mw: size, ...(clock && { slack_ns: clock - 2 }) },
      methods: { power: 'default' },
      data: { period_ns: clock ?? 2 },
    })),
  ];

  count(step: StepName, size?: number): number {
    return this.calls.filter((call) => call.step === step && (size ?? call.size) === call.size)
      .length;
  }

  reset(): void {
    this.calls = [];
    this.script = () => undefined;
  }

  #step(name: StepName, answer: (size: number, clock?: number) => Partial<StepOutput>): Step {
    return {
      name,
      source: null,
      inputs: ({ parameters, workload, flow }) => ({
        version: this.version,
        parameters,
        workload: name === 'simulate' ? workload : null,
        depth: ['activity', 'analyze'].includes(name) ? flow.depth : undefined,
        clock: name === 'analyze' ? flow.clock_ns : undefined,
      }),
      run: async ({ parameters, clock }, context) => {
        const call = { step: name, size: (parameters as JsonObject).size as number, context };
        this.calls.push(call);
        const scripted = await this.script(call);
        const empty = { metrics: {}, methods: {}, artifacts: {}, data: {} };
        return { ...empty, ...answer(call.size, clock as number | undefined), ...scripted };
      },
    };
  }
}

/** Hangs as a tool would, until the step is stopped. */
export async function untilAborted({ signal }: StepContext): Promise<never> {
  if (!signal.aborted) await once(signal, 'abort');
  throw signal.reason;
}

let unusedBatch = 1;

/** A sweep over `size` that shares no cached step with any other that this makes. */
export function sweepOfSizes(size: number[], rest: object = {}) {
  return { design: 'systolic', parameters: { size, batch: ++unusedBatch }, ...rest };
}
