import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { TestClient } from '../../testing/cluster.ts';
import { startCommand } from '../../testing/command.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { freshDatabase, freshTemporal } from '../../testing/services.ts';
import { temporalSettings } from '../settings.ts';

it('forms a cluster of serve and worker, which log JSON and stop cleanly on SIGTERM', async () => {
  const [DATABASE_URL, { address, namespace }] = await Promise.all([
    freshDatabase(),
    freshTemporal(),
  ]);
  const env = { DATABASE_URL, TEMPORAL_ADDRESS: address, TEMPORAL_NAMESPACE: namespace };
  const folder = scratchFolder();
  const serve = startCommand(['serve', '--port', '0'], folder, env);
  const worker = startCommand(
    ['worker', '--costs', 'light,simulation', '--work-folder', 'work'],
    folder,
    env,
  );
  onTestFinished(async () => {
    await Promise.all([serve.signal('SIGKILL'), worker.signal('SIGKILL')]);
  });

  const api = new TestClient((await serve.printed(/"url":"([^"]+)"/))[1]!);
  const sweep = await api.run({
    design: 'float-unit',
    workload: { samples: 32 },
    flow: { depth: 'none' },
  });
  expect(sweep.status).toBe('succeeded');

  for (const service of [serve, worker]) {
    const { code, stderr } = await service.signal('SIGTERM');
    expect(code).toBe(0);
    const records = stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line) as { msg: string });
    expect(records.at(-1)).toMatchObject({ level: 'info', msg: 'Stopped' });
    expect(stderr).not.toContain(new URL(DATABASE_URL).password);
  }
});

describe("Temporal's settings", () => {
  const folder = scratchFolder();
  const file = (name: string) => {
    writeFileSync(join(folder, name), name);
    return join(folder, name);
  };

  it('use no TLS by default, and never send an API key without it unless told to', () => {
    expect(temporalSettings({}).tls).toBe(false);
    expect(temporalSettings({ TEMPORAL_API_KEY: 'key\n' })).toMatchObject({
      apiKey: 'key',
      tls: {},
    });
    expect(temporalSettings({ TEMPORAL_API_KEY: 'key' }).tls).toBeTruthy();
    expect(temporalSettings({ TEMPORAL_API_KEY: 'key', TEMPORAL_TLS: 'false' }).tls).toBe(false);
  });

  it('read certificates from files', () => {
    const { tls } = temporalSettings({
      TEMPORAL_TLS_CLIENT_CERT_PATH: file('crt'),
      TEMPORAL_TLS_CLIENT_KEY_PATH: file('key'),
      TEMPORAL_TLS_SERVER_CA_CERT_PATH: file('ca'),
      TEMPORAL_TLS_SERVER_NAME: 'temporal.example',
    });
    expect(tls).toEqual({
      clientCertPair: { crt: Buffer.from('crt'), key: Buffer.from('key') },
      serverRootCACertificate: Buffer.from('ca'),
      serverNameOverride: 'temporal.example',
    });
  });

  it('name the variable that is wrong', () => {
    expect(() => temporalSettings({ TEMPORAL_TLS: 'yes' })).toThrow(
      'TEMPORAL_TLS must be true or false',
    );
    expect(() => temporalSettings({ TEMPORAL_TLS_CLIENT_CERT_PATH: file('crt') })).toThrow(
      'go together',
    );
    expect(() =>
      temporalSettings({ TEMPORAL_TLS_SERVER_CA_CERT_PATH: join(folder, 'absent') }),
    ).toThrow('Cannot read TEMPORAL_TLS_SERVER_CA_CERT_PATH');
  });
});
