import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';
import { inject } from 'vitest';
import { messageOf } from '../explore/point/failure.ts';
import { openSandbox } from '../workers/runner/container.ts';
import { askEngine, edaImage, imageTools } from '../workers/runner/engine.ts';
import { buildEdaImage, recipe } from '../workers/runner/image.ts';
import { hasChecker, requireInCi } from './checkers.ts';
import { scratchFolder } from './scratch.ts';

const BASE_IMAGE = 'localhost/ridgeline-base';

/**
 * The variables that make tools run in a real container, for `vi.stubEnv` or a child process.
 * Undefined, so that tests skip, where Podman or an image is lacking, or where Podman cannot cap
 * memory for this user. The image is built once from the base that `deploy/bootstrap-base` makes,
 * or else is the one that `ridgeline image` built.
 */
export async function containerEnvironment(): Promise<Record<string, string> | undefined> {
  if (!hasChecker('podman')) return undefined;
  const engine = { RIDGELINE_CONTAINER_ENGINE: 'podman', CONTAINERS_CONF: nestedSettings() };
  Object.assign(process.env, engine);

  const image = (await exists(BASE_IMAGE)) ? await testImage() : edaImage();
  const obstacle = await openSandbox(image).then(() => '', messageOf);
  if (!requireInCi(!obstacle, obstacle)) return undefined;
  return { ...engine, RIDGELINE_RUNNER: 'container', RIDGELINE_EDA_IMAGE: image };
}

function exists(image: string): Promise<boolean> {
  return askEngine('podman', ['image', 'exists', image]).then(
    () => true,
    () => false,
  );
}

/** It has a name of its own, so that running the tests does not change how sweeps run. */
async function testImage(): Promise<string> {
  const hash = createHash('sha256').update(imageTools);
  for (const file of Object.values(recipe)) hash.update(readFileSync(file));
  const tag = `localhost/ridgeline-eda-test:${hash.digest('hex').slice(0, 12)}`;

  const unlock = await lockfile.lock(join(inject('scratchFolder'), 'image'), {
    realpath: false,
    stale: 60_000,
    retries: { retries: 1200, minTimeout: 250, maxTimeout: 250 },
  });
  let log = '';
  try {
    if (!(await exists(tag)))
      await buildEdaImage({ tag, base: BASE_IMAGE, log: (text) => (log += text) });
  } catch (cause) {
    throw new Error(`The EDA image could not be built:\n${log}`, { cause });
  } finally {
    await unlock();
  }
  return tag;
}

/** CI machines are often containers themselves, where crun and Podman's own ulimits are refused. */
function nestedSettings(): string {
  const file = join(scratchFolder(), 'containers.conf');
  const runtime = ['/usr/bin/runc', '/usr/sbin/runc'].some(existsSync) ? 'runtime = "runc"' : '';
  const ulimits = 'default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]';
  writeFileSync(file, `[containers]\n${ulimits}\n[engine]\n${runtime}\n`);
  return file;
}
