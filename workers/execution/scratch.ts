import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { sha256 } from '../../common/digest.ts';

interface Scratch {
  folder: string;
  remove(): Promise<void>;
}

const SOCKET = 'alive';
/** macOS has 104 bytes for a socket's path, and Node may cut a longer one short without a word. */
const MOST_SOCKET_PATH_BYTES = 103;

const removeTree = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 3 });

/**
 * Makes a worker's own folder in `parent`, and removes those of workers that were killed. A worker
 * listens on a socket in its folder, since a process id means nothing in the next container.
 */
export async function claimScratch(parent: string): Promise<Scratch> {
  // On a shared disk, another host's sockets refuse us though their workers live.
  const prefix = `worker-${sha256(hostname()).slice(0, 8)}-`;
  await mkdir(parent, { recursive: true });
  for (const name of await readdir(parent).catch(() => [])) {
    const other = join(parent, name);
    if (!name.startsWith(prefix) || !(await isAbandoned(other))) continue;
    await removeTree(other).catch(() => undefined);
  }

  const folder = await mkdtemp(join(parent, prefix));
  const server = createServer((socket) => socket.destroy()).unref();
  const path = socketIn(folder);
  // Without its socket, a folder is never taken for abandoned.
  if (path) await once(server.listen(path), 'listening').catch(() => undefined);
  return {
    folder,
    async remove() {
      await removeTree(folder).finally(() => server.close());
    },
  };
}

function socketIn(folder: string): string | undefined {
  const path = join(folder, SOCKET);
  return Buffer.byteLength(path) <= MOST_SOCKET_PATH_BYTES ? path : undefined;
}

async function isAbandoned(folder: string): Promise<boolean> {
  const path = socketIn(folder);
  if (!path) return false;
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
  } finally {
    socket.destroy();
  }
}
