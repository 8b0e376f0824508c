import { z } from 'zod';
import { pointSchema } from '../../explore/point/point.ts';
import { pointCheckSchema } from '../../explore/regression/regression.ts';
import { summarySchema, verdicts } from '../../explore/regression/verdict.ts';
import { pageOf } from './resources.ts';

export const scheduleNameSchema = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w.-]{0,63}$/,
    'must be up to 64 letters, digits, dots, dashes or underscores',
  );

export const tolerancesSchema = z
  .record(z.string(), z.union([z.number(), z.string()], 'must be a number or text'))
  .describe('By metric, or `default`: how much worse it may get (0.001, "2%"), or `ignore`');

export const allowFailuresSchema = z
  .boolean()
  .default(false)
  .describe('Take a baseline in which points have failed. They fail no later run');

export const regressionSchema = z
  .object({
    id: z.uuid(),
    schedule: z.string(),
    sweep: z.uuid().nullable(),
    baseline: z.uuid().nullable().describe('The sweep that it was compared with'),
    verdict: z.enum(verdicts),
    problem: z.string().nullable().describe('What went wrong with the run as a whole'),
    summary: summarySchema.nullable(),
    webhook: z.string().nullable().describe('delivered, retrying or failed'),
    created_at: z.iso.datetime(),
    finished_at: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Regression' });
export type Regression = z.output<typeof regressionSchema>;

export const regressionDetailSchema = regressionSchema.extend({
  checks: z.array(pointCheckSchema),
});
export type RegressionDetail = z.output<typeof regressionDetailSchema>;

export const scheduleSchema = z
  .object({
    name: z.string(),
    cron: z.string(),
    time_zone: z.string(),
    paused: z.boolean(),
    tolerances: tolerancesSchema,
    timeout_s: z.int(),
    sweep: z.record(z.string(), z.unknown()),
    frozen: z.array(z.string()).describe('Paths that were copied when its sweep was stored'),
    stored_at: z.iso.datetime().describe('When its sweep was stored'),
    baseline: z.object({ sweep: z.uuid(), accepted_at: z.iso.datetime() }).nullable(),
    next_runs: z.array(z.iso.datetime()).describe('Empty while it is paused'),
    latest: regressionSchema.nullable(),
    created_at: z.iso.datetime(),
  })
  .meta({ id: 'Schedule' });
export type Schedule = z.output<typeof scheduleSchema>;

const figuresSchema = pointSchema.pick({
  id: true,
  status: true,
  metrics: true,
  methods: true,
  flags: true,
});

export const historySchema = pageOf(
  z.object({
    label: pointCheckSchema.shape.label,
    baseline: figuresSchema.nullable().describe('The point in the present baseline'),
    points: z.array(figuresSchema.nullable()).describe('One for each run; null if it had none'),
  }),
)
  .extend({
    runs: z.array(regressionSchema).describe('Oldest first'),
    objectives: z.array(z.string()),
  })
  .meta({ id: 'History' });
export type History = z.output<typeof historySchema>;
