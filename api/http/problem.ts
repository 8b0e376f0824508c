import { STATUS_CODES } from 'node:http';
import { ServiceError } from '@temporalio/client';
import type { ErrorRequestHandler } from 'express';
import type { Logger } from 'pino';
import { outageOf } from '../../db/outage.ts';
import { InputError } from '../../common/input-error.ts';
import type { Problem } from '../schemas/resources.ts';

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** Further members of the problem document. */
    readonly members: object = {},
  ) {
    super(message);
  }
}

export function found<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new HttpError(404, `There is no ${what}.`);
  return value;
}

function asHttpError(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) {
    return new HttpError(422, error.message, { errors: error.problems });
  }
  // Express and its body reader mark the errors that are the client's.
  const { status, message, limit } = error as { status?: number; message: string; limit?: number };
  if (status === 413) return new HttpError(413, `The body may have at most ${limit!} bytes.`);
  if (status && status >= 400 && status < 500) return new HttpError(status, message);
  if (error instanceof ServiceError) return new HttpError(503, 'Temporal cannot be reached.');
  const outage = outageOf(error);
  return outage && new HttpError(outage.diskFull ? 507 : 503, outage.message);
}

/** Answers every error with an RFC 9457 problem document. */
export function problemHandler(logger: Logger): ErrorRequestHandler {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express counts the parameters
  return (error: unknown, request, response, _next) => {
    const { status, message, members } =
      asHttpError(error) ?? new HttpError(500, 'The server failed. Its log has the cause.');
    if (status >= 500) logger.error({ err: error, path: request.path }, 'request failed');
    // Too late for a status: a broken connection at least cannot pass for a whole answer.
    if (response.headersSent) return void response.destroy();
    const title = STATUS_CODES[status] ?? 'Error';
    const problem: Problem = { type: 'about:blank', title, status, detail: message, ...members };
    response.status(status).type('application/problem+json').json(problem);
  };
}
