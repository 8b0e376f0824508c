import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../testing/scratch.ts';

const ours = (name: string) => fileURLToPath(new URL(`../${name}`, import.meta.url));

it('compiles a program once, and again when the content of a module changes', () => {
  const root = scratchFolder();
  for (const name of ['bin', 'common', 'tsconfig.json'])
    cpSync(ours(name), join(root, name), { recursive: true });
  symlinkSync(ours('node_modules'), join(root, 'node_modules'));
  const write = (name: string, text: string) => {
    writeFileSync(join(root, name), text);
    utimesSync(join(root, name), 0, 0);
  };
  const run = (cache = join(root, 'cache')) =>
    spawnSync(process.execPath, [join(root, 'bin/program.js'), 'main.ts', 'given'], {
      encoding: 'utf8',
      env: { RIDGELINE_CACHE: cache },
    }).stdout;
  const kept = () => {
    const folder = join(root, 'cache/programs');
    return join(folder, readdirSync(folder).join());
  };
  const part = (value: number) => `export const part: unknown[] = [${value}, import.meta.url];`;
  write('main.ts', "import { part } from './part.ts'; console.log(...part, process.argv[2]);");
  write('part.ts', part(1));

  expect(run()).toMatch(/^1 file:.*\/part\.ts given\n$/);
  const { ino } = statSync(kept());
  expect(run()).toMatch(/^1 /);
  expect(statSync(kept()).ino).toBe(ino);

  write('part.ts', part(2));
  expect(run()).toMatch(/^2 /);
  writeFileSync(kept(), 'damaged');
  expect(run()).toMatch(/^2 /);
  expect(run(join(root, 'main.ts', 'not a folder'))).toMatch(/^2 /);
});
