import { availableParallelism, hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  DefaultLogger,
  IllegalStateError,
  NativeConnection,
  Runtime,
  type RuntimeOptions,
  Worker,
  type WorkerOptions,
} from '@temporalio/worker';
import { sql } from 'drizzle-orm';
import type { Logger } from 'pino';
import { connect } from '../../db/database.ts';
import { Locks } from '../../db/locks.ts';
import { type Limits, type StepQueue, stepQueues } from '../../explore/point/step.ts';
import { engineSetting } from '../../rtl/internal.ts';
import { CONTROL_QUEUE, queueOf, type TemporalSettings } from '../../workflows/contract.ts';
import { createControlActivities, createStepActivities } from './activities.ts';
import { stopIdleJobProcesses } from '../jobs/pool.ts';
import { createKeyMaker } from '../planning/keys.ts';
import { claimScratch } from '../execution/scratch.ts';
import { QuickSteps } from '../execution/quick-steps.ts';
import type { Services } from '../services.ts';
import type { Step } from '../steps/step.ts';
import { steps as builtInSteps } from '../steps/index.ts';
import { workflowBundle } from './workflow-bundle.ts';

export interface WorkerSettings {
  databaseUrl: string;
  temporal: TemporalSettings;
  /** Scratch space. Nothing in it outlasts a step, and workers need not share it. */
  workFolder: string;
  /** The step queues to serve. The default is all. */
  queues?: readonly StepQueue[];
  /** How many steps from each queue run at once. The default is one for each core. */
  slots?: number;
  /** How long `stop` lets running steps go on, before it hands them back to the queue. */
  graceSeconds?: number;
  /** No step gets more than these. */
  caps?: Partial<Limits>;
  steps?: readonly Step[];
  logger: Logger;
}

export interface RunningWorker {
  /** Resolves after `stop`, and rejects if the worker fails. */
  ended: Promise<void>;
  /** The names of the servers that do not answer it now. */
  unreachable(): Promise<string[]>;
  stop(): Promise<void>;
}

const ANSWER_WITHIN_MS = 2000;

export async function startWorker(settings: WorkerSettings): Promise<RunningWorker> {
  const { databaseUrl, logger, queues = stepQueues, slots = availableParallelism() } = settings;
  const { namespace, ...address } = settings.temporal;
  // A wrong setting would otherwise fail step after step.
  engineSetting();
  installRuntime(logger);
  const [keyOf, bundle] = await Promise.all([
    createKeyMaker(settings.steps ?? builtInSteps),
    workflowBundle(),
  ]);
  const connection = await NativeConnection.connect(address);

  const scratch = await claimScratch(settings.workFolder);
  const workFolder = scratch.folder;
  const database = connect(databaseUrl);
  const locks = new Locks(databaseUrl);
  const identity = `${hostname()}:${process.pid}`;
  const services: Services = {
    db: database.db,
    locks,
    keyOf,
    quickSteps: new QuickSteps(),
    caps: settings.caps,
    workFolder,
    identity,
    logger,
  };
  const release = async () => {
    await stopIdleJobProcesses();
    await Promise.all([connection.close(), database.close(), locks.close()]);
    await scratch.remove();
  };

  const servers: WorkerOptions[] = [
    {
      taskQueue: CONTROL_QUEUE,
      workflowBundle: bundle,
      activities: createControlActivities(services),
      maxConcurrentActivityTaskExecutions: 4,
      maxCachedWorkflows: 100,
    },
    ...queues.map((queue) => ({
      taskQueue: queueOf(queue),
      activities: createStepActivities(services),
      maxConcurrentActivityTaskExecutions: slots,
    })),
  ];
  const common = {
    connection,
    namespace,
    identity,
    shutdownGraceTime: Math.max(1, (settings.graceSeconds ?? 0) * 1000),
    maxHeartbeatThrottleInterval: '3s',
  } as const;

  let requestStop: () => void;
  const stopRequested = new Promise<void>((resolve) => (requestStop = resolve));
  const runs: Promise<void>[] = [];
  const drain = async () => {
    requestStop();
    await Promise.allSettled(runs);
    await release();
  };
  try {
    for (const options of servers) {
      runs.push((await Worker.create({ ...common, ...options })).runUntil(stopRequested));
    }
  } catch (error) {
    await drain();
    throw error;
  }

  const ended = Promise.race(runs).finally(drain);
  ended.catch((error: unknown) => logger.fatal({ err: error }, 'the worker failed'));
  return {
    ended,
    async unreachable() {
      const answers = await Promise.all([
        isAnswered(database.db.execute(sql`select 1`)),
        isAnswered(connection.workflowService.describeNamespace({ namespace })),
      ]);
      return ['Postgres', 'Temporal'].filter((_, index) => !answers[index]);
    },
    async stop() {
      requestStop();
      await ended.catch(() => undefined);
    },
  };
}

function isAnswered(request: Promise<unknown>): Promise<boolean> {
  return Promise.race([request.then(() => true), sleep(ANSWER_WITHIN_MS, false)]).catch(
    () => false,
  );
}

/** Temporal has one runtime for each process. Its log joins ours, and it leaves signals to us. */
export function installRuntime(logger: Logger): void {
  const temporal = logger.child({ component: 'temporal' });
  const levels = {
    TRACE: 'trace',
    DEBUG: 'debug',
    INFO: 'debug',
    WARN: 'warn',
    ERROR: 'error',
  } as const;
  const options: RuntimeOptions = {
    shutdownSignals: [],
    logger: new DefaultLogger('INFO', ({ level, message, meta: { error, ...meta } = {} }) =>
      // The workers of the step queues have no workflows, by design.
      temporal[message.startsWith('No workflows registered') ? 'debug' : levels[level]](
        { ...meta, err: error as unknown },
        message,
      ),
    ),
    telemetryOptions: { logging: { forward: {}, filter: { core: 'WARN', other: 'WARN' } } },
  };
  try {
    Runtime.install(options);
  } catch (error) {
    const isInstalledAlready = error instanceof IllegalStateError;
    if (!isInstalledAlready) throw error;
  }
}
