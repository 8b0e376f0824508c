import { z } from 'zod';
import type { FamilySchema } from './family.ts';
import { InputError, joinField, mapOrRefuse, parseInput } from '../../common/input-error.ts';
import { canonicalJson, isRecord } from '../../common/json.ts';
import { didYouMean, matchKeyword } from '../../common/keywords.ts';
import { MOST_POINTS } from '../search/settings.ts';
import { type Section, sections, settingsOf } from './settings.ts';
import { parseSetting, respell, respellKeys } from './spelling.ts';
import { placementHint, type SweepFile } from './sweep.ts';

/** One setting of a sweep, and the values it takes. */
export interface Axis {
  section: Section;
  key: string;
  values: unknown[];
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
      const keys = Object.keys(settings);
      // A Verilog parameter DEPTH that is written `depth` is not the flow's.
      const hint =
        (!matchKeyword(key, keys) && placementHint(key, family)) || didYouMean(key, keys);
      throw InputError.at(field, `is not among ${owner}: ${keys.join(', ')}${hint}`);
    }
    // A workload may have a setting that is a list by nature, such as a grid's dimensions.
    const isLiteral =
      section === 'workload' &&
      (schema.safeParse(respell(schema, written, field)).success || isOneTuple(schema, written));
    const values = mapOrRefuse(
      isLiteral ? [written] : listValues(schema, written, field),
      (value) => parseSetting(schema, value, field),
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

function listValues(schema: z.ZodType, written: unknown, field: string): unknown[] {
  if (Array.isArray(written)) {
    if (written.length === 0) throw InputError.at(field, 'is an empty list, so the space is empty');
    return written.map((item: unknown) => unwrap(item));
  }
  if (!isRecord(written) || unwrap(written) !== written) return [unwrap(written)];
  const rangeKeys = Object.keys(rangeSchema.shape);
  const mapping = respellKeys(written, rangeKeys, field);
  if ('from' in mapping || 'to' in mapping) return range(mapping, field);
  const [key] = Object.keys(mapping);
  const takesMappings = schema
    .safeParse(written)
    .error?.issues.every(({ code, path }) => path.length > 0 || !code.startsWith('invalid'));
  const hint = takesMappings === false && didYouMean(key, [...rangeKeys, 'value']);
  if (!hint) return [written];
  const forms = 'a mapping here is {from, to, step} or {value}, and a list sweeps';
  throw InputError.at(joinField(field, key!), `is not known: ${forms}${hint}`);
}

/** What `{value: …}` holds. Anything else is returned as it is. */
export function unwrap(written: unknown): unknown {
  const isWrapped = isRecord(written) && Object.keys(written).join().toLowerCase() === 'value';
  return isWrapped ? Object.values(written)[0] : written;
}

export const rangeSchema = z.strictObject({
  from: z.number().describe('The first value'),
  to: z.number().describe('The last value'),
  step: z.number().positive().default(1),
});

function range(written: unknown, field: string): number[] {
  const { from, to, step } = parseInput(rangeSchema, written, field);
  if (to < from) {
    throw InputError.at(field, `is an empty range: from (${from}) must not exceed to (${to})`);
  }
  // Binary fractions must neither lose the last value (0.1 to 0.3) nor show (0.30000000000000004).
  const length = Math.floor((to - from) / step + 1e-9) + 1;
  if (length > MOST_POINTS) {
    const [found, most] = [length, MOST_POINTS].map((number) => number.toLocaleString('en'));
    throw InputError.at(field, `the range has ${found} values, and a setting may have ${most}`);
  }
  return Array.from({ length }, (_, index) => {
    const value = from + index * step;
    return Number.isInteger(value) ? value : Number(value.toFixed(12));
  });
}
