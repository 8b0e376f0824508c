import { timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import type { RequestHandler } from 'express';
import type { Database } from '../../db/database.ts';
import { sha256 } from '../../common/digest.ts';
import { findToken } from '../../db/tokens.ts';
import { InputError } from '../../common/input-error.ts';
import { HttpError } from './problem.ts';

const ranks = ['anyone', 'read', 'write', 'operator'] as const;
export type Access = (typeof ranks)[number];

/** Makes the middleware that lets through those who have the access. */
export type Gate = (needed: Access) => RequestHandler;

const SHORTEST_OPERATOR_TOKEN = 32;

function isLoopback(host: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(host) || (isIPv4(host) && host.startsWith('127.'));
}

export function requireSafeListening(host: string, operatorToken: string | undefined): void {
  const refuse = (why: string) =>
    InputError.at('RIDGELINE_OPERATOR_TOKEN', `${why}; \`openssl rand -hex 32\` makes one`);
  if (operatorToken === undefined && !isLoopback(host)) {
    throw refuse(`must be set to listen on ${host}, which other machines may reach`);
  }
  if (operatorToken !== undefined && !/^[!-~]*$/.test(operatorToken)) {
    throw refuse('must be printable ASCII with no spaces');
  }
  if (operatorToken !== undefined && operatorToken.length < SHORTEST_OPERATOR_TOKEN) {
    throw refuse(`must have at least ${SHORTEST_OPERATOR_TOKEN} characters`);
  }
}

/**
 * A web page can make its visitor's browser call loopback, under the page's own origin or under a
 * name that it has pointed there. With tokens a foreign name is harmless, since the page has none.
 */
export function refuseForeignPages(operatorToken: string | undefined): RequestHandler {
  return (request, _response, next) => {
    const { origin, host = '' } = request.headers;
    if (operatorToken === undefined && !isLoopback(host.toLowerCase().replace(/:\d+$/, ''))) {
      throw new HttpError(403, 'Without tokens, the Host header must name a loopback address.');
    }
    if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host.toLowerCase()) {
      throw new HttpError(403, "The Origin header is not this server's own.");
    }
    next();
  };
}

export function tokenGate(db: Database, operatorToken: string | undefined): Gate {
  async function accessOf(authorization = ''): Promise<Access | undefined> {
    if (operatorToken === undefined) return 'operator';
    const [, token] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
    if (!token) return undefined;
    const isOperator = timingSafeEqual(
      Buffer.from(sha256(token)),
      Buffer.from(sha256(operatorToken)),
    );
    return isOperator ? 'operator' : (await findToken(db, token))?.access;
  }

  return (needed) => async (request, response, next) => {
    if (needed === 'anyone') {
      next();
      return;
    }
    const access = await accessOf(request.headers.authorization);
    if (!access) {
      response.set('WWW-Authenticate', 'Bearer');
      throw new HttpError(401, 'This needs a valid token, as `Authorization: Bearer TOKEN`.');
    }
    if (ranks.indexOf(access) < ranks.indexOf(needed)) {
      throw new HttpError(403, `This needs ${needed} access, and the token has ${access} access.`);
    }
    next();
  };
}
