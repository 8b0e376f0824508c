import { z } from 'zod';
import { readDocument } from './document.ts';
import { InputError, parseInput } from './input-error.ts';
import { isRecord } from './json.ts';

export const sweepStatuses = ['running', 'succeeded', 'failed', 'cancelled'] as const;
export type SweepStatus = (typeof sweepStatuses)[number];

/** A sweep's warning, which its fronts repeat. */
export const OUTDATED_FIGURES =
  'The code, tools or files changed after some of these figures were measured, so points may not ' +
  'compare. Submit the sweep again: only the steps that changed are computed anew.';

/** A name that people choose, safe to show on one line. */
export const labelSchema = z
  .string()
  .trim()
  .min(1)
  .max(200)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must not hold control characters');

/** A key with nothing after it, which YAML reads as null, is a section left empty. */
const optional = <Schema extends z.ZodType>(schema: Schema) =>
  schema.nullish().transform((value) => value ?? undefined);

const section = (description: string) =>
  optional(z.record(z.string(), z.unknown())).describe(description);

/** The outline of a sweep file. What its sections may hold is up to the design family. */
export const sweepFileSchema = z.strictObject({
  version: z.literal(1).optional(),
  name: optional(z.union([labelSchema, z.number().transform(String)], 'must be text')).describe(
    "Defaults to the design's name",
  ),
  design: z.string().describe('The design family'),
  sources: optional(
    z.union([z.string().transform((one) => [one]), z.array(z.string())], 'must be a list of files'),
  ).describe('For verilog: names in /v1/sources, in the order of compilation'),
  top: optional(z.string()).describe('For verilog: the top module'),
  defines: section('For verilog: macros and their text'),
  clock: optional(z.string()).describe('For verilog: the clock port, which is otherwise found'),
  parameters: section('Each a value, a list to sweep, {from, to, step}, or {value: [...]}'),
  exclude: optional(z.array(z.record(z.string(), z.unknown())).max(1000)).describe(
    'Combinations of parameter, workload and flow values to leave out',
  ),
  workload: section('What the hardware runs; values may be lists to sweep'),
  flow: section('How far the physical flow goes; values may be lists to sweep'),
  search: optional(z.strictObject({ strategy: z.enum(['grid']).default('grid') })),
  objectives: optional(z.array(z.string()).min(1).max(32)).describe(
    'Metrics, each with an optional :min or :max',
  ),
  constraints: optional(z.array(z.string()).max(32)).describe(
    'Conditions on the front, such as accuracy >= 0.97',
  ),
});
export type SweepFile = z.output<typeof sweepFileSchema>;

export function parseSweep(value: unknown): SweepFile {
  if (!isRecord(value)) {
    throw InputError.at('', 'a sweep is a mapping that names at least a design');
  }
  return parseInput(sweepFileSchema, value);
}

/** Reads a sweep file: YAML or JSON, in UTF-8 or UTF-16. Throws `InputError`. */
export function parseSweepText(content: Uint8Array | string): SweepFile {
  return parseSweep(readDocument(content));
}
