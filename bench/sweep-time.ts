/**
 * The main example from a cold step cache, in this checkout and in another, such as a release's:
 * `tsx bench/sweep-time.ts OTHER_CHECKOUT`. Both run the other's sweep file, with the tools fetched.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cacheFolder } from '../common/cache-folder.cjs';

const [other] = process.argv.slice(2);
if (!other) throw new Error('Usage: tsx bench/sweep-time.ts OTHER_CHECKOUT');
const here = fileURLToPath(new URL('..', import.meta.url));
const sweep = resolve(other, 'examples/lmul-vs-ieee.yaml');

function secondsIn(checkout: string): number {
  const home = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
  // The tools are shared, but compiled designs would give one side a start.
  const cache = join(home, 'cache');
  mkdirSync(cache);
  for (const name of existsSync(cacheFolder()) ? readdirSync(cacheFolder()) : []) {
    if (name !== 'engines') symlinkSync(join(cacheFolder(), name), join(cache, name));
  }
  const env = { ...process.env, RIDGELINE_HOME: join(home, 'home'), RIDGELINE_CACHE: cache };
  const run = (program: string, ...args: string[]) =>
    execFileSync(process.execPath, [resolve(checkout, program), ...args], {
      env,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  try {
    run('bin/ridgeline', 'doctor');
    const began = performance.now();
    const front = run('bin/ridgeline', 'run', sweep);
    const seconds = (performance.now() - began) / 1000;
    console.log(
      `${checkout}: ${seconds.toFixed(0)} s\n${front}${run('bin/program.js', 'bench/steps.ts')}`,
    );
    return seconds;
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

console.log(
  `This checkout takes ${(secondsIn(here) / secondsIn(other)).toFixed(2)} of the other's time`,
);
