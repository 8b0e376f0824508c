import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { unpack } from '../../designs/network/archive.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { packSources } from './sources.ts';

it('sends along what the sources read, and compiles no memory contents', () => {
  const folder = scratchFolder();
  const top = '$readmemb("rom.txt", a); $readmemh( "words.odd", b); $display("notes.md");';
  writeFileSync(join(folder, 'top.v'), top);
  for (const name of ['rom.txt', 'words.odd', 'notes.md', 'boot.vmem'])
    writeFileSync(join(folder, name), '1');
  const archive = unpack(packSources(['top.v', 'boot.vmem'], folder, []));
  expect([...archive.keys()]).toEqual(['top.v', 'rom.txt', 'words.odd', 'boot.vmem', 'files.f']);
  expect(Buffer.from(archive.get('files.f')!).toString()).toBe('./top.v\n');
});
