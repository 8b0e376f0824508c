import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { expect, it } from 'vitest';
import * as rtl from './index.ts';

it('runs the examples of docs/rtl.md', () => {
  const page = readFileSync(new URL('../docs/rtl.md', import.meta.url), 'utf8');
  const examples = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map((match) => match[1]!);
  expect(examples.length).toBeGreaterThan(1);
  const scope = { ...rtl, assert };
  for (const example of examples) {
    Reflect.apply(compileFunction(example, Object.keys(scope)), undefined, Object.values(scope));
  }
});
