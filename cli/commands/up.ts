import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { messageOf } from '../../explore/point/failure.ts';
import {
  DEFAULT_PORT,
  defineCommand,
  designsOption,
  portNumber,
  slotsOption,
} from '../arguments.ts';
import { createLogger, defaultSlots } from '../settings.ts';
import { openLog } from '../stack/files.ts';
import { createHome, findOwner, homeFolder, stackLogFile } from '../stack/home.ts';
import type { Host } from '../stack/host.ts';
import { HOST_COMMAND } from '../stack/lease.ts';
import { freePort } from '../stack/ports.ts';
import type { StackOptions } from '../stack/stack.ts';
import {
  interrupted,
  note,
  printResult,
  unlessInterrupted,
  untilInterrupted,
  UsageError,
  type JsonOption,
} from '../terminal.ts';

export const upCommand = defineCommand(
  'up',
  'run the embedded stack (Postgres, Temporal, the API and a worker) until stopped',
  'print {url, temporal_ui, home} once it is up',
)
  .option(
    '--port <number>',
    `the API's port (default: ${DEFAULT_PORT}, or any if that is taken)`,
    portNumber,
  )
  .addOption(slotsOption())
  .addOption(designsOption())
  .example('--port 8080 --slots 4')
  .action(async (options: JsonOption & { port?: number; slots?: number }) => {
    await waitForHome();
    const port = await choosePort(options.port);
    const host = await createHost(
      { port, withTemporalUi: true, slots: options.slots ?? defaultSlots() },
      true,
    );
    while (!(await host.claim())) await waitForHome();
    const { provisioning } = await import('../../workers/toolchain/index.ts');
    provisioning.on('progress', note);
    try {
      const addresses = await unlessInterrupted(host.provide('worker'));
      await host.publish(addresses);
      const { url, temporalUi = '' } = addresses;
      printResult(options, { url, temporal_ui: temporalUi, home: homeFolder() }, () =>
        [
          'Ridgeline is up. Ctrl-C stops it.',
          `  Dashboard  ${url}/`,
          `  API        ${url}`,
          `  Temporal   ${temporalUi}`,
          `  Log        ${stackLogFile()}`,
        ].join('\n'),
      );
      host.provide('eda').catch((error: unknown) => {
        note(`Warning: only sweeps at depth none will run. ${messageOf(error)}`);
      });
      await untilInterrupted();
    } finally {
      await host.stop();
    }
  });

/** What other commands start in the background when no stack is running. */
export const hostCommand = new Command(HOST_COMMAND).addOption(designsOption()).action(async () => {
  const host = await createHost({ port: 0, withTemporalUi: false, slots: defaultSlots() }, false);
  if (!(await host.claim())) return;
  process.stdin.on('close', () => host.stopIfUnused()).resume();
  await Promise.race([host.unused, untilInterrupted()]);
  await host.stop();
});

async function createHost(options: StackOptions, permanent: boolean): Promise<Host> {
  const [{ Host }, { Stack }] = await Promise.all([
    import('../stack/host.ts'),
    import('../stack/stack.ts'),
  ]);
  await createHome();
  const logger = await createLogger('stack', openLog(stackLogFile()));
  return new Host(new Stack(options, logger), permanent);
}

async function waitForHome(): Promise<void> {
  for (let polls = 0; ; polls++) {
    const owner = await findOwner();
    if (!owner) return;
    if (owner.permanent) {
      throw new UsageError(
        `The stack in ${homeFolder()} is up already, as process ${owner.pid}. ` +
          'A second one needs another RIDGELINE_HOME.',
      );
    }
    if (polls === 0) note('Waiting for the commands that are using this home to finish');
    await sleep(100, undefined, { signal: interrupted });
  }
}

function choosePort(wanted: number | undefined): Promise<number> {
  return freePort(wanted ?? DEFAULT_PORT).catch((error: unknown) => {
    if (wanted === undefined) return 0;
    throw new UsageError(`Port ${wanted} cannot be used: ${messageOf(error)}`);
  });
}
