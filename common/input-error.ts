import type { z } from 'zod';
import { isRecord } from './json.ts';
import { didYouMean } from './keywords.ts';

export interface InputProblem {
  /** Where in the input: `parameters.size`, `objectives[1]`. Empty for the input as a whole. */
  field: string;
  message: string;
}

const MOST_PROBLEMS_SHOWN = 20;

/** Input that is refused. Each problem names its field and says what the field allows. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: InputProblem[];

  constructor(problems: InputProblem[]) {
    const shown = problems.slice(0, MOST_PROBLEMS_SHOWN);
    super(shown.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join('\n'));
    this.problems = shown;
  }

  static at(field: string, message: string): InputError {
    return new InputError([{ field, message }]);
  }
}

/** Like `map`, but gathers the problems of all items, so that users can mend them in one go. */
export function mapOrRefuse<Item, Result>(
  items: readonly Item[],
  convert: (item: Item, index: number) => Result,
): Result[] {
  const problems: InputProblem[] = [];
  const results: Result[] = [];
  for (const [index, item] of items.entries()) {
    try {
      results.push(convert(item, index));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
      if (problems.length >= MOST_PROBLEMS_SHOWN) break;
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return results;
}

/** A user's value as it is quoted in a message. */
export function quote(value: unknown): string {
  if (value === undefined) return 'nothing';
  // A design file gives values that no JSON has.
  if (typeof value === 'function') return 'a function';
  const asText = (_: string, item: unknown) => (typeof item === 'bigint' ? `${item}n` : item);
  const text = typeof value === 'number' ? String(value) : JSON.stringify(value, asText);
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

export function joinField(base: string, ...path: PropertyKey[]): string {
  return path.reduce<string>((field, key) => {
    if (typeof key === 'number') return `${field}[${key}]`;
    return field ? `${field}.${String(key)}` : String(key);
  }, base);
}

/** Parses `value`, which stands at `field` of the user's input, or throws `InputError`. */
export function parseInput<Output>(schema: z.ZodType<Output>, value: unknown, field = ''): Output {
  const result = schema.safeParse(value, { reportInput: true, error: plainMessage });
  if (result.success) return result.data;
  throw new InputError(
    result.error.issues.map((issue) => {
      const unknownKey = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
      const quotesInput = issue.code !== 'unrecognized_keys' && !isRecord(issue.input);
      const got = ` (got ${quote(issue.input)})${didYouMean(issue.input, choicesIn(issue))}`;
      return {
        field: joinField(field, ...issue.path, ...unknownKey),
        message: issue.message + (quotesInput ? got : ''),
      };
    }),
  );
}

function choicesIn(issue: z.core.$ZodIssue): unknown[] {
  if (issue.code === 'invalid_union') return issue.errors.flat().flatMap(choicesIn);
  return issue.code === 'invalid_value' ? issue.values : [];
}

const typeNames: Record<string, string> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
};

/** Zod's messages are for programmers; these say what is allowed. Schemas' own messages win. */
function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_value':
      return `must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.join(', ')}`;
    case 'invalid_type':
      return `must be ${typeNames[issue.expected] ?? issue.expected}`;
    case 'too_small':
      return `must ${bound(issue.origin, issue.inclusive ? 'at least' : 'above', issue.minimum)}`;
    case 'too_big':
      return `must ${bound(issue.origin, issue.inclusive ? 'at most' : 'below', issue.maximum)}`;
    case 'unrecognized_keys': {
      const keys = Object.keys((issue.inst as z.ZodObject).shape);
      return `is not known; the keys here are ${keys.join(', ')}${didYouMean(issue.keys[0], keys)}`;
    }
    default:
      return undefined;
  }
}

function bound(origin: string, relation: string, limit: number | bigint): string {
  const counted = { string: 'character', array: 'item' }[origin];
  if (!counted) return `be ${relation} ${String(limit)}`;
  return `have ${relation} ${String(limit)} ${counted}${limit === 1 ? '' : 's'}`;
}
