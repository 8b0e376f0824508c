import { z } from 'zod';
import { openApiDocument } from '../http/openapi.ts';
import { defineRoute, type Route } from '../http/route.ts';
import { designRoutes } from './designs.ts';
import { healthRoutes } from './health.ts';
import { historyRoute } from './history.ts';
import { operatorRoutes } from './operator.ts';
import { paretoRoutes } from './pareto.ts';
import { pointRoutes } from './points.ts';
import { regressionRoutes } from './regressions.ts';
import { reproducerRoute } from './reproducer.ts';
import { scheduleRoutes } from './schedules.ts';
import { sweepRoutes } from './sweeps.ts';
import { uploadRoutes } from './uploads.ts';

let document: Record<string, unknown> | undefined;

const openApi = defineRoute({
  method: 'get',
  path: '/openapi.json',
  summary: 'This document',
  access: 'anyone',
  reply: z.looseObject({}),
  handle: () => (document ??= { ...openApiDocument(routes) }),
});

export const routes: readonly Route[] = [
  ...sweepRoutes,
  ...pointRoutes,
  reproducerRoute,
  ...paretoRoutes,
  ...designRoutes,
  ...uploadRoutes,
  ...scheduleRoutes,
  historyRoute,
  ...regressionRoutes,
  ...operatorRoutes,
  ...healthRoutes,
  openApi,
];
