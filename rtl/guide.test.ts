import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { expect, it } from 'vitest';
import * as rtl from './index.ts';
import * as internal from './internal.ts';

const docs = new URL('../docs/', import.meta.url);
const pages = readdirSync(new URL('reference/rtl', docs)).map((file) => `reference/rtl/${file}`);
const textOf = (page: string) => readFileSync(new URL(page, docs), 'utf8');

const withExamples = [...pages, 'contributors/simulators.md'].filter(
  (page) => !page.endsWith('pyrtl.md'),
);

it.each(withExamples)('runs the examples of docs/%s', (page) => {
  const examples = [...textOf(page).matchAll(/^```ts\n(.*?)^```/gms)].map((match) => match[1]!);
  expect(examples.length).toBeGreaterThan(0);
  const scope = { ...rtl, ...internal, assert };
  for (const example of examples) {
    Reflect.apply(compileFunction(example, Object.keys(scope)), undefined, Object.values(scope));
  }
});

it('documents every public name', () => {
  const words = new Set(pages.flatMap((page) => textOf(page).split(/\W+/)));
  expect(Object.keys(rtl).filter((name) => !words.has(name))).toEqual([]);
});
