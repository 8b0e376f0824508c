/** Checks of what callers pass. Design files are not type-checked, so any argument can be anything. */
import { RtlError } from './error.ts';
import { suggestionFor } from './suggestions.ts';

/** `Object`, `Array`, `Map`, `Promise`, `Wire` and so on. */
const tagOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);

const isModule = (value: unknown) =>
  tagOf(value) === 'Object' && ['nodes', 'hasClock'].every((key) => key in (value as object));

/** A value as an error names it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isModule(value)) return 'a module';
  const tag = tagOf(value);
  return tag === 'Object' ? 'an object' : `a ${tag}`;
}

export function refuse(what: string, wanted: string, value: unknown, advice = ''): never {
  throw new RtlError(`${what} must be ${wanted}, not ${show(value)}${advice && `: ${advice}`}`);
}

/** JavaScript drops surplus arguments, and with them the hardware that they were meant to add. */
export function checkCount(given: number, most: number, call: string, advice = ''): void {
  if (given <= most) return;
  const count = most === 0 ? 'no arguments' : most === 1 ? '1 argument' : `${most} arguments`;
  throw new RtlError(`${call} takes ${count}, not ${given}${advice && `: ${advice}`}`);
}

export function checkList(value: unknown, what: string, advice = ''): void {
  if (!Array.isArray(value)) refuse(what, 'a list', value, advice);
}

/** The items of an array, a typed array or anything else that has items. */
export function itemsOf<Item>(values: Iterable<Item> | ArrayLike<Item>, what: string): Item[] {
  const given = Object(values) as object;
  const hasItems = Symbol.iterator in given || ('length' in given && typeof given === 'object');
  return hasItems ? Array.from(values) : refuse(what, 'a list', values);
}

export function checkPairs(pairs: unknown, what: string, parts: string): void {
  const wanted = `a list of [${parts}] pairs`;
  if (!Array.isArray(pairs)) refuse(what, wanted, pairs);
  for (const pair of pairs) {
    if (Array.isArray(pair) && pair.length === 2) continue;
    throw new RtlError(`${what} must be ${wanted}, and ${show(pair)} is no pair`);
  }
}

export function checkRecord(value: unknown, what: string, example: string): void {
  if (tagOf(value) !== 'Object' || isModule(value)) refuse(what, `an object, as ${example}`, value);
}

export function checkFunction(value: unknown, what: string, advice = ''): void {
  if (typeof value !== 'function') refuse(what, 'a function', value, advice);
}

export function checkText(value: unknown, what: string): void {
  if (typeof value !== 'string') refuse(what, 'a string', value);
}

/** An option that is true or false while building, and so cannot be a wire or a word. */
export function checkFlag(value: unknown, option: string): void {
  if (value && value !== true && value !== 1)
    refuse(`The option ${option}`, 'true or false', value);
}

export function checkModule(value: unknown, call: string): void {
  if (isModule(value)) return;
  const isImported = tagOf(value) === 'Object' && 'portNames' in (value as object);
  const advice = isImported ? 'take its field module' : '';
  refuse(`The module of ${call}`, 'what defineModule returns', value, advice);
}

/** `isCallback` says that more arguments follow, as when `map` passes an index and its array. */
export function checkOptions(
  options: unknown,
  known: readonly string[],
  call: string,
  isCallback = false,
): void {
  if (options === undefined || (isCallback && typeof options === 'number')) return;
  checkRecord(options, `The options of ${call}`, `{ ${known.join(', ')} }`);
  const stray = Object.keys(options!).find((key) => !known.includes(key));
  if (stray !== undefined) refuseName(call, 'option', stray, known);
}

const MOST_NAMES = 20;

/** Refuses a name that is not among the `known` ones of its kind. */
export function refuseName(
  owner: string,
  kind: string,
  name: string,
  known: Iterable<string>,
): never {
  checkText(name, `The name of the ${kind}`);
  const all = [...known];
  const more = all.length > MOST_NAMES ? ` and ${all.length - MOST_NAMES} more` : '';
  const listed = all.slice(0, MOST_NAMES).join(', ') + more || 'none';
  throw new RtlError(
    `${owner} has no ${kind} ${name}: it has ${listed}${suggestionFor(name, all)}`,
  );
}
