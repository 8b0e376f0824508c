import { z } from 'zod';
import { parseInput } from '../../common/input-error.ts';
import { derivedFrom } from '../../explore/point/derived-metrics.ts';
import { metricCatalogue, type MetricName, metricNames } from '../../explore/point/metrics.ts';
import type { Module, Simulator } from '../../rtl/index.ts';

/** One copy of a design, as its workload drives it. */
export type Chip<Inputs extends string = string, Outputs extends string = string> = Pick<
  Simulator<Inputs, Outputs>,
  'poke' | 'peek' | 'step' | 'cycles'
>;

/** A design family in one file. Its functions must give equal results for equal arguments. */
export interface Design<
  Parameters extends z.ZodObject = z.ZodObject,
  Settings extends z.ZodObject = z.ZodObject,
  Inputs extends string = string,
  Outputs extends string = string,
  Metric extends MetricName = MetricName,
> {
  /** What a sweep gives as its `design`. */
  name: string;
  summary?: string;
  /** One configuration. Sweeps may leave out the fields that have a default. */
  parameters: Parameters;
  generate(parameters: z.output<Parameters>): Module<Inputs, Outputs>;
  /** Gives the point its cycles, its own metrics, and the switching activity for its power. */
  workload?: {
    /** What a sweep may say under `workload`. */
    settings?: Settings;
    /** What `run` reports. Cycles are counted for it. */
    metrics?: readonly Metric[];
    /** Drives a chip that has just been reset. */
    run(
      chip: Chip<Inputs, Outputs>,
      parameters: z.output<Parameters>,
      settings: z.output<Settings>,
    ): Partial<Record<NoInfer<Metric>, number>> | undefined;
  };
  /** The default objectives of a sweep. */
  objectives?: readonly MetricName[];
}

const functionSchema = z.custom((value) => typeof value === 'function', 'must be a function');
const objectSchema = z
  .custom<z.ZodObject>(
    (value) => value instanceof z.ZodObject,
    "must be made by z.object({…}), with z from 'ridgeline'",
  )
  .superRefine(({ def }, context) => {
    for (const [key, field] of Object.entries<unknown>(def.shape)) {
      if (field instanceof z.ZodType) continue;
      const message = 'must be a schema, such as z.int().default(8)';
      context.addIssue({ code: 'custom', path: [key], input: field, message });
    }
  });
const workloadMetrics = metricNames.filter(
  (name) => metricCatalogue[name].depth === 'none' && !derivedFrom[name] && name !== 'cycles',
);

const designSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[a-z][\w-]{0,63}$/i, 'must be a letter and up to 63 letters, digits, "_" and "-"'),
  summary: z.string().optional(),
  parameters: objectSchema,
  generate: functionSchema,
  workload: z
    .strictObject({
      settings: objectSchema
        .refine(
          (schema) => !('digests' in schema.shape),
          'must leave the name digests to Ridgeline',
        )
        .optional(),
      metrics: z.array(z.enum(workloadMetrics)).optional(),
      run: functionSchema,
    })
    .optional(),
  objectives: z.array(z.enum(metricNames)).min(1).optional(),
});

/** Checks a design, and gives its functions their types. Make it the file's default export. */
export function defineDesign<
  Parameters extends z.ZodObject,
  Settings extends z.ZodObject,
  Inputs extends string,
  Outputs extends string,
  Metric extends MetricName = never,
>(design: Design<Parameters, Settings, Inputs, Outputs, Metric>): typeof design {
  parseInput(designSchema, design);
  return design;
}
