import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../testing/scratch.ts';
import { digestOfModule } from './code.ts';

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
