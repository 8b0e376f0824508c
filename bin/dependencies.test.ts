import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../testing/scratch.ts';

/** A checkout whose one dependency is a folder, so that the real npm installs it with no network. */
function checkout() {
  const root = scratchFolder();
  cpSync(dirname(fileURLToPath(import.meta.url)), join(root, 'bin'), { recursive: true });
  mkdirSync(join(root, 'kit'));
  const write = (name: string, value: object) =>
    writeFileSync(join(root, name), JSON.stringify(value));
  const dependencies = { kit: 'file:kit' };
  write('package.json', { name: 'app', dependencies });
  const pin = (version: string) => {
    write('kit/package.json', { name: 'kit', version });
    const packages = {
      '': { dependencies },
      kit: { version },
      'node_modules/kit': { resolved: 'kit', link: true },
    };
    write('package-lock.json', { name: 'app', lockfileVersion: 3, packages });
  };
  pin('1.0.0');
  const installs = () => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(root, 'bin/dependencies.js')],
      {
        encoding: 'utf8',
        env: { ...process.env, npm_config_offline: 'true', npm_config_update_notifier: 'false' },
      },
    );
    expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: '' });
    return stderr.includes('Installing');
  };
  return { root, pin, installs };
}

it('installs when packages are missing or out of date, and only then', () => {
  const { root, pin, installs } = checkout();
  expect(installs()).toBe(true);
  expect(existsSync(join(root, 'node_modules/kit/package.json'))).toBe(true);
  expect(installs()).toBe(false);
  pin('2.0.0');
  expect(installs()).toBe(true);
});

it('leaves alone a linked node_modules, and an installed package', () => {
  const linked = checkout();
  symlinkSync(scratchFolder(), join(linked.root, 'node_modules'));
  expect(linked.installs()).toBe(false);

  const packaged = checkout();
  rmSync(join(packaged.root, 'package-lock.json'));
  expect(packaged.installs()).toBe(false);
});
