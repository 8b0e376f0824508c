import { sections, settingsOf } from './axes.ts';
import type { FamilySchema } from './family.ts';
import { InputError, parseInput, quote } from './input-error.ts';
import { canonicalJson } from './json.ts';
import { isMetricName, type MetricName, metricNames } from './metrics.ts';
import { findSetting, valueAt } from './settings.ts';

type Operator = '>=' | '<=' | '>' | '<' | '=' | '!=';

/** A constraint of a sweep, or a `where` of a query. */
export interface Condition {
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
  if ((isOrdering || isMetricName(name)) && typeof value !== 'number') {
    throw InputError.at(field, `${name} ${sign} needs a number (got ${quote(literal)})`);
  }

  if (isMetricName(name)) return { text, path: `metrics.${name}`, metric: name, operator, value };
  if (/^methods\.\w+$/.test(name)) {
    if (typeof value === 'string' || value === null) return { text, path: name, operator, value };
    throw InputError.at(field, `${name} takes = or != and a word (got ${quote(text)})`);
  }

  const setting = findSetting(name, family);
  if (!setting) {
    const settings = sections.flatMap((section) => Object.keys(settingsOf(family, section)));
    const known = `metrics are ${metricNames.join(', ')}; settings are ${settings.join(', ')}`;
    throw InputError.at(field, `${quote(name)} is not known: ${known}`);
  }
  const path = `${setting.section}.${setting.key}`;
  // A value that the setting can never have is a typing error, not a question with no answer.
  const isChecked = !isOrdering && value !== null;
  return {
    text,
    path,
    operator,
    value: isChecked ? parseInput(setting.schema, value, field) : value,
  };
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

export function holds({ path, operator, value }: Condition, point: object): boolean {
  const actual = valueAt(point, path) ?? null;
  if (operator === '=' || operator === '!=') {
    return (canonicalJson(actual) === canonicalJson(value)) === (operator === '=');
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
