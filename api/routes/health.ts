import { z } from 'zod';
import { isWritable } from '../../db/database.ts';
import { HttpError } from '../http/problem.ts';
import { defineRoute } from '../http/route.ts';

const reply = z.object({ status: z.literal('ok') });

const alive = defineRoute({
  method: 'get',
  path: '/healthz',
  summary: 'Whether the API process answers',
  access: 'anyone',
  reply,
  handle: () => ({ status: 'ok' as const }),
});

const ready = defineRoute({
  method: 'get',
  path: '/readyz',
  summary: 'Whether Postgres takes writes, and Temporal answers',
  access: 'anyone',
  reply,
  async handle({ db, orchestrator }) {
    const checks = await Promise.allSettled([isWritable(db), orchestrator.ping()]);
    const down = ['Postgres', 'Temporal'].filter((_, at) => checks[at]?.status === 'rejected');
    if (down.length > 0) throw new HttpError(503, `${down.join(' and ')} cannot be reached.`);
    const [postgres] = checks;
    if (postgres.status === 'fulfilled' && !postgres.value)
      throw new HttpError(503, 'Postgres is read-only.');
    return { status: 'ok' as const };
  },
});

const metrics = defineRoute({
  method: 'get',
  path: '/metrics',
  summary: 'Metrics for Prometheus',
  streams: ['text/plain'],
  async handle({ telemetry: { registry }, response }) {
    const text = await registry.metrics();
    response.type(registry.contentType).write(text);
  },
});

export const healthRoutes = [alive, ready, metrics];
