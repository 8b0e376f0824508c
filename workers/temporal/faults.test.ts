import { expect, it, onTestFinished } from 'vitest';
import type { Sweep } from '../../api/schemas/resources.ts';
import type { Point } from '../../explore/point/point.ts';
import { patiently, TestClient } from '../../testing/cluster.ts';
import { type RunningCommand, startCommand } from '../../testing/command.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { privatePostgres, privateTemporal } from '../../testing/services.ts';

/** Real steps, each long enough to be caught running. */
const file = {
  design: 'float-unit',
  parameters: { operation: ['lmul', 'multiplier', 'adder'] },
  workload: { samples: 1_000_000 },
  flow: { depth: 'none' },
};

it('ends a sweep as if undisturbed, whichever process is killed', async () => {
  const [postgres, temporal] = await Promise.all([privatePostgres(), privateTemporal()]);
  const env = {
    DATABASE_URL: postgres.databaseUrl,
    TEMPORAL_ADDRESS: temporal.temporal.address,
    TEMPORAL_NAMESPACE: temporal.temporal.namespace,
  };
  const start = (...args: string[]): RunningCommand => {
    const command = startCommand([...args, '--json'], scratchFolder(), env);
    onTestFinished(async () => {
      await command.signal('SIGKILL');
    });
    return command;
  };
  const startWorker = () =>
    start('worker', '--costs=light,simulation', '--slots=1', '--work-folder=.');
  const startServer = async () => {
    const server = start('serve', '--port=0');
    const [url] = await server.printed(/http:\/\/[\d.:]+/);
    return { server, api: new TestClient(url) };
  };
  let worker = startWorker();
  let { server, api } = await startServer();

  /** Runs the sweep from an empty cache, and checks what must hold after any fault. */
  async function outcomeOf(submit: () => Promise<Sweep>) {
    const { id } = await submit();
    const status = () => api.get<Sweep>(`/v1/sweeps/${id}`).then((sweep) => sweep.status);
    await expect.poll(status, patiently).toBe('succeeded');
    const points = await Promise.all((await api.points(id)).map((point) => api.point(point.id)));
    const attempts = points.flatMap((point) => point.attempts);
    expect(attempts.map((attempt) => attempt.status)).not.toContain('running');
    expect(attempts.filter(({ current }) => current)).toHaveLength(6);
    await api.request('DELETE', `/v1/sweeps/${id}`);
    await api.post('/v1/gc', { cache: true });
    return {
      attempts,
      figures: points.map(({ parameters, metrics }) => ({ parameters, metrics })),
    };
  }
  const midStep = (fault: () => Promise<void>) => async () => {
    const sweep = await api.post('/v1/sweeps', file);
    const isSimulating = ({ steps }: Point) => steps[1]!.status === 'running';
    const quickly = { ...patiently, interval: 20 };
    await expect
      .poll(async () => (await api.points(sweep.id)).some(isSimulating), quickly)
      .toBe(true);
    await fault();
    return sweep;
  };

  const { figures } = await outcomeOf(() => api.post('/v1/sweeps', file));
  expect(figures).toHaveLength(3);

  const withoutWorker = await outcomeOf(
    midStep(async () => {
      await worker.signal('SIGKILL');
      worker = startWorker();
    }),
  );
  expect(withoutWorker.figures).toEqual(figures);
  expect(new Set(withoutWorker.attempts.map((attempt) => attempt.worker)).size).toBe(2);

  for (const { server: victim } of [postgres, temporal]) {
    const disturbed = await outcomeOf(
      midStep(async () => {
        await victim.stop('SIGKILL');
        expect((await api.problem('GET', '/readyz')).status).toBe(503);
        await victim.start();
      }),
    );
    expect(disturbed.figures).toEqual(figures);
  }

  // With Temporal away the API stops just where it would have to die: stored, and not started.
  const withoutApi = await outcomeOf(async () => {
    await temporal.server.stop();
    const sweep = await api.post('/v1/sweeps', file);
    await server.signal('SIGKILL');
    await temporal.server.start();
    ({ server, api } = await startServer());
    return sweep;
  });
  expect(withoutApi.figures).toEqual(figures);
}, 900_000);
