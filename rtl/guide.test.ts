import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { expect, it } from 'vitest';
import * as rtl from './index.ts';
import * as internal from './internal.ts';

const docs = new URL('../docs/', import.meta.url);
const pages = readdirSync(docs).filter((file) => file.startsWith('rtl'));
const textOf = (page: string) => readFileSync(new URL(page, docs), 'utf8');

it.each(pages.filter((page) => page !== 'rtl-pyrtl.md'))('runs the examples of docs/%s', (page) => {
  const examples = [...textOf(page).matchAll(/^```ts\n(.*?)^```/gms)].map((match) => match[1]!);
  expect(examples.length).toBeGreaterThan(1);
  const scope = { ...rtl, ...internal, assert };
  for (const example of examples) {
    Reflect.apply(compileFunction(example, Object.keys(scope)), undefined, Object.values(scope));
  }
});

it('documents every public name', () => {
  const words = new Set(pages.flatMap((page) => textOf(page).split(/\W+/)));
  expect(Object.keys(rtl).filter((name) => !words.has(name))).toEqual([]);
});
