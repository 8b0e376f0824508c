import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express, { type Express } from 'express';
import type { Logger } from 'pino';
import { connect } from '../db/database.ts';
import type { Limits } from '../explore/point/step.ts';
import type { TemporalSettings } from '../workflows/contract.ts';
import { refuseForeignPages, requireSafeListening, tokenGate } from './http/access.ts';
import { dashboardRouter } from './http/dashboard.ts';
import { keepHouse } from './background/housekeeping.ts';
import { Orchestrator } from './orchestrator.ts';
import { HttpError, problemHandler } from './http/problem.ts';
import { type ApiServices, routerOf } from './http/route.ts';
import { routes } from './routes/index.ts';
import { createTelemetry } from './http/telemetry.ts';
import type { Webhook } from './background/webhook.ts';

export interface ApiSettings {
  databaseUrl: string;
  temporal: TemporalSettings;
  host: string;
  /** 0 takes a free one. */
  port: number;
  /** May do everything, and issue other tokens. With it set, every request needs a token. */
  operatorToken?: string;
  /** Is told of each regression's verdict. */
  webhook?: Webhook;
  /** The most that a sweep or a rerun may ask for a step. */
  caps?: Partial<Limits>;
  logger: Logger;
}

export interface RunningApi {
  url: string;
  stop(): Promise<void>;
}

/** How long requests get to finish on shutdown. Streams never do by themselves. */
const SHUTDOWN_GRACE_MS = 1000;

export async function startApi(settings: ApiSettings): Promise<RunningApi> {
  const { host, operatorToken, logger } = settings;
  requireSafeListening(host, operatorToken);
  const database = connect(settings.databaseUrl);
  const orchestrator = new Orchestrator(settings.temporal);
  const services = {
    db: database.db,
    orchestrator,
    outages: new Map<string, string>(),
    caps: settings.caps ?? {},
    telemetry: createTelemetry(database.db),
    logger,
  };
  const release = () => Promise.all([database.close(), orchestrator.close()]);

  const server = createApp(services, operatorToken).listen(settings.port, host);
  try {
    await once(server, 'listening');
  } catch (error) {
    await release();
    throw error;
  }
  const stopping = new AbortController();
  const housekeeping = keepHouse(services, settings.webhook, stopping.signal);

  const { port } = server.address() as AddressInfo;
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${port}`,
    async stop() {
      stopping.abort();
      const impatience = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(impatience);
      await housekeeping;
      await release();
    },
  };
}

function createApp(services: ApiServices, operatorToken: string | undefined): Express {
  const app = express().disable('x-powered-by').disable('etag');
  app.use((_request, response, next) => {
    response.set({ 'X-Content-Type-Options': 'nosniff', 'Cache-Control': 'no-store' });
    next();
  });
  app.use(services.telemetry.measure, refuseForeignPages(operatorToken));
  app.use(routerOf(routes, services, tokenGate(services.db, operatorToken)));
  app.use(dashboardRouter());
  app.use(() => {
    throw new HttpError(404, 'There is no such route. /openapi.json lists them.');
  });
  return app.use(problemHandler(services.logger));
}
