import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { listen } from '../../cli/stack/ports.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { buildOnce } from './cache.ts';
import { pins, pythonMinors, type Pin } from './pins.ts';
import { findPython } from './python.ts';
import { unpackWheel } from './wheels.ts';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.resetModules();
});

describe('buildOnce', () => {
  it('builds once when asked several times at once', async () => {
    const parent = scratchFolder();
    const build = vi.fn((scratch: string) => {
      writeFileSync(join(scratch, 'tool'), 'whole');
      return Promise.resolve(scratch);
    });
    await Promise.all([1, 2, 3].map(() => buildOnce(parent, 'kit', build)));
    expect(build).toHaveBeenCalledOnce();
    expect(readFileSync(join(parent, 'kit', 'tool'), 'utf8')).toBe('whole');
  });

  it('leaves nothing of a failed build, nor of one that was killed', async () => {
    const parent = scratchFolder();
    mkdirSync(join(parent, 'kit.partial-killed'));
    const failing = (scratch: string) => {
      writeFileSync(join(scratch, 'tool'), 'half');
      return Promise.reject(new Error('the download broke off'));
    };
    await expect(buildOnce(parent, 'kit', failing)).rejects.toThrow('the download broke off');
    expect(readdirSync(parent)).toEqual([]);
  });
});

describe('unpackWheel', () => {
  /** Publishes a wheel in a folder, and points pip there as a user's configuration would. */
  function publish(): Pin {
    const wheel = zipSync({
      'kit/data.txt': strToU8('payload'),
      'kit-1.0.dist-info/METADATA': strToU8('Metadata-Version: 2.1\nName: kit\nVersion: 1.0\n'),
      'kit-1.0.dist-info/WHEEL': strToU8('Wheel-Version: 1.0\nRoot-Is-Purelib: true\n'),
    });
    const mirror = scratchFolder();
    writeFileSync(join(mirror, 'kit-1.0-py3-none-any.whl'), wheel);
    vi.stubEnv('PIP_FIND_LINKS', mirror);
    vi.stubEnv('PIP_NO_INDEX', '1');
    return {
      name: 'kit',
      version: '1.0',
      wheels: { any: createHash('sha256').update(wheel).digest('hex') },
    };
  }

  it("fetches through the user's pip configuration", async () => {
    const folder = await unpackWheel(publish(), scratchFolder());
    expect(readFileSync(join(folder, 'kit/data.txt'), 'utf8')).toBe('payload');
  });

  it('unpacks nothing of a wheel with another hash', async () => {
    const scratch = scratchFolder();
    const pin = { ...publish(), wheels: { any: '0'.repeat(64) } };
    await expect(unpackWheel(pin, scratch)).rejects.toThrow('is not a wheel that Ridgeline pins');
    expect(existsSync(join(scratch, 'kit'))).toBe(false);
  });

  it("looks for pip on the user's index if Python has none, and checks that too", async () => {
    const bare = scratchFolder();
    execFileSync((await findPython()).executable, ['-m', 'venv', '--without-pip', bare]);
    const requested: (string | undefined)[] = [];
    const index = createServer((request, response) => {
      requested.push(request.url);
      response.end('<a href="../../files/pip-25.2-py3-none-any.whl#sha256=0">pip</a>');
    });
    onTestFinished(() => void index.close());
    const configuration = join(bare, 'pip.conf');
    writeFileSync(
      configuration,
      `[global]\nindex-url = http://127.0.0.1:${await listen(index)}/simple\n`,
    );
    vi.stubEnv('PIP_CONFIG_FILE', configuration);
    vi.stubEnv('PIP_INDEX_URL', '');
    vi.stubEnv('no_proxy', '127.0.0.1');
    vi.stubEnv('RIDGELINE_PYTHON', join(bare, 'bin', 'python'));
    vi.stubEnv('RIDGELINE_CACHE', scratchFolder());

    const fresh = await import('./wheels.ts');
    await expect(fresh.unpackWheel(publish(), scratchFolder())).rejects.toThrow(
      'pip-25.2-py3-none-any.whl is not a wheel that Ridgeline pins',
    );
    expect(requested).toEqual(['/simple/pip/', '/files/pip-25.2-py3-none-any.whl']);
  });
});

it('says which Pythons will do when it finds none', async () => {
  vi.stubEnv('RIDGELINE_PYTHON', '/absent/python');
  const fresh = await import('./python.ts');
  await expect(fresh.findPython()).rejects.toThrow(
    'needs CPython 3.10 to 3.14, but /absent/python does not run',
  );
});

it('pins Yosys for every supported Python on Linux and macOS', () => {
  const tags = Object.keys(pins.yosys.wheels);
  for (let minor = pythonMinors.oldest; minor <= pythonMinors.newest; minor++) {
    expect(tags.filter((tag) => tag.startsWith(`cp3${minor}-cp3${minor}-`))).toHaveLength(4);
  }
});
