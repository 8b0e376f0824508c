import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it } from 'vitest';
import type { Sweep } from '../../api/schemas/resources.ts';
import type { Point } from '../../explore/point/point.ts';
import { startCommand } from '../../testing/command.ts';
import { eventually, processesMentioning } from '../../testing/processes.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { isAlive, type ProcessIdentity } from '../../workers/runner/processes.ts';

const folder = scratchFolder();
const home = join(folder, 'a home');
const release = join(folder, 'release');

// A Yosys that waits to be released and then fails holds a sweep in mid-step at no cost.
const yosys = join(folder, 'yosys');
writeFileSync(
  yosys,
  `#!/bin/sh
[ "$1" = -V ] && exec echo "Yosys 0.0"
touch "${folder}/started"
until [ -e "${release}" ]; do sleep 0.2; done
echo "ERROR: told to fail"; exit 1`,
  { mode: 0o755 },
);
const unit = 'design: float-unit\nparameters: {format: fp8e4m3}\nworkload: {samples: 32}\n';
writeFileSync(join(folder, 'held.yaml'), unit);
writeFileSync(join(folder, 'quick.yaml'), `${unit}flow: {depth: none}\n`);

const ridgeline = (...args: string[]) =>
  startCommand(args, folder, { RIDGELINE_HOME: home, RIDGELINE_YOSYS: yosys });

/** Everything that the commands started. Postgres hides its arguments, so its record tells. */
function leftovers(): number[] {
  const record = join(home, 'postgres', 'process.json');
  const postgres = existsSync(record)
    ? [JSON.parse(readFileSync(record, 'utf8')) as ProcessIdentity]
    : [];
  return [...postgres.filter(isAlive), ...processesMentioning(folder)].map(({ pid }) => pid);
}

function killEverything(): void {
  for (const pid of leftovers()) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It went down with another.
    }
  }
}
afterEach(killEverything);

// It starts the stack three times, so it gets three times the usual limit.
it('survives Ctrl-C, SIGKILL and company, and ends the sweep that it began', async () => {
  const sweepId = async (run: ReturnType<typeof ridgeline>) =>
    (await run.printed(/Sweep \S+ \((\S+)\)/))[1];

  const first = ridgeline('run', 'held.yaml');
  const id = await sweepId(first);
  await eventually(() => existsSync(join(folder, 'started')));
  const interrupted = await first.signal('SIGINT');
  expect(interrupted).toMatchObject({ code: 130, stdout: '' });
  expect(interrupted.stderr).toContain('run the same command');
  expect(leftovers()).toEqual([]);

  // Two commands start together, and the one that ends first leaves the stack to the other.
  const [resumed, quick] = [ridgeline('run', 'held.yaml'), ridgeline('run', 'quick.yaml')];
  expect(await sweepId(resumed)).toBe(id);
  expect((await quick.ended).code).toBe(0);
  expect((await quick.ended).stderr).toContain(
    `1 unfinished sweep: float-unit (${id!.slice(0, 8)})`,
  );
  expect((await ridgeline('submit', 'quick.yaml').ended).code).toBe(2);

  killEverything();
  await resumed.ended;
  writeFileSync(release, '');
  const last = await ridgeline('run', 'held.yaml', '--json').ended;
  expect(last.code).toBe(1);
  const { sweep, points, front } = JSON.parse(last.stdout) as {
    sweep: Sweep;
    points: Point[];
    front: string[];
  };
  expect(sweep.id).toBe(id);
  expect(front).toEqual([]);
  expect(points).toMatchObject([
    {
      status: 'failed',
      metrics: { cycles: 32 },
      failure: {
        step: 'synthesize',
        kind: 'tool',
        message: 'Yosys exited with code 1: ERROR: told to fail',
      },
    },
  ]);
  expect(leftovers()).toEqual([]);
}, 900_000);
