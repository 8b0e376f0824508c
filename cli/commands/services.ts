import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import type { Logger } from 'pino';
import { messageOf } from '../../explore/point/failure.ts';
import { stepQueues, type StepQueue } from '../../explore/point/step.ts';
import {
  DEFAULT_PORT,
  defineCommand,
  designsOption,
  portNumber,
  slotsOption,
  wholeNumber,
} from '../arguments.ts';
import {
  createLogger,
  defaultSlots,
  findBackends,
  findDatabase,
  operatorSettings,
  stepCaps,
} from '../settings.ts';
import { LOOPBACK } from '../stack/ports.ts';
import {
  print,
  printResult,
  unlessInterrupted,
  untilInterrupted,
  type JsonOption,
} from '../terminal.ts';

const CONFIGURATION = `
DATABASE_URL and TEMPORAL_ADDRESS name the cluster's servers; without them it joins \`ridgeline up\`.
Logs go to stderr, one JSON object a line. See docs/guides/cluster.md for TLS and the other settings.`;

export const serveCommand = defineCommand(
  'serve',
  "run a cluster's API",
  'print {url} once it is up',
)
  .option('--host <address>', 'the address to listen on', LOOPBACK)
  .option('--port <number>', 'the port to listen on', portNumber, DEFAULT_PORT)
  .addOption(designsOption())
  .addHelpText('after', CONFIGURATION)
  .example('--host 0.0.0.0', 'needs RIDGELINE_OPERATOR_TOKEN')
  .action(async (options: JsonOption & { host: string; port: number }) => {
    const { host, port } = options;
    const operator = operatorSettings();
    const { requireSafeListening } = await import('../../api/http/access.ts');
    requireSafeListening(host, operator.operatorToken);
    const backends = await findBackends();
    const logger = await createLogger('api');
    await migrateDatabase(backends.databaseUrl);
    const { startApi } = await import('../../api/server.ts');
    const api = await unlessInterrupted(startApi({ ...backends, ...operator, host, port, logger }));
    announce(options, logger, { url: api.url });
    await untilInterrupted();
    await stopAndSaySo(api, logger);
  });

interface WorkerOptions extends JsonOption {
  costs: StepQueue[];
  slots?: number;
  workFolder?: string;
  grace: number;
  host: string;
  port?: number;
}

export const workerCommand = defineCommand(
  'worker',
  "run one of a cluster's workers",
  'print {costs, slots, port} once it is up',
)
  .option('--costs <list>', 'the task queues to serve', parseCosts, [...stepQueues])
  .addOption(slotsOption())
  .addOption(designsOption())
  .option(
    '--work-folder <folder>',
    "where steps get their folders (default: the system's temporary one)",
  )
  .option(
    '--grace <seconds>',
    'how long running steps may go on after SIGTERM',
    wholeNumber(0, 86_400),
    20,
  )
  .option('--port <number>', 'answer /healthz and /readyz on this port', portNumber)
  .option('--host <address>', 'the address of that port', LOOPBACK)
  .addHelpText('after', CONFIGURATION)
  .example('--costs eda --slots 8', 'only synthesis, layout and analysis')
  .action(async (options: WorkerOptions) => {
    const { costs, slots = defaultSlots() } = options;
    const backends = await findBackends();
    const logger = await createLogger('worker');
    await migrateDatabase(backends.databaseUrl);
    if (costs.includes('eda')) await fetchTools(logger);
    const { startWorker } = await import('../../workers/temporal/worker.ts');
    const workFolder = resolve(options.workFolder ?? tmpdir());
    const worker = await unlessInterrupted(
      startWorker({
        ...backends,
        workFolder,
        queues: costs,
        slots,
        caps: stepCaps(),
        graceSeconds: options.grace,
        logger,
      }),
    );
    try {
      const { serveHealth } = await import('../../workers/temporal/health.ts');
      const port =
        options.port === undefined ? null : await serveHealth(worker, options.host, options.port);
      announce(options, logger, { costs, slots, port });
      await Promise.race([worker.ended, untilInterrupted()]);
    } finally {
      await stopAndSaySo(worker, logger);
    }
  });

export const migrateCommand = defineCommand(
  'migrate',
  'bring the schema in DATABASE_URL up to date',
)
  .example('')
  .action(async (options: JsonOption) => {
    await migrateDatabase(await findDatabase());
    printResult(options, { migrated: true }, () => 'The schema is up to date.');
  });

function parseCosts(list: string): StepQueue[] {
  const names = list.split(',').map((name) => name.trim());
  const chosen = stepQueues.filter((queue) => names.includes(queue));
  if (chosen.length === new Set(names).size) return chosen;
  throw new InvalidArgumentError(`It must be some of ${stepQueues.join(',')}.`);
}

async function migrateDatabase(databaseUrl: string): Promise<void> {
  const { migrate } = await import('../../db/migrate.ts');
  await unlessInterrupted(migrate(databaseUrl)).catch((cause: unknown) => {
    throw new Error(`Cannot prepare the database: ${messageOf(cause)}`, { cause });
  });
}

/** A worker that cannot run the tools must not take steps from those that can. */
async function fetchTools(logger: Logger): Promise<void> {
  const { provisioning } = await import('../../workers/toolchain/index.ts');
  const { prepareTools } = await import('../../workers/runner/tool.ts');
  provisioning.on('progress', (message) => logger.info(message));
  await unlessInterrupted(prepareTools());
}

function announce(options: JsonOption, logger: Logger, facts: object): void {
  logger.info(facts, 'Ready');
  if (options.json) print(JSON.stringify(facts));
}

async function stopAndSaySo(service: { stop(): Promise<void> }, logger: Logger): Promise<void> {
  logger.info('Stopping');
  await service.stop();
  logger.info('Stopped');
}
