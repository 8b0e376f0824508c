import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { stringify } from 'csv-stringify';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { metricNames } from '../../explore/point/metrics.ts';
import type { Point } from '../../explore/point/point.ts';
import { valueAt } from '../../explore/sweep/settings.ts';

export const formatQuery = {
  format: z.enum(['json', 'csv']).optional().describe('In place of an Accept header'),
};

export function wantsCsv(request: Request, format: 'json' | 'csv' | undefined): boolean {
  return (format ?? request.accepts(['json', 'csv'])) === 'csv';
}

/** One row for each point, with `further` fields last. A metric that it lacks is an empty cell. */
export async function sendCsv<Row extends Point>(
  response: Response,
  points: Row[],
  further: (keyof Row & string)[] = [],
): Promise<undefined> {
  const keysOf = (section: 'parameters' | 'workload' | 'flow' | 'methods') => [
    ...new Set(points.flatMap((point) => Object.keys(point[section]))),
  ];
  const bare = (section: string) => (key: string) => ({ header: key, path: `${section}.${key}` });
  const full = (path: string) => ({ header: path, path });
  const measured = metricNames.filter((name) => points.some(({ metrics }) => name in metrics));
  const columns = [
    ...['id', 'status'].map(full),
    ...keysOf('parameters').map(bare('parameters')),
    ...keysOf('workload').map((key) => full(`workload.${key}`)),
    ...keysOf('flow').map((key) => full(`flow.${key}`)),
    full('period_ns'),
    ...measured.map(bare('metrics')),
    ...keysOf('methods').map((key) => full(`methods.${key}`)),
    ...['flags', 'failure.step', 'failure.kind', 'failure.message', ...further].map(full),
  ];

  function* rows() {
    yield columns.map(({ header }) => cell(header));
    for (const point of points) {
      const flat = { ...point, flags: point.flags.join(' ') };
      yield columns.map(({ path }) => cell(valueAt(flat, path)));
    }
  }
  response.type('text/csv');
  await pipeline(Readable.from(rows()), stringify(), response);
  return undefined;
}

/** Text that a spreadsheet would run as a formula gets a quote in front. Numbers stay numbers. */
function cell(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value !== 'string') return JSON.stringify(value);
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value;
}
