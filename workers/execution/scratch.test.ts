import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { claimScratch } from './scratch.ts';

it("removes a killed worker's folder, and neither a living one's nor a stranger's", async () => {
  const parent = scratchFolder();
  const living = await claimScratch(parent);
  const [killed, stranger] = [`${living.folder}-killed`, `${living.folder}-notes`];
  for (const folder of [killed, stranger]) {
    mkdirSync(folder);
    writeFileSync(join(folder, 'netlist.v'), '');
  }
  const listenAndDie = `require('net').createServer().listen('alive', () => process.kill(process.pid, 9))`;
  spawnSync(process.execPath, ['-e', listenAndDie], { cwd: killed });

  const next = await claimScratch(parent);
  const names = (...folders: string[]) => folders.map((folder) => basename(folder)).sort();
  expect(readdirSync(parent).sort()).toEqual(names(living.folder, next.folder, stranger));
  await Promise.all([living.remove(), next.remove()]);
  expect(readdirSync(parent)).toEqual(names(stranger));
});
