import type { Flow, StepName } from '../sweep/flow.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Methods, Metrics } from './metrics.ts';
import type { Recording } from './recording.ts';

export interface StepOutput {
  metrics: Metrics;
  methods: Methods;
  /** Digests of stored files, by file name. */
  artifacts: Record<string, string>;
  /** Small facts for later steps. `analyze` gives the `period_ns` that power was found at. */
  data: JsonObject;
  /** How it ran (tool version, native or container). Equal keys may differ in this. */
  runtime?: Record<string, string>;
  /** What it ran, added by the worker. Equal keys may differ in this too. */
  recording?: Recording;
}

export interface Limits {
  timeout_s: number;
  memory_mb: number;
}

/** Steps wait in three task queues, so that a quick one never waits behind a slow one. */
export const stepQueues = ['light', 'simulation', 'eda'] as const;
export type StepQueue = (typeof stepQueues)[number];

export const stepTraits: Record<StepName, { queue: StepQueue; limits: Limits }> = {
  elaborate: { queue: 'light', limits: { timeout_s: 600, memory_mb: 4096 } },
  simulate: { queue: 'simulation', limits: { timeout_s: 3600, memory_mb: 4096 } },
  synthesize: { queue: 'eda', limits: { timeout_s: 3600, memory_mb: 8192 } },
  place_route: { queue: 'eda', limits: { timeout_s: 4 * 3600, memory_mb: 8192 } },
  activity: { queue: 'simulation', limits: { timeout_s: 3600, memory_mb: 4096 } },
  analyze: { queue: 'eda', limits: { timeout_s: 3600, memory_mb: 8192 } },
};

export interface PlannedStep {
  name: StepName;
  /** The steps whose outputs it reads. */
  needs: StepName[];
}

/** The way of a point: its steps, each after those it needs. */
export function stepsOf(flow: Flow): PlannedStep[] {
  const steps: PlannedStep[] = [
    { name: 'elaborate', needs: [] },
    { name: 'simulate', needs: ['elaborate'] },
  ];
  if (flow.depth === 'none') return steps;
  steps.push({ name: 'synthesize', needs: ['elaborate'] });
  if (flow.depth !== 'synth') steps.push({ name: 'place_route', needs: ['synthesize'] });
  const netlist = steps.at(-1)!.name;
  return [
    ...steps,
    { name: 'activity', needs: ['elaborate', netlist] },
    { name: 'analyze', needs: [netlist, 'activity'] },
  ];
}

/** A sweep, from when it is set running until it ends. A rerun begins the next run. */
export interface SweepRun {
  sweepId: string;
  run: number;
}
