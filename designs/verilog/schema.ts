import { z } from 'zod';
import type { JsonObject } from '../../common/json.ts';
import { uploadNameSchema } from '../../explore/sweep/upload.ts';
import type { Outline } from './outline.ts';

const identifier = z
  .string()
  .max(200)
  .regex(/^[A-Za-z_][\w$]*$/, 'must be a plain Verilog identifier');

const valueRule =
  "must be a number, true or false, a literal such as 8'hFF, a name such as pkg::FAST, " +
  'or a string of letters, digits and _ . / + -';

/** Values go into a Yosys script, where a space, quote, semicolon or # would end them. */
export const parameterValue = z.union(
  [
    z.number().refine((value) => Math.abs(value) < 2 ** 53, 'is too large to be exact: quote it'),
    z.boolean(),
    z.string().regex(/^[\w.:/'+-]{0,1000}$/, valueRule),
  ],
  valueRule,
);

/** Text that stands for itself in Verilog, where other text is a string. */
export const literalOrName = /^(-?\d+|\d*'s?[bodh][\da-f_]+|[a-z_]\w*::\w+)$/i;

export type VerilogParameters = Record<string, z.output<typeof parameterValue> | undefined>;

/** The schema of a module's parameters. Those that a sweep leaves out keep the module's defaults. */
export function parametersSchemaOf(parameters: Outline['parameters']) {
  const numeric = parameterValue.refine(
    (value) => typeof value !== 'string' || literalOrName.test(value),
    'must be a number, a literal or a name with its package (pkg::FAST), since it is no string',
  );
  const fields = parameters
    .filter(({ name }) => identifier.safeParse(name).success && !(name in hardwareSchema.shape))
    .map(({ name, isString }) => [name, (isString ? parameterValue : numeric).optional()] as const);
  return z.strictObject(Object.fromEntries(fields));
}

/** The settings that say what the hardware is. A sweep file gives them beside `design`. */
export const hardwareSchema = z.object({
  sources: z
    .array(uploadNameSchema)
    .min(1)
    .max(1000)
    .describe('Beside design: uploads in /v1/sources, or for the CLI paths of files and folders'),
  top: identifier.describe('Beside design: the top module'),
  defines: z
    .record(identifier, z.union([z.string().max(10_000), z.number(), z.boolean(), z.null()]))
    .optional()
    .describe('Beside design: macros and their text. One that is false stays undefined'),
  clock: identifier.optional().describe('Beside design: the clock port, which is otherwise found'),
});

export const workloadSchema = z
  .strictObject({
    ...hardwareSchema.shape,
    vectors: uploadNameSchema
      .optional()
      .describe('A CSV file with a column for each port and a row for each cycle'),
    reset: z
      .record(identifier, z.literal([0, 1]))
      .optional()
      .describe('Inputs and their active levels, for one edge before the vectors: {rst_n: 0}'),
    latency: z
      .union([z.int().min(0).max(100_000), identifier])
      .optional()
      .describe("Cycles from a row's inputs to its outputs, or the parameter that gives them"),
    ready: identifier.optional().describe("An output: a row's inputs are held until it is 1"),
    valid: identifier
      .optional()
      .describe('An output: the next expected values are due when it is 1'),
    digests: z
      .strictObject({ sources: z.array(z.string()), vectors: z.string().optional() })
      .optional()
      .describe('The uploads that a point runs. Submission fills them in, or checks them'),
  })
  .superRefine((workload, context) => {
    const refuse = (key: string, message: string) =>
      context.addIssue({ code: 'custom', path: [key], message });
    for (const key of ['reset', 'latency', 'ready', 'valid'] as const) {
      if (workload[key] !== undefined && !workload.vectors) refuse(key, 'needs workload.vectors');
    }
    if (workload.valid && workload.latency !== undefined) {
      refuse('valid', 'takes the place of latency: give one or the other');
    }
  });
export type VerilogWorkload = z.output<typeof workloadSchema>;

/** What the generator is given: the module's parameters, with the hardware settings among them. */
export type VerilogHardware = z.output<typeof hardwareSchema> & JsonObject;
