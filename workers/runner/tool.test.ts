import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { StepFailure } from '../../explore/point/failure.ts';
import type { Limits } from '../../explore/point/step.ts';
import { containerEnvironment } from '../../testing/eda-image.ts';
import { eventually, processesMentioning } from '../../testing/processes.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { toolVersion } from '../toolchain/index.ts';
import type { ToolName } from '../../flow/tool-run.ts';
import { askEngine, findEngine } from './engine.ts';
import { reapOrphans, scopeLabel } from './orphans.ts';
import { runTool } from './tool.ts';

const inContainer = await containerEnvironment();

/** Starts a script, and gives access to it while it runs. */
function start(
  script: string,
  options: { tool?: ToolName; files?: Record<string, string> } & Partial<Limits> = {},
) {
  const { tool = 'openroad', files, ...limits } = options;
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({ ...files, script }))
    writeFileSync(join(folder, name), text);
  const cancellation = new AbortController();
  let log = '';
  const context = {
    folder,
    limits: { timeout_s: 200, memory_mb: 1024, ...limits },
    signal: cancellation.signal,
    log: (text: string) => void (log += text),
  };
  const result = toolVersion(tool).then((version) =>
    runTool({ tool, version, script: 'script' }, context),
  );
  const failure = result.then(
    () => undefined,
    (error: unknown) => (error instanceof StepFailure ? error.failure : error),
  );
  return {
    folder,
    cancellation,
    result,
    failure,
    logged: (text: string) => eventually(() => log.includes(text)),
  };
}

/** A driver that hangs, as does a child of it that carries `marker` in its arguments. */
const hanging = (marker: string) => `
import subprocess, sys, time
subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(999)", "${marker}"])
print("hanging")
time.sleep(999)`;

const greedy = 'import time; hoard = b"x" * (400 << 20); time.sleep(999)';

async function containersOf(pid: number | undefined): Promise<string[]> {
  const names = await askEngine('podman', ['ps', '--all', '--format', '{{.Names}}']);
  return names.split('\n').filter((name) => name.startsWith(`ridgeline-${String(pid)}-`));
}

afterEach(() => void vi.unstubAllEnvs());

describe.for([
  { runner: 'native', environment: {} },
  { runner: 'container', environment: inContainer },
])('a tool run in the $runner way', ({ runner, environment }) => {
  beforeEach(({ skip }) => {
    skip(!environment);
    for (const [name, value] of Object.entries(environment ?? {})) vi.stubEnv(name, value);
  });

  async function expectNothingLeft(marker: string) {
    await eventually(() => processesMentioning(marker).length === 0);
    if (runner === 'container') expect(await containersOf(process.pid)).toEqual([]);
  }

  it('runs Yosys with ABC, and records how', async () => {
    const { folder, result } = start(
      'read_verilog a.v\ntechmap\nabc -g AND\ntee -o stat.txt stat',
      {
        tool: 'yosys',
        files: { 'a.v': 'module a(input [2:0] x, output y); assign y = &x; endmodule' },
      },
    );
    expect((await result).runtime).toMatchObject({ runner, yosys: 'pyosys 0.70' });
    expect(readFileSync(join(folder, 'stat.txt'), 'utf8')).toMatch(/\b2 +\$_AND_/);
  });

  it('runs OpenROAD, down to the C library calls that an older glibc names otherwise', async () => {
    const { result } = start(`
import os
from openroad import Design, Tech
tech = Tech()
print(Design(tech).evalTclString("list [expr {fmod(7.5, 2)}] [clock format 0 -gmt 1 -format %Y]"))
os._exit(0)`);
    expect((await result).logTail).toContain('1.5 1970');
  });

  it("quotes a tool's own error", async () => {
    const { failure } = start('read_verilog absent.v', { tool: 'yosys' });
    expect(await failure).toMatchObject({
      kind: 'tool',
      message: "Yosys exited with code 1: ERROR: File `absent.v' not found or is a directory",
    });
  });

  it('reports a crash with its signal and last words', async () => {
    const { failure } = start(`
import os, resource, signal
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
print("last words")
os.kill(os.getpid(), signal.SIGSEGV)`);
    expect(await failure).toMatchObject({ kind: 'tool', signal: 'SIGSEGV' });
    expect(await failure).toHaveProperty('logTail', expect.stringContaining('last words'));
  });

  it.runIf(runner === 'native')('does not blame memory for a SIGKILL from outside', async () => {
    const { failure } = start('import os; os.kill(os.getpid(), 9)');
    expect(await failure).toMatchObject({ kind: 'infrastructure', signal: 'SIGKILL' });
  });

  it('ends a hung tool as timeout', async () => {
    const marker = randomUUID();
    const { failure } = start(hanging(marker), { timeout_s: 2 });
    expect(await failure).toMatchObject({
      kind: 'timeout',
      message: 'OpenROAD ran past its deadline of 2 s',
    });
    await expectNothingLeft(marker);
  });

  it('ends a tool whose child is starved as out_of_memory', async () => {
    const marker = randomUUID();
    const { failure } = start(
      `import subprocess, sys; subprocess.run([sys.executable, "-S", "-c", '${greedy}', "${marker}"], check=True)`,
      { memory_mb: 100 },
    );
    expect(await failure).toMatchObject({ kind: 'out_of_memory', signal: 'SIGKILL' });
    await expectNothingLeft(marker);
  });

  it('shows the log as it grows, and on cancellation ends the whole tree', async () => {
    const marker = randomUUID();
    const { logged, cancellation, failure } = start(hanging(marker));
    await logged('hanging');
    const reason = new Error('cancelled');
    cancellation.abort(reason);
    expect(await failure).toBe(reason);
    await expectNothingLeft(marker);
  });

  it('ends the whole tree when the worker is killed', async () => {
    const marker = randomUUID();
    const folder = scratchFolder();
    writeFileSync(join(folder, 'script'), hanging(marker));
    const code = `
      const { runTool } = await import(${JSON.stringify(new URL('tool.ts', import.meta.url).href)});
      await runTool({ tool: 'openroad', version: 'openroad 0.0.1', script: 'script' }, {
        folder: process.argv[1], limits: { timeout_s: 200, memory_mb: 1024 },
        signal: new AbortController().signal, log: console.log });`;
    const loader = 'register' in (await import('node:module')) ? '--import' : '--loader';
    const worker = spawn(process.execPath, [
      loader,
      'tsx',
      '--input-type=module',
      '-e',
      code,
      folder,
    ]);
    await once(worker.stdout, 'data');
    worker.kill('SIGKILL');
    await expectNothingLeft(marker);
    if (runner === 'container')
      await eventually(async () => (await containersOf(worker.pid)).length === 0);
  });

  it("keeps the worker's secrets from the tool", async () => {
    vi.stubEnv('DATABASE_URL', 'postgres://secret');
    const { result } = start('import os; print(os.environ.get("DATABASE_URL"))');
    expect((await result).logTail).toBe('None\n');
  });
});

