import type { RequestHandler } from 'express';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Database } from '../../db/database.ts';
import {
  runningStepsByName,
  sweepsByStatus,
  unfinishedPointsByStatus,
} from '../../db/sweeps/gauges.ts';
import { stepNames } from '../../explore/sweep/flow.ts';
import { sweepStatuses } from '../../explore/sweep/sweep.ts';

export interface Telemetry {
  registry: Registry;
  /** Times each request. */
  measure: RequestHandler;
}

const clusterGauges = [
  {
    name: 'ridgeline_sweeps',
    help: 'Stored sweeps',
    label: 'status',
    values: sweepStatuses,
    count: sweepsByStatus,
  },
  {
    name: 'ridgeline_unfinished_points',
    help: 'Points that wait or run, in the whole cluster',
    label: 'status',
    values: ['pending', 'running'],
    count: unfinishedPointsByStatus,
  },
  {
    name: 'ridgeline_running_steps',
    help: 'Steps that workers are running, in the whole cluster',
    label: 'step',
    values: stepNames,
    count: runningStepsByName,
  },
];

export function createTelemetry(db: Database): Telemetry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  for (const { name, help, label, values, count } of clusterGauges) {
    new Gauge({
      name,
      help,
      labelNames: [label],
      registers: [registry],
      async collect() {
        // While Postgres is down these are absent, and the rest is still served.
        const rows: { label: string; count: number }[] | undefined = await count(db).catch(
          () => undefined,
        );
        this.reset();
        if (!rows) return;
        for (const value of values) {
          this.labels(value).set(rows.find((row) => row.label === value)?.count ?? 0);
        }
      },
    });
  }

  const durations = new Histogram({
    name: 'ridgeline_http_request_duration_seconds',
    help: 'Time from a request to the end of its answer',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  });
  return {
    registry,
    measure(request, response, next) {
      const end = durations.startTimer();
      response.once('close', () => {
        const route = (request.route as { path: string } | undefined)?.path ?? 'none';
        end({ method: request.method, route, status: response.statusCode });
      });
      next();
    },
  };
}
