import { get } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { tokens } from '../../db/schema.ts';
import { type Cluster, startCluster } from '../../testing/cluster.ts';
import { requireSafeListening } from './access.ts';

describe('without tokens', () => {
  let cluster: Cluster;
  beforeAll(async () => void (cluster = await startCluster()));
  afterAll(() => cluster.stop());

  // `fetch` would replace the Host header.
  const statusWith = (headers: Record<string, string>) =>
    new Promise((resolve, reject) => {
      get(`${cluster.api.url}/v1/sweeps`, { headers, agent: false }, (response) =>
        resolve(response.resume().statusCode),
      ).on('error', reject);
    });

  it.each([
    [{}, 200],
    [{ host: 'localhost:7420', origin: 'http://localhost:7420' }, 200],
    [{ host: '[::1]:7420' }, 200],
    [{ host: 'pages.example' }, 403],
    [{ host: '127.0.0.1.pages.example' }, 403],
    [{ origin: 'https://pages.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ host: 'localhost:7420', origin: 'http://localhost:3000' }, 403],
  ])('answers %j with %i', async (headers, status) => {
    expect(await statusWith(headers)).toBe(status);
  });

  it('listens on loopback only', () => {
    expect(() => requireSafeListening('0.0.0.0', undefined)).toThrow(
      'RIDGELINE_OPERATOR_TOKEN: must be set to listen on 0.0.0.0',
    );
    expect(() => requireSafeListening('0.0.0.0', 'secret')).toThrow('at least 32 characters');
  });

  it('serves metrics for Prometheus', async () => {
    await cluster.api.post('/v1/sweeps', { design: 'systolic', parameters: { size: [2, 4] } });
    const metrics = await cluster.api.text('/metrics');
    expect(metrics).toContain('ridgeline_unfinished_points{status="pending"} 2');
    expect(metrics).toContain('_count{method="POST",route="/v1/sweeps",status="202"} 1');
  });
});

describe('with tokens', () => {
  const operatorToken = 'an-operator-token-of-enough-length';
  let cluster: Cluster;
  beforeAll(async () => void (cluster = await startCluster({ operatorToken })));
  afterAll(() => cluster.stop());

  const call = (token: string, method: string, path: string, body?: object) =>
    cluster.api.request(method, path, body, { authorization: `Bearer ${token}` });
  const issue = async (name: string, access: string) => {
    const response = await call(operatorToken, 'POST', '/v1/tokens', { name, access });
    return ((await response.json()) as { token: string }).token;
  };
  const statuses = async (token: string) => [
    (await call(token, 'GET', '/healthz')).status,
    (await call(token, 'GET', '/v1/sweeps')).status,
    (await call(token, 'POST', '/v1/gc')).status,
    (await call(token, 'GET', '/v1/tokens')).status,
  ];

  it('lets each holder do what its access allows', async () => {
    expect(await statuses('')).toEqual([200, 401, 401, 401]);
    expect(await statuses('rl_guess')).toEqual([200, 401, 401, 401]);
    expect(await statuses(await issue('viewer', 'read'))).toEqual([200, 200, 403, 403]);
    expect(await statuses(await issue('architect', 'write'))).toEqual([200, 200, 200, 403]);
    expect(await statuses(operatorToken)).toEqual([200, 200, 200, 200]);
  });

  it('stores only a hash, and forgets a revoked token', async () => {
    const token = await issue('nightly job', 'read');
    const stored = JSON.stringify(await cluster.db.select().from(tokens));
    expect(stored).toContain('nightly job');
    expect(stored).not.toContain(token.slice(3));
    await call(operatorToken, 'DELETE', '/v1/tokens/nightly%20job');
    expect((await call(token, 'GET', '/v1/sweeps')).status).toBe(401);
  });
});
