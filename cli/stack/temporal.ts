import { mkdir } from 'node:fs/promises';
import { spawnProcessGroup } from '../../workers/runner/process-group.ts';
import { provideTemporal } from '../../workers/toolchain/index.ts';
import { freePort, LOOPBACK } from './ports.ts';
import { LocalServer } from './server.ts';

const NAMESPACE = 'default';

export interface Temporal {
  server: LocalServer;
  temporal: { address: string; namespace: string };
}

/** Starts a Temporal server that keeps its state in `folder`, with its web UI if given a port. */
export async function startTemporal(folder: string, uiPort?: number): Promise<Temporal> {
  const executable = await provideTemporal();
  await mkdir(folder, { recursive: true, mode: 0o700 });
  let httpPort = 0;
  const server = new LocalServer({
    name: 'Temporal',
    folder,
    // Every change is committed to SQLite as it happens, and a polite stop takes seconds.
    stopSignal: 'SIGKILL',
    async spawn(port, log) {
      httpPort = await freePort();
      const args = [
        ...['server', 'start-dev', '--ip', LOOPBACK, '--port', port, '--http-port', httpPort],
        ...['--db-filename', 'temporal.db', '--log-level', 'error'],
        ...['--sqlite-pragma', 'journal_mode=wal', '--sqlite-pragma', 'synchronous=normal'],
        // Sweeps share a task queue in turn, so that a large one does not starve a small one.
        ...['--dynamic-config-value', 'matching.enableFairness=true'],
        ...(uiPort ? ['--ui-port', uiPort, '--ui-disable-news-fetch'] : ['--headless']),
      ];
      return spawnProcessGroup(executable, args.map(String), {
        cwd: folder,
        env: { PATH: process.env.PATH, HOME: folder },
        stdio: ['ignore', log, log],
      });
    },
    isReady: () =>
      fetch(`http://${LOOPBACK}:${httpPort}/api/v1/namespaces/${NAMESPACE}`, {
        signal: AbortSignal.timeout(5000),
      }).then(
        async (response) => (await response.text()) !== '' && response.ok,
        () => false,
      ),
  });
  await server.start();
  return { server, temporal: { address: `${LOOPBACK}:${server.port}`, namespace: NAMESPACE } };
}
