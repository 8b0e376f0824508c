import { z } from 'zod';
import { readDocument } from './document.ts';
import { type FamilySchema, findFamily } from './family.ts';
import { InputError, joinField, mapOrRefuse, parseInput } from '../../common/input-error.ts';
import { isRecord } from '../../common/json.ts';
import { matchKeyword } from '../../common/keywords.ts';
import { searchSchema } from '../search/settings.ts';
import { stepLimitsSchema } from './limits.ts';
import { findSetting, isCaseSensitive, sections, settingsOf } from './settings.ts';
import { respell, respellKeys } from './spelling.ts';

export const sweepStatuses = ['running', 'succeeded', 'failed', 'cancelled'] as const;
export type SweepStatus = (typeof sweepStatuses)[number];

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
  $schema: z.string().optional().describe('For editors: where the JSON Schema of sweep files is'),
  version: z.literal(1).optional().describe("The version of this file's format"),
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
  search: optional(searchSchema).describe('Which points are evaluated: all, or a budget of them'),
  objectives: optional(z.array(z.string()).min(1).max(32)).describe(
    'Metrics, each with an optional :min or :max',
  ),
  constraints: optional(z.array(z.string()).max(32)).describe(
    'Conditions on the front, such as accuracy >= 0.97',
  ),
  limits: optional(stepLimitsSchema).describe(
    "Time and memory for all steps, or under a step's name for that one",
  ),
});
export type SweepFile = z.output<typeof sweepFileSchema>;

const outlineKeys = Object.keys(sweepFileSchema.shape);
const searchKeys = Object.keys(searchSchema.shape);

/** The end of a message that refuses a key which belongs in another place, or nothing. */
export function placementHint(key: string, family: FamilySchema | undefined): string {
  const outlineKey = matchKeyword(key, outlineKeys);
  if (outlineKey) return `; did you mean ${outlineKey} at the top level?`;
  const setting = family && findSetting(key, family);
  if (setting) return `; did you mean ${setting.key} under ${setting.section}?`;
  const searchKey = matchKeyword(key, searchKeys);
  return searchKey ? `; did you mean ${searchKey} under search?` : '';
}

/** Reads an outline that stands at `field`, in any letter case. `families` serve only for hints. */
export function sweepSchemaOf(families: readonly FamilySchema[], field = '') {
  return z.preprocess((written, context) => {
    if (!isRecord(written)) {
      context.addIssue('a sweep is a mapping that names at least a design');
      return written;
    }
    const sweep = respell(sweepFileSchema, written, field) as Record<string, unknown>;
    const family =
      typeof sweep.design === 'string' ? findFamily(sweep.design, families) : undefined;
    const refuseMisplaced = (mapping: unknown, keys: string[], place: string) =>
      mapOrRefuse(isRecord(mapping) ? Object.keys(mapping) : [], (key) => {
        const hint = !keys.includes(key) && placementHint(key, family);
        if (hint) throw InputError.at(joinField(place, key), `is not known here${hint}`);
      });
    refuseMisplaced(sweep, outlineKeys, field);
    refuseMisplaced(sweep.search, searchKeys, joinField(field, 'search'));
    return sweep;
  }, sweepFileSchema);
}

export function parseSweep(value: unknown, families: readonly FamilySchema[] = []): SweepFile {
  return parseInput(sweepSchemaOf(families), value);
}

/** Reads a sweep file: YAML or JSON, in any usual encoding. Throws `InputError`. */
export function parseSweepText(
  content: Uint8Array | string,
  families: readonly FamilySchema[] = [],
): SweepFile {
  return parseSweep(readDocument(content), families);
}

/** The sweep with its design, and the keys of its sections, as the family spells them. */
export function respellSweep(written: SweepFile, family: FamilySchema): SweepFile {
  const sweep = { ...written, design: family.name };
  for (const section of sections) {
    const settings = sweep[section];
    if (!settings || isCaseSensitive(family, section)) continue;
    sweep[section] = respellKeys(settings, Object.keys(settingsOf(family, section)), section);
  }
  return sweep;
}