describe.skipIf(!inContainer)('a container', () => {
  beforeEach(() => {
    for (const [name, value] of Object.entries(inContainer ?? {})) vi.stubEnv(name, value);
  });

  it('is the default, has no network, and may write to its folder alone', async () => {
    vi.stubEnv('RIDGELINE_RUNNER', '');
    const { result, folder } = start(`
import os, socket
print([name for _, name in socket.if_nameindex()], os.access("/opt", os.W_OK), os.path.exists("${process.cwd()}/package.json"))
open("result", "w").write("kept")`);
    expect(await result).toMatchObject({
      runtime: { runner: 'container' },
      logTail: "['lo'] False False\n",
    });
    expect(readFileSync(join(folder, 'result'), 'utf8')).toBe('kept');
  });

  it('gives way to a native run without its image, unless it was demanded', async () => {
    vi.stubEnv('RIDGELINE_EDA_IMAGE', 'localhost/ridgeline-absent');
    expect(await start('').failure).toMatchObject({
      kind: 'infrastructure',
      message: expect.stringContaining('podman has no image localhost/ridgeline-absent') as string,
    });
    vi.stubEnv('RIDGELINE_RUNNER', '');
    expect((await start('').result).runtime.runner).toBe('native');
  });

  it("is reaped once its worker is dead, while a living worker's is spared", async () => {
    const living = start(hanging('spared'));
    await living.logged('hanging');
    const deadWorker = 2 ** 22 + process.pid;
    await askEngine('podman', [
      ...[
        'run',
        '--detach',
        '--rm',
        '--network',
        'none',
        '--stop-timeout',
        '0',
        '--label',
        scopeLabel(),
      ],
      ...[
        '--name',
        `ridgeline-${deadWorker}-0-0`,
        inContainer!.RIDGELINE_EDA_IMAGE!,
        'sleep',
        '300',
      ],
    ]);
    await reapOrphans(await findEngine());
    await eventually(async () => (await containersOf(deadWorker)).length === 0);
    expect(await containersOf(process.pid)).toHaveLength(1);
    living.cancellation.abort();
    await living.failure;
  });
});

describe("a user's own tool", () => {
  /** An executable with Yosys's command line, which says what it was asked to run. */
  function ownYosys(): string {
    const path = join(scratchFolder(), 'yosys');
    const text = '#!/bin/sh\n[ "$1" = -V ] && echo "Yosys 0.55 (git sha1 60f126c)" || echo "$@"\n';
    writeFileSync(path, text, { mode: 0o755 });
    return path;
  }

  it('is run in place of the wheel, under its own version', async () => {
    vi.stubEnv('RIDGELINE_YOSYS', ownYosys());
    expect(await start('', { tool: 'yosys' }).result).toEqual({
      runtime: { runner: 'native', yosys: 'Yosys 0.55 (git sha1 60f126c)' },
      logTail: '-s script\n',
    });
  });

  it('never computes a result under the key of another version', async () => {
    vi.stubEnv('RIDGELINE_YOSYS', ownYosys());
    const context = {
      folder: scratchFolder(),
      limits: { timeout_s: 60, memory_mb: 100 },
      signal: new AbortController().signal,
      log: () => undefined,
    };
    await expect(
      runTool({ tool: 'yosys', version: 'pyosys 0.70', script: 'x' }, context),
    ).rejects.toThrow('planned for pyosys 0.70, but this worker has Yosys 0.55');
  });

  it('is named in the error if it does not run', async () => {
    vi.stubEnv('RIDGELINE_OPENROAD', '/absent/openroad');
    await expect(toolVersion('openroad')).rejects.toThrow(
      'RIDGELINE_OPENROAD names /absent/openroad',
    );
  });
});
