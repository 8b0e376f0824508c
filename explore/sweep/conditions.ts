import type { FamilySchema } from './family.ts';
import { InputError, quote } from '../../common/input-error.ts';
import { canonicalJson } from '../../common/json.ts';
import { matchKeyword } from '../../common/keywords.ts';
import { type MetricName, metricNames } from '../point/metrics.ts';
import { allSettings, didYouMeanSetting, findSetting, valueAt } from './settings.ts';
import { parseSetting } from './spelling.ts';

type Operator = '>=' | '<=' | '>' | '<' | '=' | '!=';

/** A constraint of a sweep, or a `where` of a query. */
export interface Condition {
  /** As it was written, but for the spelling of keywords. */
  text: string;
  /** Where a point holds the value: `metrics.accuracy`, `parameters.size`. */
  path: string;
  /** Set when the condition is on a result and not on a setting or method. */
  metric?: MetricName;
  operator: Operator;
  value: unknown;
}

const MOST_CHARACTERS = 1000;
const SYNTAX = /^([\w.]+)\s*(>=|<=|==|!=|>|<|=)\s*(\S.*)$/;

export function parseCondition(written: string, family: FamilySchema, field: string): Condition {
  const text = written.trim();
  if (text.length > MOST_CHARACTERS) {
    throw InputError.at(field, `must have at most ${MOST_CHARACTERS} characters`);
  }
  const [, name, sign, literal] = SYNTAX.exec(text.replace('≥', '>=').replace('≤', '<=')) ?? [];
  if (!name || !sign || !literal) {
    const form = 'must read like "accuracy >= 0.97", with one of >=, <=, >, <, = and !=';
    throw InputError.at(field, `${form} (got ${quote(text)})`);
  }
  const operator = (sign === '==' ? '=' : sign) as Operator;
  const isOrdering = operator !== '=' && operator !== '!=';
  const value = readLiteral(literal);
  const setting = findSetting(name, family);
  const metric = metricNamed(name, family);
  if ((isOrdering || metric) && typeof value !== 'number') {
    throw InputError.at(field, `${name} ${sign} needs a number (got ${quote(literal)})`);
  }
  const condition = (subject: string, path: string, meant: unknown): Condition => {
    const isRespelled = JSON.stringify(meant) !== JSON.stringify(value);
    const middle = text.slice(name.length, -literal.length);
    const spelled = subject + middle + (isRespelled ? spellLiteral(meant) : literal);
    return { text: spelled, path, operator, value: meant };
  };

  if (metric) return { ...condition(metric, `metrics.${metric}`, value), metric };
  if (/^methods\.\w+$/i.test(name)) {
    const path = name.toLowerCase();
    if (value === null) return condition(path, path, value);
    if (typeof value === 'string') {
      return condition(path, path, /^\w+$/.test(value) ? value.toLowerCase() : value);
    }
    throw InputError.at(field, `${name} takes = or != and a word (got ${quote(text)})`);
  }

  if (!setting) {
    const settings = allSettings(family).map(({ key }) => key);
    const known = `metrics are ${metricNames.join(', ')}; settings are ${settings.join(', ')}`;
    const hint = didYouMeanSetting(name, family, metricNames);
    throw InputError.at(field, `${quote(name)} is not known: ${known}${hint}`);
  }
  const path = `${setting.section}.${setting.key}`;
  // A value that the setting can never have is a typing error, not a question with no answer.
  const isChecked = !isOrdering && value !== null;
  return condition(
    name.includes('.') ? path : setting.key,
    path,
    isChecked ? parseSetting(setting.schema, value, field) : value,
  );
}

/** A Verilog parameter `CYCLES` is not the metric `cycles`, and `Cycles` could be either. */
function metricNamed(name: string, family: FamilySchema): MetricName | undefined {
  const metric = matchKeyword(name, metricNames);
  if (metric === undefined || metric === name) return metric;
  const isSetting = allSettings(family).some(
    ({ key }) => key !== metric && key.toLowerCase() === metric,
  );
  return isSetting ? undefined : metric;
}

/** A number, truth value, list or mapping as JSON writes it; anything else is a word. */
function readLiteral(literal: string): unknown {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(literal)) {
    return Number.isFinite(Number(literal)) ? Number(literal) : literal;
  }
  try {
    return JSON.parse(literal);
  } catch {
    return literal.replace(/^'(.*)'$/, '$1');
  }
}

/** A value as a condition spells it. */
export function spellLiteral(value: unknown): string {
  const isWord = typeof value === 'string' && /^(?!(true|false|null)$)[a-z][\w.@-]*$/i.test(value);
  return isWord ? value : canonicalJson(value ?? null);
}

export function holds(condition: Condition, point: object): boolean {
  return admits(condition, valueAt(point, condition.path) ?? null);
}

/** Whether the conditions on settings hold. Those on metrics and methods wait for results. */
export function settingsHold(conditions: readonly Condition[], point: object): boolean {
  return conditions.every((it) => /^(metrics|methods)\./.test(it.path) || holds(it, point));
}

export function admits({ operator, value }: Condition, actual: unknown): boolean {
  if (operator === '=' || operator === '!=') {
    const isEqual =
      typeof actual === 'number'
        ? actual === value
        : canonicalJson(actual) === canonicalJson(value);
    return isEqual === (operator === '=');
  }
  if (typeof actual !== 'number' || typeof value !== 'number') return false;
  switch (operator) {
    case '>=':
      return actual >= value;
    case '<=':
      return actual <= value;
    case '>':
      return actual > value;
    case '<':
      return actual < value;
  }
}
