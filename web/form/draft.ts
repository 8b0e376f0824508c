import { Document, parse, visit } from 'yaml';
import type { Design } from '../../api/schemas/resources.ts';
import { type Section, sections } from '../lib/fields.ts';
import type { JsonSchema } from '../lib/json-schema.ts';

/** A setting of a family. The address holds what was entered for it, under `key`. */
export interface Setting {
  key: string;
  section: Section;
  name: string;
  schema: JsonSchema;
  /** Its values, if they can be listed. */
  choices?: unknown[];
}

/** Submission fills these in. */
const HIDDEN = 'workload.digests';
/** These describe the one Verilog design of a sweep, so they stand beside `design`. */
const BESIDE_VERILOG = ['sources', 'top', 'defines', 'clock'];

export function settingsIn(design: Design, section: Section): Setting[] {
  return Object.entries((design[section] as JsonSchema).properties ?? {})
    .map(([name, schema]) => ({
      key: `${section}.${name}`,
      section,
      name,
      schema,
      choices: schema.type === 'boolean' ? [false, true] : schema.enum,
    }))
    .filter(({ key }) => key !== HIDDEN);
}

/** Where a sweep file has the setting, which is also how the API names it in an error. */
export function fieldOf(design: Design, { key, section, name }: Setting): string {
  return design.name === 'verilog' && section === 'workload' && BESIDE_VERILOG.includes(name)
    ? name
    : key;
}

const RANGE = /^([-+\d.e]+?)\s*\.\.\s*([-+\d.e]+)(?:\s+step\s+([-+\d.e]+))?$/i;

function valuesOf({ schema, choices }: Setting, entered: string[]): unknown[] | object {
  if (choices) return choices.filter((choice) => entered.includes(String(choice)));
  const text = entered.join().trim();
  if (schema.type === 'string' || (schema.items as JsonSchema | undefined)?.type === 'string') {
    return text
      .split(',')
      .map((part) => part.trim())
      .filter(Boolean);
  }
  const [, from, to, step] = RANGE.exec(text) ?? [];
  if (from) return { from: Number(from), to: Number(to), ...(step && { step: Number(step) }) };
  return parse(`[${text}]`) as unknown[];
}

function writtenOf(setting: Setting, entered: string[]): unknown {
  const values = valuesOf(setting, entered);
  // A list alone would be read as the values to sweep.
  if (!Array.isArray(values) || values.length > 1 || Array.isArray(values[0])) return values;
  return values[0];
}

export interface Draft {
  /** The sweep file, as YAML. */
  text: string;
  /** What could not be read. Whether the rest is valid is for the API to say. */
  errors: { field: string; message: string }[];
}

export function draftOf(design: Design, query: URLSearchParams): Draft {
  const errors: Draft['errors'] = [];
  const file: Record<string, unknown> = {
    name: query.get('name')?.trim() || undefined,
    design: design.name,
  };
  function put(field: string, key: string, read: (entered: string[]) => unknown) {
    const entered = query.getAll(key).filter((text) => text.trim());
    if (entered.length === 0) return;
    try {
      const [outer, inner] = field.split('.') as [string, string?];
      const value = read(entered);
      file[outer] = inner ? { ...(file[outer] as object), [inner]: value } : value;
    } catch {
      errors.push({ field, message: 'cannot be read: check its commas, quotes and brackets' });
    }
  }
  const lines = ([text]: string[]) =>
    text!
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);

  put('parameters', 'parameters', ([text]) => parse(text!));
  for (const setting of sections.flatMap((section) => settingsIn(design, section))) {
    put(fieldOf(design, setting), setting.key, (entered) => writtenOf(setting, entered));
  }
  put('exclude', 'exclude', (entered) =>
    lines(entered).map((line): unknown => parse(line.startsWith('{') ? line : `{${line}}`)),
  );
  if (query.has('search.strategy')) {
    for (const name of ['strategy', 'budget', 'seed']) {
      put(`search.${name}`, `search.${name}`, ([text]) => parse(text!));
    }
  }
  put('objectives', 'objectives', (entered) => entered);
  put('constraints', 'constraints', lines);

  const document = new Document(file);
  visit(document, { Seq: (_key, list) => void (list.flow = true) });
  return { text: document.toString({ flowCollectionPadding: false, lineWidth: 0 }), errors };
}
