import { STATUS_CODES } from 'node:http';
import { OpenApiGeneratorV31, type RouteConfig } from '@asteasolutions/zod-to-openapi';
import { z } from 'zod';
import type { Route } from './route.ts';
import { problemSchema } from '../schemas/resources.ts';

export function openApiDocument(routes: readonly Route[]): object {
  const document = new OpenApiGeneratorV31([
    ...routes.map((route) => ({ type: 'route' as const, route: describe(route) })),
    {
      type: 'component',
      componentType: 'securitySchemes',
      name: 'token',
      component: { type: 'http', scheme: 'bearer' },
    },
  ]).generateDocument({
    openapi: '3.1.0',
    info: {
      title: 'Ridgeline',
      version: '1',
      description: 'Clients must tolerate new fields, statuses and steps.',
    },
    security: [{ token: [] }, {}],
  });
  return JSON.parse(JSON.stringify(document), withoutFlags) as object;
}

/** The generator leaves a regular expression's flags on, as in `^a$/u`, which nothing matches. */
function withoutFlags(key: string, value: unknown): unknown {
  return key === 'pattern' && typeof value === 'string' ? value.replace(/\$\/[a-z]+$/, '$') : value;
}

function describe(route: Route): RouteConfig {
  const { method, path, summary, params, query, headers, body, file, reply, streams = [] } = route;
  const status = route.status ?? 200;
  const document = body && { schema: body };
  return {
    method,
    path,
    summary,
    // Viewers group routes by this: the resource, such as sweeps.
    tags: [/^\/v1\/([^/]+)/.exec(path)?.[1] ?? 'server'],
    ...(route.access === 'anyone' && { security: [] }),
    request: {
      params: params && z.object(params),
      query: query && z.object(query),
      headers: headers && z.object(headers),
      body: file
        ? { description: file, content: { 'application/octet-stream': {} } }
        : document && { content: { 'application/json': document, 'application/yaml': document } },
    },
    responses: {
      [status]: {
        description: STATUS_CODES[status] ?? 'Success',
        content: {
          ...(reply && { 'application/json': { schema: reply } }),
          ...Object.fromEntries(streams.map((type) => [type, { schema: z.string() }])),
        },
      },
      default: {
        description: 'The request was refused, or failed',
        content: { 'application/problem+json': { schema: problemSchema } },
      },
    },
  };
}
