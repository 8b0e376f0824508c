import { z } from 'zod';
import { type Condition, holds } from '../sweep/conditions.ts';
import { withDerived } from './derived-metrics.ts';
import { type Failure, failureKinds } from './failure.ts';
import { type Flow, type StepName, stepNames } from '../sweep/flow.ts';
import type { JsonObject } from '../../common/json.ts';
import { metricCatalogue, type Metrics } from './metrics.ts';
import { type PlannedStep, type StepOutput, stepsOf } from './step.ts';

export const pointStatuses = [
  'pending',
  'running',
  'succeeded',
  'failed',
  'pruned',
  'cancelled',
] as const;
export type PointStatus = (typeof pointStatuses)[number];

export const attemptStatuses = ['running', 'succeeded', 'failed', 'cancelled'] as const;
export type AttemptStatus = (typeof attemptStatuses)[number];

export const MISSED_CLOCK = 'missed_clock';

/** What a point with that flag fails. */
export const MEETS_CLOCK: Condition = {
  text: 'slack_ns >= 0',
  path: 'metrics.slack_ns',
  metric: 'slack_ns',
  operator: '>=',
  value: 0,
};

const settings = <Values>() => z.record(z.string(), z.unknown()) as unknown as z.ZodType<Values>;

export const pointSchema = z.object({
  id: z.uuid(),
  status: z.enum(pointStatuses),
  parameters: settings<JsonObject>(),
  workload: settings<JsonObject>(),
  flow: settings<Flow>(),
  period_ns: z.number().nullable().describe('The clock period that power and latency are for'),
  metrics: (z.record(z.string(), z.number()) as z.ZodType<Metrics>).describe(
    'A metric that does not apply is absent',
  ),
  methods: z.record(z.string(), z.string()).describe('How figures were obtained'),
  flags: z.array(z.string()).describe(`${MISSED_CLOCK}: the point is left off fronts`),
  steps: z.array(
    z.object({
      name: z.enum(stepNames),
      status: z.enum(['pending', ...attemptStatuses, 'skipped']),
      cached: z.boolean(),
    }),
  ),
  failure: z
    .object({ step: z.enum(stepNames), kind: z.enum(failureKinds), message: z.string() })
    .optional(),
});
export type Point = z.output<typeof pointSchema>;

/** The latest attempt at a step that still counts. */
export interface StepState {
  status: AttemptStatus;
  cached: boolean;
  output?: StepOutput | null;
  failure?: Failure | null;
}
export type StepStates = Partial<Record<StepName, StepState>>;

type PointSummary = Omit<Point, 'id' | 'parameters' | 'workload' | 'flow'>;

/** What decides a point's next steps. */
export interface PointProgress {
  flow: Flow;
  /** The sweep's constraints. */
  conditions: readonly Condition[];
  states: StepStates;
}

/**
 * Whether each step's turn has come, is still to come, or never will. Constraints on simulated
 * metrics are gates: synthesis waits until they are known to hold, and the point is pruned if not.
 */
function turnsOf({ flow, conditions, states }: PointProgress) {
  const gates = conditions.filter(
    ({ metric }) => metric && metricCatalogue[metric].depth === 'none',
  );
  const turns = new Map<StepName, 'now' | 'later' | 'blocked' | 'pruned'>();
  const output = states.simulate?.output;
  const simulated = output && { metrics: withDerived(output.metrics, flow, null) };
  return stepsOf(flow).map((step) => {
    const isGated = step.name === 'synthesize' && gates.length > 0;
    const awaited = isGated ? [...step.needs, 'simulate' as const] : step.needs;
    const isBlocked = (need: StepName) =>
      states[need]?.status === 'failed' || ['blocked', 'pruned'].includes(turns.get(need)!);
    if (isGated && simulated && !gates.every((gate) => holds(gate, simulated))) {
      turns.set(step.name, 'pruned');
    } else if (awaited.some(isBlocked)) {
      turns.set(step.name, 'blocked');
    } else {
      const isDue = awaited.every((need) => states[need]?.status === 'succeeded');
      turns.set(step.name, isDue ? 'now' : 'later');
    }
    return { step, turn: turns.get(step.name)! };
  });
}

/** The steps that can run now, or are running. */
export function readySteps(point: PointProgress): PlannedStep[] {
  const isOpen = (name: StepName) => (point.states[name]?.status ?? 'running') === 'running';
  return turnsOf(point)
    .filter(({ step, turn }) => turn === 'now' && isOpen(step.name))
    .map(({ step }) => step);
}

/** What a point's steps add up to. A failed step keeps what the others measured. */
export function summarisePoint(point: PointProgress): PointSummary {
  const { states } = point;
  const turns = turnsOf(point);
  const steps = turns.map(({ step: { name }, turn }): Point['steps'][number] => ({
    name,
    status: states[name]?.status ?? (turn === 'now' || turn === 'later' ? 'pending' : 'skipped'),
    cached: states[name]?.cached ?? false,
  }));

  const outputs = steps.flatMap(({ name }) => states[name]?.output ?? []);
  const measured = outputs.reduce<Metrics>((all, output) => ({ ...all, ...output.metrics }), {});
  const period = states.analyze?.output?.data.period_ns;
  const period_ns = typeof period === 'number' ? period : null;

  const status = turns.some(({ turn }) => turn === 'pruned') ? 'pruned' : statusOf(steps);
  const failed = status === 'failed' ? steps.find((step) => step.status === 'failed') : undefined;
  const cause = failed && states[failed.name]?.failure;
  return {
    status,
    period_ns,
    metrics: withDerived(measured, point.flow, period_ns),
    methods: outputs.reduce((all, output) => ({ ...all, ...output.methods }), {}),
    flags: (measured.slack_ns ?? 0) < 0 ? [MISSED_CLOCK] : [],
    steps,
    ...(cause && { failure: { step: failed.name, kind: cause.kind, message: cause.message } }),
  };
}

function statusOf(steps: Point['steps']): PointStatus {
  const has = (status: string) => steps.some((step) => step.status === status);
  if (has('running')) return 'running';
  if (has('pending')) {
    return steps.every((step) => step.cached || step.status === 'pending') ? 'pending' : 'running';
  }
  return has('failed') ? 'failed' : 'succeeded';
}
