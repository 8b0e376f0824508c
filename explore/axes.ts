import { z } from 'zod';
import type { FamilySchema } from './family.ts';
import { flowSchema } from './flow.ts';
import { InputError, joinField, mapOrRefuse, parseInput } from './input-error.ts';
import { canonicalJson, isRecord } from './json.ts';
import type { SweepFile } from './sweep.ts';

export const MOST_POINTS = 100_000;

export const sections = ['parameters', 'workload', 'flow'] as const;
export type Section = (typeof sections)[number];

/** One setting of a sweep, and the values it takes. */
export interface Axis {
  section: Section;
  key: string;
  values: unknown[];
}

/** The schema of each setting in a section. */
export function settingsOf(family: FamilySchema, section: Section): Record<string, z.ZodType> {
  return (section === 'flow' ? flowSchema : family[section]).shape;
}

/** The settings that a sweep gives, each value checked on its own and listed once. */
export function axesOf(sweep: SweepFile, family: FamilySchema): Axis[] {
  const given = sections.flatMap((section) =>
    Object.entries(sweep[section] ?? {}).map(([key, written]) => ({ section, key, written })),
  );
  return mapOrRefuse(given, ({ section, key, written }) => {
    const field = joinField(section, key);
    const settings = settingsOf(family, section);
    const schema = Object.hasOwn(settings, key) ? settings[key] : undefined;
    if (!schema) {
      const owner = section === 'flow' ? 'the flow' : `the ${section} of ${family.name}`;
      throw InputError.at(field, `is not among ${owner}: ${Object.keys(settings).join(', ')}`);
    }
    // A workload may have a setting that is a list by nature, such as a grid's dimensions.
    const isLiteral =
      section === 'workload' && (schema.safeParse(written).success || isOneTuple(schema, written));
    const values = mapOrRefuse(isLiteral ? [written] : listValues(written, field), (value) =>
      parseInput(schema, value, field),
    );
    const distinct = new Map(values.map((value) => [canonicalJson(value), value]));
    return { section, key, values: [...distinct.values()] };
  });
}

/** Also a faulty one, so that its error is about the whole and not about each number. */
function isOneTuple(schema: z.ZodType, written: unknown): boolean {
  const inner = schema instanceof z.ZodDefault ? schema.unwrap() : schema;
  const isFlat = Array.isArray(written) && written.every((item) => typeof item !== 'object');
  return inner instanceof z.ZodTuple && isFlat;
}

function listValues(written: unknown, field: string): unknown[] {
  if (Array.isArray(written)) {
    if (written.length === 0) throw InputError.at(field, 'is an empty list, so the space is empty');
    return written.map((item: unknown) => (isWrapped(item) ? item.value : item));
  }
  if (isWrapped(written)) return [written.value];
  if (isRecord(written) && ('from' in written || 'to' in written)) return range(written, field);
  return [written];
}

function isWrapped(written: unknown): written is { value: unknown } {
  return isRecord(written) && Object.keys(written).join() === 'value';
}

const rangeSchema = z.strictObject({
  from: z.number(),
  to: z.number(),
  step: z.number().positive().default(1),
});

function range(written: unknown, field: string): number[] {
  const { from, to, step } = parseInput(rangeSchema, written, field);
  if (to < from) {
    throw InputError.at(field, `is an empty range: from (${from}) must not exceed to (${to})`);
  }
  // Binary fractions must neither lose the last value (0.1 to 0.3) nor show (0.30000000000000004).
  const length = Math.floor((to - from) / step + 1e-9) + 1;
  if (length > MOST_POINTS) throw tooManyPoints(field, length);
  return Array.from({ length }, (_, index) => {
    const value = from + index * step;
    return Number.isInteger(value) ? value : Number(value.toFixed(12));
  });
}

export function tooManyPoints(field: string, count: number): InputError {
  const [found, most] = [count, MOST_POINTS].map((number) => number.toLocaleString('en'));
  return InputError.at(field, `the space has ${found} points, and a sweep may have ${most}`);
}
