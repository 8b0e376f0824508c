import { spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { outageOf } from '../../db/outage.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { requireFreeSpace } from './disk.ts';

it('says so when the disk is nearly full', async ({ skip }) => {
  const folder = scratchFolder();
  await requireFreeSpace(folder);
  const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', folder]);
  skip(mounted.status !== 0, 'a small disk can be mounted only by root on Linux');
  onTestFinished(() => void spawnSync('umount', [folder]));

  await expect(requireFreeSpace(folder)).rejects.toMatchObject({
    failure: {
      kind: 'infrastructure',
      message: expect.stringContaining('2 MiB are free') as unknown,
    },
  });
  const overflow = await writeFile(join(folder, 'netlist.v'), Buffer.alloc(2 ** 22)).catch(
    outageOf,
  );
  expect(overflow).toMatchObject({
    diskFull: true,
    message: expect.stringContaining('ridgeline gc') as unknown,
  });
});
