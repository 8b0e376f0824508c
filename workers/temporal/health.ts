import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { RunningWorker } from './worker.ts';

/** Answers probes as the API does: `/healthz` while the process runs, `/readyz` while it can work. */
export async function serveHealth(worker: RunningWorker, host: string, port: number) {
  async function answer(path = ''): Promise<[status: number, text: string]> {
    if (path !== '/healthz' && path !== '/readyz') return [404, 'Try /healthz or /readyz.'];
    const down = path === '/readyz' ? await worker.unreachable() : [];
    return down.length > 0 ? [503, `${down.join(' and ')} cannot be reached.`] : [200, 'ok'];
  }
  const server = createServer((request, response) => {
    void answer(request.url?.split('?')[0]).then(([status, text]) =>
      response.writeHead(status, { 'content-type': 'text/plain' }).end(`${text}\n`),
    );
  });
  // It goes on answering while the worker drains, and ends with the process.
  await once(server.listen(port, host).unref(), 'listening');
  return (server.address() as AddressInfo).port;
}
