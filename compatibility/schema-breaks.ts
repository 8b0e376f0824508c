import { isDeepStrictEqual } from 'node:util';

/** The part of JSON Schema that Zod and the editors' schema use. Patterns are not compared. */
export interface Schema extends Partial<Record<Bound, number>> {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  if?: Schema;
  then?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
}

const lowerBounds = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'] as const;
const upperBounds = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'] as const;
type Bound = (typeof lowerBounds | typeof upperBounds)[number];

/** An input may come to accept more. A reply may gain fields and values, but no other type. */
export type Role = 'input' | 'reply';

/** Compares schemas of two documents, in which their references lead. */
export class SchemaComparison {
  readonly #known = new Map<Schema, Map<Schema, string[]>>();

  constructor(
    private readonly documents: { released: object; present: object },
    private readonly role: Role,
  ) {}

  /** What would break a program that was written against `released`, each as `.path: what`. */
  breaks(released: Schema, present: Schema): string[] {
    const known = this.#known.get(released) ?? new Map<Schema, string[]>();
    this.#known.set(released, known);
    if (!known.has(present)) {
      // A recursive schema comes back here, and has nothing to add.
      known.set(present, []);
      known.set(present, [...new Set(this.#compare(released, present))]);
    }
    return known.get(present)!;
  }

  #compare(released: Schema, present: Schema): string[] {
    const before = casesOf(released, this.documents.released);
    const after = casesOf(present, this.documents.present);
    const lost = before.flatMap((old) => {
      const [nearest] = after
        .filter((now) => covers(now, old))
        .map((now) => this.#compareCase(old, now))
        .sort((a, b) => a.length - b.length);
      return nearest ?? [`: lost ${'const' in old ? JSON.stringify(old.const) : typeOf(old)}`];
    });
    const types = before.map(typeOf);
    const isExpected = (type: string) =>
      types.some((old) => [type, 'any', type === 'integer' && 'number'].includes(old));
    const surprises =
      this.role === 'reply' ? after.map(typeOf).filter((it) => !isExpected(it)) : [];
    return [...lost, ...surprises.map((type) => `: may now be ${type}`)];
  }

  #compareCase(old: Schema, now: Schema): string[] {
    const below = (step: string, released: Schema, present: Schema) =>
      this.breaks(released, present).map((text) => step + text);
    const others = now.additionalProperties ?? true;
    const otherKeys = others === true ? {} : others;
    const [needed, given] = this.role === 'input' ? [now, old] : [old, now];
    return [
      ...Object.entries(old.properties ?? {}).flatMap(([key, schema]) => {
        const present = now.properties?.[key];
        return present ? below(`.${key}`, schema, present) : [`.${key}: is gone`];
      }),
      ...(needed.required ?? [])
        .filter((key) => !given.required?.includes(key))
        .map((key) => `.${key}: ${this.role === 'input' ? 'is now required' : 'may be absent'}`),
      ...(typeof old.additionalProperties === 'object'
        ? otherKeys
          ? below('.*', old.additionalProperties, otherKeys)
          : ['.*: is gone']
        : []),
      ...(old.type === 'array' ? below('[]', old.items ?? {}, now.items ?? {}) : []),
      ...(old.allOf ?? []).flatMap((part, index) => {
        const present = part.if
          ? now.allOf?.find((other) => isDeepStrictEqual(other.if, part.if))
          : now.allOf?.[index];
        const step = `(${JSON.stringify(part.if?.properties ?? index)})`;
        return present
          ? below(step, part.then ?? part, present.then ?? present)
          : [`${step}: is gone`];
      }),
      ...(this.role === 'input' ? narrowings(old, now) : []),
    ];
  }
}

/** The alternatives that a schema allows, each of one type or one value. */
function casesOf(schema: Schema, document: object): Schema[] {
  const { $ref, anyOf, oneOf, enum: values, ...rest } = schema;
  const alternatives = $ref
    ? [lookUp($ref, document)]
    : (anyOf ?? oneOf ?? values?.map((value) => ({ const: value })));
  if (alternatives) return alternatives.flatMap((one) => casesOf({ ...rest, ...one }, document));
  return Array.isArray(rest.type) && !('const' in rest)
    ? rest.type.map((type) => ({ ...rest, type }))
    : [rest];
}

function lookUp(reference: string, document: object): Schema {
  const keys = reference.split('/').slice(1);
  return keys.reduce<object>(
    (inner, key) =>
      Reflect.get(inner, decodeURI(key).replaceAll('~1', '/').replaceAll('~0', '~')) as object,
    document,
  );
}

function typeOf(schema: Schema): string {
  if (!('const' in schema)) return String(schema.type ?? 'any');
  if (Number.isInteger(schema.const)) return 'integer';
  return schema.const === null ? 'null' : typeof schema.const;
}

function covers(now: Schema, old: Schema): boolean {
  if ('const' in now) return now.const === old.const;
  return ['any', typeOf(old), typeOf(old) === 'integer' && 'number'].includes(typeOf(now));
}

function narrowings(old: Schema, now: Schema): string[] {
  const before = (bound: Bound) => {
    if ('const' in old) return typeof old.const === 'string' ? old.const.length : Number(old.const);
    // A bound that was exclusive may become inclusive.
    const exclusive = { minimum: old.exclusiveMinimum, maximum: old.exclusiveMaximum };
    return old[bound] ?? (exclusive as Schema)[bound];
  };
  const hasOtherDefault =
    'default' in old && 'default' in now && !isDeepStrictEqual(old.default, now.default);
  return [
    ...lowerBounds.filter((bound) => (now[bound] ?? -Infinity) > (before(bound) ?? -Infinity)),
    ...upperBounds.filter((bound) => (now[bound] ?? Infinity) < (before(bound) ?? Infinity)),
    ...(hasOtherDefault ? (['default'] as const) : []),
  ].map((keyword) => `: ${keyword} is now ${JSON.stringify(now[keyword])}`);
}
