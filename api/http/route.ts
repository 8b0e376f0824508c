import express, { type Request, type Response, type Router } from 'express';
import type { Logger } from 'pino';
import { z } from 'zod';
import type { Database } from '../../db/database.ts';
import { documentLimits, readDocument } from '../../explore/sweep/document.ts';
import { InputError, parseInput } from '../../common/input-error.ts';
import type { Limits } from '../../explore/point/step.ts';
import { MOST_UPLOAD_BYTES } from '../../explore/sweep/upload.ts';
import type { Access, Gate } from './access.ts';
import type { Orchestrator } from '../orchestrator.ts';
import { HttpError } from './problem.ts';
import type { Telemetry } from './telemetry.ts';

/** What routes are given to work with. */
export interface ApiServices {
  db: Database;
  orchestrator: Orchestrator;
  /** What keeps running sweeps from going on, by their ids. */
  outages: Map<string, string>;
  /** The most that a sweep or a rerun may ask for a step. */
  caps: Partial<Limits>;
  telemetry: Telemetry;
  logger: Logger;
}

type Shape = z.ZodRawShape;

interface Call<Params extends Shape, Query extends Shape, Body> extends ApiServices {
  params: z.output<z.ZodObject<Params>>;
  query: z.output<z.ZodObject<Query>>;
  body: Body;
  request: Request;
  response: Response;
  /** Aborted when the client has gone. */
  signal: AbortSignal;
}

/** An endpoint. The same schemas validate its requests and make up the OpenAPI document. */
export interface Route<
  Params extends Shape = Shape,
  Query extends Shape = Shape,
  Body = unknown,
  Reply = unknown,
> {
  method: 'get' | 'post' | 'put' | 'delete';
  /** As OpenAPI writes it: `/v1/sweeps/{id}`. */
  path: string;
  summary: string;
  /** Who may call it. The default is `read` for GET, and `write` otherwise. */
  access?: Access;
  params?: Params;
  query?: Query;
  /** Read by the handler; listed here for the document. */
  headers?: Shape;
  /** JSON or YAML. An empty body is an empty mapping. */
  body?: z.ZodType<Body>;
  /** The body is a file, as described here. The handler finds its bytes in `request.body`. */
  file?: string;
  /** The status of success. The default is 200. */
  status?: number;
  reply?: z.ZodType<Reply>;
  /** Media types, other than JSON, in which the handler may answer by itself. */
  streams?: string[];
  /** Returns the JSON reply, or nothing if there is none or it has answered by itself. */
  handle(
    call: Call<Params, Query, Body>,
  ): NoInfer<Reply> | undefined | Promise<NoInfer<Reply> | undefined>;
}

/** Infers a handler's types from its schemas. */
export function defineRoute<Params extends Shape, Query extends Shape, Body, Reply = undefined>(
  route: Route<Params, Query, Body, Reply>,
): Route {
  return route;
}

const readBody = express.raw({ type: () => true, limit: documentLimits.bytes });
const readFile = express.raw({ type: () => true, limit: MOST_UPLOAD_BYTES });

export function routerOf(routes: readonly Route[], services: ApiServices, gate: Gate): Router {
  const router = express.Router();
  const expressPath = (path: string) => path.replace(/\{(\w+)\}/g, ':$1');
  for (const route of routes) {
    const readers = route.file ? [readFile] : route.body ? [readBody] : [];
    const guard = gate(route.access ?? (route.method === 'get' ? 'read' : 'write'));
    router[route.method](expressPath(route.path), guard, ...readers, handlerOf(route, services));
  }
  for (const path of new Set(routes.map((route) => route.path))) {
    const methods = routes.filter((route) => route.path === path).map(({ method }) => method);
    router.all(expressPath(path), (_request, response) => {
      const allowed = methods.join(', ').toUpperCase();
      response.set('Allow', allowed);
      throw new HttpError(405, `${path} takes ${allowed}.`);
    });
  }
  return router;
}

function handlerOf(route: Route, services: ApiServices) {
  const paramsSchema = z.object(route.params ?? {});
  const querySchema = z.strictObject(route.query ?? {});
  return async (request: Request, response: Response) => {
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    const bytes = request.body as Buffer | undefined;
    const call = {
      ...services,
      params: readParams(paramsSchema, request),
      query: parseInput(querySchema, { ...request.query }),
      body: route.body && parseInput(route.body, readDocument(bytes ?? '') ?? {}),
      request,
      response,
      signal: gone.signal,
    };
    response.status(route.status ?? 200);
    const reply = await route.handle(call);
    if (reply === undefined) response.end();
    else response.json(reply);
  };
}

/** A path that cannot name anything is not found, like one that does not. */
function readParams<Params>(schema: z.ZodType<Params>, request: Request): Params {
  try {
    return parseInput(schema, { ...request.params });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new HttpError(404, error.message, { errors: error.problems });
  }
}
