import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { variablesReadIn } from '../testing/variables-read.ts';
import { variables } from './variables.ts';

it('declares exactly the variables that the shipped code reads', () => {
  const declared = Object.values(variables).flatMap((subject) => Object.keys(subject));
  expect(variablesReadIn(fileURLToPath(new URL('..', import.meta.url)))).toEqual(declared.sort());
});
