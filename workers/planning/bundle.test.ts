import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/scratch.ts';
import { bundleProgram, digestOfModule } from './bundle.ts';

it("changes a step's digest with the code that it imports, and not with a comment", async () => {
  const folder = scratchFolder();
  const step = join(folder, 'step.ts');
  writeFileSync(step, "import { margin } from './margin.ts'; export const area = 2 * margin;");
  const digestWith = (margin: string) => {
    writeFileSync(join(folder, 'margin.ts'), margin);
    return digestOfModule(pathToFileURL(step).href);
  };
  const first = await digestWith('export const margin = 1.1;');
  expect(await digestWith('// Why.\nexport const margin: number = 1.1;')).toBe(first);
  expect(await digestWith('export const margin = 1.2;')).not.toBe(first);
});

it('knows a bundle to be outdated once a file of it is edited', async () => {
  const generator = join(scratchFolder(), 'generator.ts');
  writeFileSync(generator, 'export const stages = 4;');
  await sleep(20);
  const bundle = await bundleProgram(`export * from ${JSON.stringify(generator)};`);
  await sleep(300);
  expect(bundle.isOutdated()).toBe(false);
  writeFileSync(generator, 'export const stages = 5;');
  await sleep(300);
  expect(bundle.isOutdated()).toBe(true);
});
