import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { generatedPages } from './pages.ts';

it.each(generatedPages)('$name is current', async ({ file, generate }) => {
  expect(readFileSync(file, 'utf8'), 'Run `npm run docs`').toBe(await generate());
});
