import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdtemp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../explore/point/failure.ts';
import { runCommand } from '../runner/process-group.ts';
import { buildOnce, cacheFolder } from './cache.ts';
import { pins, type Pin } from './pins.ts';
import { findPython } from './python.ts';

/** Another system to fetch a wheel for, such as a container image. */
export interface Target {
  platform: string;
  pythonVersion: string;
}

/** Downloads a pinned wheel through the user's pip configuration, checks it, and unpacks it. */
export async function unpackWheel(pin: Pin, scratch: string, target?: Target): Promise<string> {
  const { executable } = await findPython();
  const downloads = await mkdtemp(join(scratch, 'wheel-'));
  const platform = pin.platform ?? target?.platform;
  const requirement = `${pin.name}==${pin.version}`;
  try {
    await runCommand(
      executable,
      [
        ...(await pipArguments(executable)),
        ...['download', '--quiet', '--no-input', '--disable-pip-version-check', '--no-deps'],
        ...['--only-binary=:all:', '--dest', downloads],
        ...(platform ? ['--platform', platform] : []),
        ...(target ? ['--python-version', target.pythonVersion] : []),
        requirement,
      ],
      // Nothing is installed, so a rule against installing outside a virtualenv does not apply.
      { cwd: scratch, env: { ...process.env, PIP_REQUIRE_VIRTUALENV: '0' } },
    );
  } catch (error) {
    throw new Error(`pip could not download ${requirement}:\n${messageOf(error)}`, {
      cause: error,
    });
  }
  const unpacked = join(scratch, pin.name);
  await runCommand(executable, ['-m', 'zipfile', '-e', await verified(pin, downloads), unpacked]);
  return unpacked;
}

/** The path of the one wheel in `folder`, which must be among the pin's. */
async function verified(pin: Pin, folder: string): Promise<string> {
  const [name = ''] = await readdir(folder);
  const hash = createHash('sha256');
  await pipeline(createReadStream(join(folder, name)), hash);
  const digest = hash.digest('hex');
  if (!Object.values(pin.wheels).includes(digest)) {
    throw new Error(
      `${name} is not a wheel that Ridgeline pins: its SHA-256 is ${digest}. ` +
        "Check the index or mirror in pip's configuration.",
    );
  }
  return join(folder, name);
}

/** How to start pip. Debian and Ubuntu ship Python without it, and without `ensurepip`. */
async function pipArguments(python: string): Promise<string[]> {
  const probe = 'import importlib.util; print(bool(importlib.util.find_spec("pip")))';
  if ((await runCommand(python, ['-c', probe])) === 'True') return ['-m', 'pip'];

  const wheel = `pip-${pins.pip.version}-py3-none-any.whl`;
  const folder = await buildOnce(cacheFolder(), `pip-${pins.pip.version}`, async (scratch) => {
    const script = fileURLToPath(new URL('fetch_pip.py', import.meta.url));
    await runCommand(python, [script, wheel, scratch]);
    await verified(pins.pip, scratch);
    return scratch;
  });
  return [join(folder, wheel, 'pip')];
}
