import { z } from 'zod';
import { failureKinds } from '../../explore/point/failure.ts';
import { stepNames } from '../../explore/sweep/flow.ts';
import { attemptStatuses, pointSchema, pointStatuses } from '../../explore/point/point.ts';
import { verdicts } from '../../explore/regression/verdict.ts';
import { sweepStatuses } from '../../explore/sweep/sweep.ts';

const count = z.int().nonnegative();
const anyObject = z.record(z.string(), z.unknown());

export const pageOf = <Item extends z.ZodType>(item: Item) =>
  z.object({
    items: z.array(item),
    next: z.string().nullable().describe('Pass back as ?cursor= for the next page'),
  });
export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export const problemSchema = z
  .looseObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem document' });
export type Problem = z.output<typeof problemSchema>;

export const pointResource = pointSchema.meta({ id: 'Point' });

export const sweepSchema = z
  .object({
    id: z.uuid(),
    name: z.string(),
    design: z.string(),
    status: z.enum(sweepStatuses),
    regression: z
      .object({ id: z.uuid(), schedule: z.string(), verdict: z.enum(verdicts) })
      .nullable()
      .describe("For a schedule's run. `status` says only whether its points were computed"),
    counts: z.record(z.enum(['total', ...pointStatuses]), count).describe('Points by status'),
    steps: z.object({ total: count, finished: count, cached: count }),
    search: z
      .object({ strategy: z.string(), budget: count, seed: count, parallel: count.optional() })
      .nullable()
      .describe('Null for a grid'),
    promote: z.string().nullable().describe('The depth that its front is taken to'),
    growing: z.boolean().describe('Whether its search or promotion may add more points'),
    waiting: z.string().nullable().describe('What holds a running sweep up, such as a full disk'),
    swept: z.array(z.string()).describe('The settings with several values: parameters.size'),
    objectives: z.array(z.string()),
    constraints: z.array(z.string()),
    warnings: z.array(z.string()),
    created_at: z.iso.datetime(),
    finished_at: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Sweep' });
export type Sweep = z.output<typeof sweepSchema>;

export const estimateSchema = z
  .object({
    remaining_s: count.nullable().describe('Null while there is nothing to go by'),
    at_least: z.boolean().describe('Some of the work has no precedent yet, and is not counted'),
  })
  .meta({ id: 'Estimate' });
export type Estimate = z.output<typeof estimateSchema>;

export const rerunReplySchema = sweepSchema.extend({
  reopened: count.describe('How many points this request reopened'),
});
export type RerunReply = z.output<typeof rerunReplySchema>;

export const uploadSchema = z
  .looseObject({
    name: z.string(),
    built_in: z.boolean(),
    notes: z.array(z.string()).describe('What was decided in reading it'),
    digest: z.string().optional().describe('SHA-256 of its stored form'),
    uploaded_at: z.iso.datetime().optional(),
  })
  .meta({
    id: 'Upload',
    description:
      'A model also has input, classes, layers and host; a dataset has samples, shape, bytes and classes; a program has instructions; a source has files and modules; a vector file has columns and rows',
  });
export type Upload = z.output<typeof uploadSchema>;

export const dryRunSchema = z
  .object({
    points: count.describe('For nsga2 and surrogate, the most that there will be'),
    space: z.number().describe('Combinations of values, before exclusions'),
    steps: count,
    cached_steps: count
      .nullable()
      .describe('Null for nsga2 and surrogate, and when no worker answered in time'),
    warnings: z.array(z.string()),
  })
  .meta({ id: 'DryRun' });
export type DryRun = z.output<typeof dryRunSchema>;

const attemptSchema = z
  .object({
    step: z.enum(stepNames),
    attempt: z.int().describe('Counts from 1 for each step of a point'),
    current: z.boolean().describe('False once a retry or rerun has taken its place'),
    status: z.enum(attemptStatuses),
    cached: z.boolean(),
    key: z.string().nullable(),
    worker: z.string().nullable(),
    runtime: z.record(z.string(), z.string()).describe('How it ran: tool, native or container'),
    artifacts: z.array(z.string()),
    failure: z
      .object({
        kind: z.enum(failureKinds),
        message: z.string(),
        log_tail: z.string().optional(),
        signal: z.string().optional(),
      })
      .optional(),
    started_at: z.iso.datetime(),
    finished_at: z.iso.datetime().nullable(),
  })
  .meta({ id: 'Attempt' });
export type Attempt = z.output<typeof attemptSchema>;

export const pointDetailSchema = pointSchema.extend({
  sweep: z.uuid(),
  design: z.string(),
  attempts: z.array(attemptSchema),
});
export type PointDetail = z.output<typeof pointDetailSchema>;

export const designSchema = z
  .object({
    name: z.string(),
    summary: z.string(),
    version: z.string().optional().describe('Of a loaded design file, with all that it imports'),
    parameters: anyObject.describe('JSON Schema'),
    workload: anyObject.describe('JSON Schema'),
    flow: anyObject.describe('JSON Schema'),
    objectives: z.array(z.string()),
    metrics: z.array(
      z.object({
        name: z.string(),
        unit: z.string(),
        direction: z.enum(['min', 'max']),
        depth: z.string().describe('The least depth that measures it'),
        description: z.string(),
      }),
    ),
  })
  .meta({ id: 'Design' });
export type Design = z.output<typeof designSchema>;

export const collectedSchema = z.object({
  results: count,
  artifacts: count,
  bytes: count.describe('As stored: compressed artifacts, and logs'),
});

export const tokenSchema = z.object({
  name: z.string(),
  access: z.enum(['read', 'write']),
  created_at: z.iso.datetime(),
});
export type Token = z.output<typeof tokenSchema>;
