import { z } from 'zod';
import type { Route } from '../../api/http/route.ts';
import { routes } from '../../api/routes/index.ts';
import { fieldTable } from './fields.ts';
import { code, linkTo, plain, table } from './markdown.ts';

const nameOf = ({ method, path }: Route) => code(`${method.toUpperCase()} ${path}`);

function detailsOf({ query, headers, body, file, streams }: Route): string[] {
  return [
    query && fieldTable('Query', query),
    headers && fieldTable('Header', headers),
    body instanceof z.ZodObject
      ? fieldTable('Body', body.shape)
      : body && 'The body is a JSON or YAML document.',
    file && `Body: ${plain(file)}`,
    streams && `It can answer in ${streams.map(code).join(', ')}.`,
  ].filter((part) => part !== undefined);
}

export function routesPage(): string[] {
  const detailed = routes.filter((route) => detailsOf(route).length > 0);
  return [
    '# Routes',
    'The [REST API](../api.md), with the [access](../../guides/operations.md#access) that each ' +
      'route needs. `/openapi.json` has the fields of the replies.',
    table(
      ['Route', 'Does', 'Access'],
      routes.map((route) => [
        detailed.includes(route) ? linkTo(nameOf(route)) : nameOf(route),
        plain(route.summary),
        route.access ?? (route.method === 'get' ? 'read' : 'write'),
      ]),
    ),
    ...detailed.flatMap((route) => [`## ${nameOf(route)}`, ...detailsOf(route)]),
  ];
}
