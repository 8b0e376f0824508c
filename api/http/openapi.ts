import { STATUS_CODES } from 'node:http';
import { OpenApiGeneratorV31, type RouteConfig } from '@asteasolutions/zod-to-openapi';
import { z } from 'zod';
import type { Route } from './route.ts';
import { problemSchema } from '../schemas/resources.ts';

export function openApiDocument(routes: readonly Route[]): object {
  return new OpenApiGeneratorV31([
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
}

function describe(route: Route): RouteConfig {
  const { method, path, summary, params, query, headers, body, file, reply, streams = [] } = route;
  const status = route.status ?? 200;
  const document = body && { schema: body };
  return {
    method,
    path,
    summary,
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
