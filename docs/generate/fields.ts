import { z } from 'zod';
import { valuesOf } from '../../cli/commands/designs.ts';
import { code, plain, table } from './markdown.ts';

function defaultOf(schema: z.core.$ZodType): string {
  const { success, data } = z.safeParse(schema, undefined);
  if (!success) return 'required';
  if (data === undefined || data === '') return '';
  return code(typeof data === 'string' ? data : JSON.stringify(data));
}

/** The fields of a schema, with the values that `ridgeline designs` would show. */
export function fieldTable(title: string, fields: z.ZodRawShape): string {
  const rows = Object.entries(fields).map(([name, schema]) => {
    const json = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
    // In a query, a flag is text until it is parsed.
    const isFlag = typeof z.safeParse(schema, undefined).data === 'boolean';
    const values = new Set(valuesOf(isFlag ? { type: 'boolean' } : (json as object)).split(', '));
    values.delete('null');
    const meaning = z.globalRegistry.get(schema)?.description ?? json.description ?? '';
    return [code(name), plain([...values].join(', ')), defaultOf(schema), plain(meaning)];
  });
  return table([title, 'Values', 'Default', 'Meaning'], rows);
}
