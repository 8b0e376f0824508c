import { type Section, sections, settingsOf } from './axes.ts';
import type { FamilySchema } from './family.ts';
import { InputError, joinField, mapOrRefuse, parseInput } from './input-error.ts';
import { canonicalJson, isRecord } from './json.ts';
import { findSetting } from './settings.ts';

type Settings = Record<Section, Record<string, unknown>>;

/** Turns a sweep's `exclude` into a test. A rule matches when each of its keys does. */
export function parseExclusions(
  rules: Record<string, unknown>[],
  family: FamilySchema,
): (settings: Settings) => boolean {
  const parsed = mapOrRefuse(rules, (rule, index) => {
    const entries = flatten(rule);
    if (entries.length === 0) {
      throw InputError.at(`exclude[${index}]`, 'names no setting, so it would remove every point');
    }
    return mapOrRefuse(entries, ([name, written]) =>
      parseTerm(name, written, family, joinField('exclude', index, name)),
    );
  });
  return (settings) => parsed.some((terms) => terms.every((matches) => matches(settings)));
}

/** `{flow: {clock_ns: 2}}` says the same as `{flow.clock_ns: 2}`. */
function flatten(rule: Record<string, unknown>): [string, unknown][] {
  return Object.entries(rule).flatMap(([name, value]): [string, unknown][] =>
    sections.some((section) => section === name) && isRecord(value)
      ? Object.entries(value).map(([key, inner]) => [`${name}.${key}`, inner])
      : [[name, value]],
  );
}

function parseTerm(name: string, written: unknown, family: FamilySchema, field: string) {
  const setting = findSetting(name, family);
  if (!setting) {
    const known = sections.flatMap((section) => Object.keys(settingsOf(family, section)));
    throw InputError.at(field, `is not a setting of ${family.name}: ${known.join(', ')}`);
  }
  const { section, key, schema } = setting;
  const isAnyOf = Array.isArray(written) && !schema.safeParse(written).success;
  const listed = isAnyOf ? (written as unknown[]) : [written];
  const values = new Set(listed.map((value) => comparable(parseInput(schema, value, field))));
  const fallback = schema.safeParse(undefined).data;
  return (settings: Settings) => values.has(comparable(settings[section][key] ?? fallback));
}

/** Every rule is asked about every point, so plain values are not written out as JSON. */
function comparable(value: unknown): unknown {
  return value && typeof value === 'object' ? canonicalJson(value) : (value ?? null);
}
