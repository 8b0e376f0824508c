import { expect, it } from 'vitest';
import { z } from 'zod';
import { type Role, type Schema, SchemaComparison } from './schema-breaks.ts';

function breaks(role: Role, before: z.ZodType, after: z.ZodType): string[] {
  const convert = (schema: z.ZodType) =>
    z.toJSONSchema(z.strictObject({ a: schema }), { io: 'input', reused: 'ref' }) as Schema;
  const [released, present] = [convert(before), convert(after)];
  return new SchemaComparison({ released, present }, role).breaks(released, present);
}

const [int, text] = [z.int(), z.string()];
const words = (...values: string[]) => z.enum(values);

it.each<[Role, z.ZodType, z.ZodType]>([
  ['input', words('x'), words('x', 'y')],
  ['input', words('x'), text],
  ['input', z.literal([2, 4]), int.min(1).max(8)],
  ['input', int.min(1).max(8), z.union([text, z.number().min(0)])],
  ['input', z.number().positive(), z.number().min(0)],
  ['input', z.object({ b: int }), z.object({ b: int.optional(), c: int.default(1) })],
  ['input', z.json(), z.json()],
  ['reply', z.object({ b: int.optional() }), z.object({ b: int, c: text })],
  ['reply', words('x'), words('x', 'y')],
])('lets an addition pass: %s %#', (role, before, after) => {
  expect(breaks(role, before, after)).toEqual([]);
});

it.each<[Role, string, z.ZodType, z.ZodType]>([
  ['input', '.a: lost "y"', words('x', 'y'), words('x')],
  ['input', '.a: lost string', text, words('x')],
  ['input', '.a: lost number', z.number(), int],
  ['input', '.a: lost null', text.nullable(), text],
  ['input', '.a: maximum is now 4', int.max(8), int.max(4)],
  ['input', '.a: minimum is now 3', z.literal([2, 4]), int.min(3)],
  ['input', '.a: default is now 2', int.default(1), int.default(2)],
  ['input', '.a: is now required', int.optional(), int],
  ['input', '.a[].b: is gone', z.array(z.object({ b: int })), z.array(z.object({}))],
  ['input', '.a.*: lost string', z.record(text, text), z.record(text, int)],
  ['reply', '.a: may be absent', int, int.optional()],
  ['reply', '.a: may now be null', text, text.nullable()],
  ['reply', '.a: may now be number', int, z.number()],
  ['reply', '.a: lost "y"', words('x', 'y'), words('x')],
])('finds in an %s that %s', (role, expected, before, after) => {
  expect(breaks(role, before, after)).toEqual([expected]);
});
