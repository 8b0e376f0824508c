import { type Schema, SchemaComparison } from './schema-breaks.ts';

type Content = Record<string, { schema?: Schema }>;

interface Operation {
  parameters?: { in: string; name: string; required?: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
  /** Empty where no token is needed. */
  security?: unknown[];
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
}

/** What would break a client of the `released` API. */
export function routeBreaks(released: OpenApi, present: OpenApi): string[] {
  const inputs = new SchemaComparison({ released, present }, 'input');
  const replies = new SchemaComparison({ released, present }, 'reply');
  return Object.entries(released.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, old]) => {
      const now = present.paths[path]?.[method];
      const route = `${method.toUpperCase()} ${path}`;
      if (!now) return [`${route}: is gone`];
      return [
        ...(old.security && !now.security ? [': now needs a token'] : []),
        ...inputs.breaks(requestOf(old), requestOf(now)),
        ...replies.breaks(repliesOf(old), repliesOf(now)),
      ].map((text) => route + text.replace(/^\./, ' '));
    }),
  );
}

const objectOf = (entries: [string, Schema][], required: string[] = []): Schema => ({
  type: 'object',
  properties: Object.fromEntries(entries),
  required,
});

const byMediaType = (content: Content = {}) =>
  objectOf(Object.entries(content).map(([type, { schema = {} }]) => [type, schema]));

/** All that a request holds, as one object: `query.limit`, `body.application/json`. */
function requestOf({ parameters = [], requestBody }: Operation): Schema {
  const named = parameters.map((it) => ({ ...it, key: `${it.in}.${it.name}` }));
  return objectOf(
    [
      ...named.map(({ key, schema }): [string, Schema] => [key, schema]),
      ['body', byMediaType(requestBody?.content)],
    ],
    named.filter(({ required }) => required).map(({ key }) => key),
  );
}

function repliesOf({ responses }: Operation): Schema {
  return objectOf(
    Object.entries(responses).map(([status, { content }]) => [status, byMediaType(content)]),
  );
}
