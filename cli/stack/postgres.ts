import { randomBytes } from 'node:crypto';
import { closeSync, existsSync, openSync } from 'node:fs';
import { chown, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  followOutput,
  spawnProcessGroup,
  type ProcessGroup,
} from '../../workers/runner/process-group.ts';
import { readIfPresent } from './files.ts';
import { LOOPBACK } from './ports.ts';
import {
  postgresAccount,
  postgresBinaries,
  postgresVersion,
  type Account,
} from './postgres-binaries.ts';
import { LocalServer } from './server.ts';

const USER = 'ridgeline';
const FAST_SHUTDOWN = 'SIGINT';

export interface Postgres {
  server: LocalServer;
  databaseUrl: string;
}

/** Starts Postgres on the data in `folder`, which it creates on first use. */
export async function startPostgres(
  folder: string,
  settings: Record<string, string> = {},
): Promise<Postgres> {
  await requireSameVersion(join(folder, 'data'));
  const account = await postgresAccount();
  const cluster = new Cluster(folder, await postgresBinaries(account), account);
  if (!existsSync(join(folder, 'data'))) await cluster.initialise();

  const lockFileLines = async () =>
    (await readIfPresent(join(folder, 'data', 'postmaster.pid')))?.split('\n') ?? [];
  const server = new LocalServer({
    name: 'Postgres',
    folder,
    stopSignal: FAST_SHUTDOWN,
    async spawn(port, log) {
      const options = Object.entries({
        port,
        listen_addresses: LOOPBACK,
        unix_socket_directories: '',
        ...settings,
      }).map(([name, value]) => `--${name}=${value}`);
      // The last server is known to have ended, but its number may be in use again. This variable
      // tells Postgres to disregard that number, and it still checks for surviving backends.
      const [lastPid = ''] = await lockFileLines();
      return cluster.spawn('postgres', ['-D', cluster.path('data'), ...options], log, {
        PG_GRANDPARENT_PID: lastPid,
      });
    },
    async isReady(pid) {
      const lines = await lockFileLines();
      return lines[0] === String(pid) && lines[7]?.trim() === 'ready';
    },
  });
  await server.start();
  const password = await readFile(join(folder, 'password'), 'utf8');
  return {
    server,
    databaseUrl: `postgres://${USER}:${password}@${LOOPBACK}:${server.port}/postgres`,
  };
}

/** Postgres reads only the data of its own major version. */
async function requireSameVersion(data: string): Promise<void> {
  const theirs = (await readIfPresent(join(data, 'PG_VERSION')))?.trim();
  const [ours] = (await postgresVersion()).split('.');
  if (theirs === undefined || theirs === ours) return;
  throw new Error(
    `The data in ${data} is of Postgres ${theirs}, and this Ridgeline has Postgres ${ours!}. ` +
      'It is untouched. Open it with the Ridgeline that made it, convert it with pg_upgrade, ' +
      'or use another RIDGELINE_HOME.',
  );
}

class Cluster {
  constructor(
    private readonly folder: string,
    private readonly binaries: string,
    private readonly account: Account | undefined,
  ) {}

  /**
   * A file of the folder, as Postgres sees it. A borrowed account cannot walk through root's
   * private folders, so it enters by an open descriptor, and no permission has to be loosened.
   */
  path(name: string): string {
    return join(
      this.account && process.platform === 'linux' ? '/proc/self/fd/3' : this.folder,
      name,
    );
  }

  spawn(program: string, args: string[], output: number | 'pipe', env = {}): ProcessGroup {
    const entrance = openSync(this.folder, 'r');
    try {
      return spawnProcessGroup(join(this.binaries, program), args, {
        ...this.account,
        cwd: '/',
        env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC', ...env },
        stdio: ['ignore', output, output, entrance],
        orphanSignal: FAST_SHUTDOWN,
      });
    } finally {
      closeSync(entrance);
    }
  }

  /** The data gets its name last, so an interrupted first start leaves nothing half made. */
  async initialise(): Promise<void> {
    const { folder, account } = this;
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await rm(join(folder, 'data.partial'), { recursive: true, force: true, maxRetries: 5 });
    await writeFile(join(folder, 'password'), randomBytes(24).toString('hex'), { mode: 0o600 });
    if (account) {
      await chown(folder, account.uid, account.gid);
      await chown(join(folder, 'password'), account.uid, account.gid);
    }
    const initdb = this.spawn(
      'initdb',
      [
        ...['--pgdata', this.path('data.partial'), '--pwfile', this.path('password')],
        ...['--username', USER, '--auth', 'scram-sha-256', '--encoding', 'UTF8', '--locale', 'C'],
      ],
      'pipe',
    );
    let output = '';
    const { code } = await followOutput(initdb, (text) => (output += text));
    if (code !== 0) throw new Error(`Postgres could not create its data in ${folder}:\n${output}`);
    await rename(join(folder, 'data.partial'), join(folder, 'data'));
  }
}
