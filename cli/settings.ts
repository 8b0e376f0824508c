import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Logger } from 'pino';
import type { ApiSettings } from '../api/server.ts';
import { messageOf } from '../explore/point/failure.ts';
import type { Limits } from '../explore/point/step.ts';
import type { TemporalSettings } from '../workflows/contract.ts';
import { findOwner, type Backends } from './stack/home.ts';
import { UsageError } from './terminal.ts';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

/** From the environment, or else those of the home's `ridgeline up`. */
export async function findBackends(): Promise<Backends> {
  return { databaseUrl: await findDatabase(), temporal: await findTemporal() };
}

export async function findDatabase(): Promise<string> {
  const url = process.env.DATABASE_URL;
  if (!url) return (await embeddedBackends('DATABASE_URL')).databaseUrl;
  // The value holds a password, so it is not quoted.
  if (!/^postgres(ql)?:\/\//.test(url))
    throw new UsageError('DATABASE_URL must start with postgres://');
  return url;
}

async function findTemporal(): Promise<TemporalSettings> {
  const { DATABASE_URL, TEMPORAL_ADDRESS } = process.env;
  if (!DATABASE_URL !== !TEMPORAL_ADDRESS) {
    throw new UsageError('DATABASE_URL and TEMPORAL_ADDRESS go together: set both, or neither.');
  }
  if (!TEMPORAL_ADDRESS) return (await embeddedBackends('TEMPORAL_ADDRESS')).temporal;
  return temporalSettings(process.env);
}

async function embeddedBackends(variable: string): Promise<Backends> {
  const backends = (await findOwner())?.backends;
  if (backends) return backends;
  throw new UsageError(`Set ${variable}, or start the embedded stack with \`ridgeline up\`.`);
}

/** Reads the variables that Temporal's own tools read. */
export function temporalSettings(env: NodeJS.ProcessEnv): TemporalSettings {
  const read = (variable: string) => {
    const path = env[variable];
    try {
      return path ? readFileSync(path) : undefined;
    } catch (error) {
      throw new UsageError(`Cannot read ${variable}: ${messageOf(error)}`);
    }
  };
  const crt = read('TEMPORAL_TLS_CLIENT_CERT_PATH');
  const key = read('TEMPORAL_TLS_CLIENT_KEY_PATH');
  if (!crt !== !key) {
    throw new UsageError(
      'TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH go together.',
    );
  }
  const tls = {
    clientCertPair: crt && key && { crt, key },
    serverRootCACertificate: read('TEMPORAL_TLS_SERVER_CA_CERT_PATH'),
    serverNameOverride: env.TEMPORAL_TLS_SERVER_NAME || undefined,
  };
  const apiKey = env.TEMPORAL_API_KEY?.trim() || undefined;
  const wish = env.TEMPORAL_TLS?.toLowerCase() || undefined;
  if (wish && !['true', 'false', '1', '0'].includes(wish)) {
    throw new UsageError(`TEMPORAL_TLS must be true or false (got ${wish})`);
  }
  // A key or a certificate implies TLS, so that a secret is never sent in the clear by oversight.
  const usesTls = wish
    ? ['true', '1'].includes(wish)
    : [apiKey, ...Object.values(tls)].some(Boolean);
  return {
    address: env.TEMPORAL_ADDRESS ?? '',
    namespace: env.TEMPORAL_NAMESPACE || 'default',
    tls: usesTls && tls,
    apiKey,
  };
}

/** What only the operator of an API may set. */
export function operatorSettings(): Pick<ApiSettings, 'operatorToken' | 'webhook' | 'caps'> {
  const {
    RIDGELINE_OPERATOR_TOKEN,
    RIDGELINE_WEBHOOK_URL: url,
    RIDGELINE_WEBHOOK_SECRET,
  } = process.env;
  // The address often is a secret, so it is not quoted.
  if (url && !(/^https?:\/\/[^/@]+(\/|$)/.test(url) && URL.canParse(url))) {
    throw new UsageError(
      'RIDGELINE_WEBHOOK_URL must be an http:// or https:// address with no user name',
    );
  }
  return {
    operatorToken: RIDGELINE_OPERATOR_TOKEN?.trim() || undefined,
    caps: stepCaps(),
    webhook: url ? { url, secret: RIDGELINE_WEBHOOK_SECRET || undefined } : undefined,
  };
}

/** The API refuses limits above these, and a worker holds every step to them. */
export function stepCaps(): Partial<Limits> {
  const { RIDGELINE_MAX_TIMEOUT_S, RIDGELINE_MAX_MEMORY_MB } = process.env;
  const read = (variable: string, text: string | undefined, least: number) => {
    if (!text) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new UsageError(`${variable} must be a whole number, at least ${least} (got ${text})`);
  };
  return {
    timeout_s: read('RIDGELINE_MAX_TIMEOUT_S', RIDGELINE_MAX_TIMEOUT_S, 1),
    memory_mb: read('RIDGELINE_MAX_MEMORY_MB', RIDGELINE_MAX_MEMORY_MB, 16),
  };
}

/** How many steps of each cost a worker runs at once, unless an option says. */
export function defaultSlots(): number {
  const slots = process.env.RIDGELINE_SLOTS;
  if (!slots) return availableParallelism();
  if (/^[1-9]\d*$/.test(slots)) return Number(slots);
  throw new UsageError(`RIDGELINE_SLOTS must be a whole number, at least 1 (got ${slots})`);
}

/** Writes one JSON object a line to a file descriptor. */
export async function createLogger(service: string, descriptor = 2): Promise<Logger> {
  const level = process.env.RIDGELINE_LOG_LEVEL || 'info';
  if (!LOG_LEVELS.includes(level)) {
    throw new UsageError(
      `RIDGELINE_LOG_LEVEL must be one of ${LOG_LEVELS.join(', ')} (got ${level})`,
    );
  }
  const { default: pino } = await import('pino');
  const destination = pino.destination({ dest: descriptor, sync: true });
  // A closed terminal or a full disk must not take the service down with its log.
  destination.on('error', () => undefined);
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { name: service, level, formatters, timestamp: pino.stdTimeFunctions.isoTime },
    destination,
  );
}
