import type { FamilySchema } from './family.ts';
import { InputError, joinField, mapOrRefuse } from '../../common/input-error.ts';
import { canonicalJson, isRecord } from '../../common/json.ts';
import { matchKeyword } from '../../common/keywords.ts';
import {
  allSettings,
  didYouMeanSetting,
  findSetting,
  type Section,
  sections,
  type Setting,
} from './settings.ts';
import { givenTwice, parseSetting, respell } from './spelling.ts';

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
    const spellings = new Map<string, string>();
    return mapOrRefuse(entries, ([name, written]) => {
      const field = joinField('exclude', index, name);
      const setting = settingNamed(name, family, field);
      const path = `${setting.section}.${setting.key}`;
      const earlier = spellings.get(path);
      if (earlier !== undefined) throw givenTwice(field, earlier, name);
      spellings.set(path, name);
      return parseTerm(setting, written, field);
    });
  });
  return (settings) => parsed.some((terms) => terms.every((matches) => matches(settings)));
}

/** `{flow: {clock_ns: 2}}` says the same as `{flow.clock_ns: 2}`. */
function flatten(rule: Record<string, unknown>): [string, unknown][] {
  return Object.entries(rule).flatMap(([name, value]): [string, unknown][] =>
    matchKeyword(name, sections) && isRecord(value)
      ? Object.entries(value).map(([key, inner]) => [`${name}.${key}`, inner])
      : [[name, value]],
  );
}

function settingNamed(name: string, family: FamilySchema, field: string): Setting {
  const setting = findSetting(name, family);
  if (setting) return setting;
  const known = allSettings(family).map(({ key }) => key);
  const hint = didYouMeanSetting(name, family);
  throw InputError.at(field, `is not a setting of ${family.name}: ${known.join(', ')}${hint}`);
}

function parseTerm({ section, key, schema }: Setting, written: unknown, field: string) {
  const isAnyOf =
    Array.isArray(written) && !schema.safeParse(respell(schema, written, field)).success;
  const listed = isAnyOf ? (written as unknown[]) : [written];
  const values = new Set(listed.map((value) => comparable(parseSetting(schema, value, field))));
  const fallback = schema.safeParse(undefined).data;
  return (settings: Settings) => values.has(comparable(settings[section][key] ?? fallback));
}

/** Every rule is asked about every point, so plain values are not written out as JSON. */
function comparable(value: unknown): unknown {
  return value && typeof value === 'object' ? canonicalJson(value) : (value ?? null);
}
