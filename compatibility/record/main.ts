// npm run record-release [-- CHECKOUT]: records what a release offers and stores, by running it.

import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { startPostgres } from '../../cli/stack/postgres.ts';
import { startTemporal } from '../../cli/stack/temporal.ts';
import { cacheFolder } from '../../common/cache-folder.cjs';
import { TestClient } from '../../testing/client.ts';
import { startCommand } from '../../testing/command.ts';
import { sweepWorkflowId } from '../../workflows/contract.ts';
import { dumpDatabase, restoreDump } from '../dump.ts';
import { folderOf, writeRecording } from '../releases.ts';
import { readReply } from '../replies.ts';
import { readSurface } from '../surface.ts';
import { fillWithResults, fillWithUnfinished } from './fill.ts';
import { pathsToStoredData } from './paths.ts';
import { programUsingExports } from './program.ts';
import { scrub } from './scrub.ts';

const checkout = resolve(process.argv[2] ?? '.');
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8')) as {
  version: string;
};
if (existsSync(folderOf(version))) {
  throw new Error(`Release ${version} is recorded already. Raise the version in package.json.`);
}

const folder = mkdtempSync(join(tmpdir(), 'ridgeline-release-'));
const pdkFolder = join(folder, 'pdks');
const stops: (() => Promise<unknown>)[] = [];
try {
  mkdirSync(pdkFolder);
  const { server, temporal } = await startTemporal(join(folder, 'temporal'));
  stops.push(() => server.stop());
  const database = await writeDatabase(temporal.address);

  // The replies are those to the dump as it is published.
  const databaseUrl = await emptyDatabase('restored');
  await restoreDump(databaseUrl, database);
  const { api } = await serve(databaseUrl, temporal.address);
  const replies: Record<string, unknown> = {};
  for (const path of await pathsToStoredData(api)) replies[path] = await readReply(api, path);

  const surface = await readSurface(checkout, api);
  writeRecording(version, { surface, program: programUsingExports(checkout), database, replies });
  console.log(`Recorded ${Object.keys(replies).length} replies in ${folderOf(version)}`);
} finally {
  for (const stop of stops.reverse()) await stop();
  rmSync(folder, { recursive: true, force: true });
}

async function writeDatabase(address: string): Promise<string> {
  const databaseUrl = await emptyDatabase('written');
  const { api, stop } = await serve(databaseUrl, address);
  const work = (costs: string) =>
    start(['worker', '--costs', costs, '--slots', '1', '--grace', '0'], databaseUrl, address);

  const worker = await work('light,simulation,eda');
  await fillWithResults(api, pdkFolder);
  await worker.stop();

  const lightWorker = await work('light');
  const connection = await Connection.connect({ address });
  stops.push(() => connection.close());
  const { workflow } = new Client({ connection });
  await fillWithUnfinished(api, (sweepId) =>
    workflow.getHandle(sweepWorkflowId({ sweepId, run: 1 })).terminate(),
  );
  await Promise.all([lightWorker.stop(), stop()]);

  return scrub(await dumpDatabase(databaseUrl, checkout), [
    [folder, '/scratch'],
    [checkout, '/ridgeline'],
    [cacheFolder(), '/cache'],
    [`${homedir()}/`, '/home/'],
    [`${hostname()}:`, 'worker:'],
  ]);
}

async function emptyDatabase(name: string): Promise<string> {
  const { server, databaseUrl } = await startPostgres(join(folder, name), { fsync: 'off' });
  stops.push(() => server.stop());
  return databaseUrl;
}

async function serve(databaseUrl: string, address: string) {
  const { ready, stop } = await start(['serve', '--port', '0'], databaseUrl, address);
  return { api: new TestClient((JSON.parse(ready) as { url: string }).url), stop };
}

/** Starts a service of the release, and waits for the line in which it says that it is up. */
async function start(args: string[], databaseUrl: string, address: string) {
  const env = {
    DATABASE_URL: databaseUrl,
    TEMPORAL_ADDRESS: address,
    RIDGELINE_HOME: join(folder, 'home'),
    RIDGELINE_PDKS: pdkFolder,
    RIDGELINE_RUNNER: 'native',
    TMPDIR: folder,
  };
  const command = startCommand([...args, '--json'], folder, env, join(checkout, 'bin/ridgeline'));
  const stop = () => command.signal('SIGTERM');
  stops.push(stop);
  const [ready] = await command.printed(/^\{"(url|costs)".*\}$/m);
  return { ready, stop };
}
