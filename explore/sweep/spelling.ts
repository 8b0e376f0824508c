import { z } from 'zod';
import { InputError, joinField, parseInput, quote } from '../../common/input-error.ts';
import { isRecord } from '../../common/json.ts';
import { didYouMean, matchKeyword, matchValue } from '../../common/keywords.ts';

const builtInNames = z.registry<{ names: readonly string[] }>();

/** Marks free text among whose values `names` are keywords. Editors offer them. */
export function withBuiltIns(schema: z.ZodString, names: Iterable<string>): z.ZodString {
  const examples = [...names];
  return schema.meta({ examples }).register(builtInNames, { names: examples });
}

const truthValues = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);

/** Parses the value of a setting, however its keywords are spelled. Throws `InputError`. */
export function parseSetting(schema: z.ZodType, value: unknown, field: string): unknown {
  const respelled = respell(schema, value, field);
  try {
    return parseInput(schema, respelled, field);
  } catch (error) {
    const hint = didYouMean(value, builtInsOf(schema));
    throw hint && error instanceof InputError
      ? InputError.at(field, error.problems[0]!.message + hint)
      : error;
  }
}

function builtInsOf(schema: z.core.$ZodType): readonly string[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  return 'innerType' in def ? builtInsOf(def.innerType) : (builtInNames.get(schema)?.names ?? []);
}

/** `value` with its keywords as `schema` spells them. What matches none is left for it to judge. */
export function respell(schema: z.core.$ZodType, value: unknown, field = ''): unknown {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return respell(def.innerType, value, field);
  switch (def.type) {
    case 'pipe':
      return respell(def.in, value, field);
    case 'string':
      return respellWord(value, builtInsOf(schema));
    case 'enum':
    case 'literal':
      return respellWord(value, [...(schema._zod.values ?? [])]);
    case 'boolean':
      return typeof value === 'string' ? (truthValues.get(value.toLowerCase()) ?? value) : value;
    case 'union': {
      // Where free text is allowed too, it stays as it was written.
      const readings = [value, ...def.options.map((option) => respell(option, value, field))];
      return readings.find((reading) => z.safeParse(schema, reading).success) ?? value;
    }
    case 'array':
    case 'tuple':
      if (!Array.isArray(value)) return value;
      return value.map((item: unknown, index) => {
        const inner = def.type === 'array' ? def.element : (def.items[index] ?? def.rest);
        return inner ? respell(inner, item, joinField(field, index)) : item;
      });
    case 'object':
      if (!isRecord(value)) return value;
      return Object.fromEntries(
        Object.entries(respellKeys(value, Object.keys(def.shape), field)).map(([key, item]) => [
          key,
          Object.hasOwn(def.shape, key)
            ? respell(def.shape[key]!, item, joinField(field, key))
            : item,
        ]),
      );
    default:
      return value;
  }
}

function respellWord(value: unknown, allowed: readonly unknown[]): unknown {
  const words = allowed.filter((word) => typeof word === 'string');
  return typeof value === 'string' ? (matchValue(value, words) ?? value) : value;
}

/** `mapping` with those of its keys that are among `keys` spelled as there. Throws `InputError`. */
export function respellKeys(
  mapping: Record<string, unknown>,
  keys: readonly string[],
  field: string,
): Record<string, unknown> {
  const spellings = new Map<string, string>();
  for (const written of Object.keys(mapping)) {
    const key = matchKeyword(written, keys) ?? written;
    const earlier = spellings.get(key);
    if (earlier !== undefined) throw givenTwice(joinField(field, key), earlier, written);
    spellings.set(key, written);
  }
  return Object.fromEntries([...spellings].map(([key, written]) => [key, mapping[written]]));
}

export function givenTwice(field: string, first: string, second: string): InputError {
  return InputError.at(field, `is given twice, as ${quote(first)} and ${quote(second)}`);
}
