import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { RunningApi } from '../../api/server.ts';
import type { RunningWorker } from '../../workers/temporal/worker.ts';
import { operatorSettings, stepCaps } from '../settings.ts';
import { homeFolder, type Backends } from './home.ts';
import { freePort, LOOPBACK } from './ports.ts';
import { startPostgres } from './postgres.ts';
import type { LocalServer } from './server.ts';
import { startTemporal } from './temporal.ts';

export interface StackOptions {
  /** The API's port. 0 takes any that is free. */
  port: number;
  withTemporalUi: boolean;
  slots: number;
}

export interface StackAddresses {
  url: string;
  temporalUi?: string;
  backends: Backends;
}

const HEAD_START_MS = 150;
const SERVERS_START_WITHIN_MS = 2000;
const PARTS_STOP_WITHIN_MS = 10_000;
const RESTART_PAUSE_MS = 500;

/** Postgres, Temporal, the API and a worker. Each starts when it is first asked for. */
export class Stack {
  private backends?: Promise<Omit<StackAddresses, 'url'>>;
  private api?: Promise<RunningApi>;
  private worker?: Promise<RunningWorker>;
  private readonly servers: LocalServer[] = [];
  private isStopping = false;

  constructor(
    private readonly options: StackOptions,
    private readonly logger: Logger,
  ) {}

  async withApi(): Promise<StackAddresses> {
    const { logger, options } = this;
    const starting = this.withBackends();
    this.api ??= Promise.all([starting, load(() => import('../../api/server.ts'))]).then(
      ([{ backends }, { startApi }]) =>
        startApi({
          ...backends,
          ...operatorSettings(),
          host: LOOPBACK,
          port: options.port,
          logger,
        }),
    );
    return { url: (await this.api).url, ...(await starting) };
  }

  async withWorker(): Promise<void> {
    await (this.worker ??= this.startWorker());
  }

  /** Stops the parts in an order that lets each finish its last words to the next. */
  async stop(): Promise<void> {
    this.isStopping = true;
    // A first start may be in the middle of a download, which is not worth waiting for.
    if (await settlesWithin(SERVERS_START_WITHIN_MS, [this.backends])) {
      const parts = [this.worker, this.api].map(async (part) => (await part)?.stop());
      await settlesWithin(PARTS_STOP_WITHIN_MS, parts);
    }
    await Promise.all(this.servers.map((server) => server.stop()));
  }

  private async startWorker(): Promise<RunningWorker> {
    const { logger, options } = this;
    const workFolder = join(homeFolder(), 'work');
    const [{ backends }, { startWorker }] = await Promise.all([
      this.withBackends(),
      load(() => import('../../workers/temporal/worker.ts')),
      // On a first start this takes seconds, which pass while Temporal is fetched.
      load(() => import('../../workers/temporal/workflow-bundle.ts')).then((code) =>
        code.workflowBundle(),
      ),
      // Whatever is there was left by a stack that was killed.
      rm(workFolder, { recursive: true, force: true, maxRetries: 5 }),
    ]);
    const worker = await startWorker({
      ...backends,
      workFolder,
      slots: options.slots,
      caps: stepCaps(),
      logger,
    });
    // A stack without its worker would leave its users waiting for ever.
    worker.ended
      .catch(async () => {
        await sleep(RESTART_PAUSE_MS);
        if (!this.isStopping) await (this.worker = this.startWorker());
      })
      .catch((error: unknown) => logger.error(error));
    return worker;
  }

  private withBackends() {
    return (this.backends ??= this.startBackends());
  }

  private async startBackends(): Promise<Omit<StackAddresses, 'url'>> {
    const uiPort = this.options.withTemporalUi ? await freePort() : undefined;
    const [{ databaseUrl }, { temporal }, { migrate }] = await Promise.all([
      this.keepRunning(startPostgres(join(homeFolder(), 'postgres'))),
      this.keepRunning(startTemporal(join(homeFolder(), 'temporal'), uiPort)),
      load(() => import('../../db/migrate.ts')),
    ]);
    await migrate(databaseUrl);
    if (this.isStopping) throw new Error('The stack was stopped as it started');
    return {
      backends: { databaseUrl, temporal },
      ...(uiPort && { temporalUi: `http://${LOOPBACK}:${uiPort}` }),
    };
  }

  private async keepRunning<Service extends { server: LocalServer }>(starting: Promise<Service>) {
    const service = await starting;
    this.servers.push(service.server);
    void this.restartWhenItEnds(service.server);
    return service;
  }

  private async restartWhenItEnds(server: LocalServer): Promise<void> {
    while (true) {
      await server.exited();
      await sleep(RESTART_PAUSE_MS);
      if (this.isStopping) return;
      this.logger.warn(`${server.name} ended unexpectedly, and is started again`);
      await server.start().catch((error: unknown) => this.logger.error(error));
    }
  }
}

/** Loading code holds up this process, so the servers are spawned first, and start meanwhile. */
function load<Module>(importModule: () => Promise<Module>): Promise<Module> {
  return sleep(HEAD_START_MS).then(importModule);
}

function settlesWithin(milliseconds: number, work: unknown[]): Promise<boolean> {
  return Promise.race([Promise.allSettled(work).then(() => true), sleep(milliseconds, false)]);
}
