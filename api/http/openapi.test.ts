import { expect, it } from 'vitest';
import { z } from 'zod';
import { openApiDocument } from './openapi.ts';
import { defineRoute } from './route.ts';

it("gives a pattern without its regular expression's flags", () => {
  const query = { name: z.string().regex(/^\p{L}+$/u) };
  const route = defineRoute({
    method: 'get',
    path: '/a',
    summary: '',
    query,
    handle: () => undefined,
  });
  expect(openApiDocument([route])).toHaveProperty(
    ['paths', '/a', 'get', 'parameters', 0, 'schema', 'pattern'],
    '^\\p{L}+$',
  );
});
