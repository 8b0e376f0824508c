import { closeSync, mkdirSync, openSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { identify } from '../../workers/runner/processes.ts';
import { folderIdentity, serves } from './provenance.ts';

it.runIf(process.platform === 'linux').each(['this release', 'release 0.1.0'])(
  'follows a record of %s to a moved or linked home, and not to a copy',
  (release) => {
    const parent = scratchFolder();
    const at = (name: string) => join(parent, name);
    for (const name of ['home', 'move']) mkdirSync(at(name));
    const log = openSync(at('home/stack.log'), 'a');
    onTestFinished(() => closeSync(log));
    const folder = release === 'this release' ? folderIdentity(at('home')) : undefined;
    const record = { ...identify(process.pid)!, folder };

    renameSync(at('home'), at('moved'));
    symlinkSync(at('moved'), at('link'));
    expect(['moved', 'link', 'move'].map((name) => serves(record, at(name)))).toEqual([
      true,
      true,
      false,
    ]);
  },
);
