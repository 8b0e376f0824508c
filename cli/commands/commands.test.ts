import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import type { FrontResource } from '../../api/schemas/fronts.ts';
import { startCommand, type RunningCommand } from '../../testing/command.ts';
import { eventually, processesMentioning } from '../../testing/processes.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { identify, type ProcessIdentity } from '../../workers/runner/processes.ts';
import { commands } from './index.ts';

const folder = scratchFolder();
// A user's own settings must not change how our TypeScript is loaded.
writeFileSync(join(folder, 'tsconfig.json'), '{ "extends": "./absent.json" }');

const SWEEP = `name: multipliers
design: float-unit
parameters: {operation: [lmul, multiplier], format: [fp8e4m3, bf16]}
workload: {samples: 64}
flow: {depth: none}
objectives: [error]
constraints: [error < 0.04]
`;
// As Windows PowerShell saves it.
const sweepFile = join(folder, 'sweep.yaml');
writeFileSync(sweepFile, `\uFEFF${SWEEP.replaceAll('\n', '\r\n')}`, 'utf16le');

describe('bad input', () => {
  writeFileSync(join(folder, 'bad.yaml'), 'design: systolic\nparameters: {multiplier: exact}');

  it.for([
    [['run', 'bad.yaml'], 'parameters.multiplier: must be one of ieee, lmul'],
    [['up', '--port', '70000'], '0 to 65535'],
  ] as const)('ends %j with code 2 before any server starts', async ([args, complaint]) => {
    const home = join(folder, 'unused');
    const { code, stdout, stderr } = await startCommand([...args], folder, { RIDGELINE_HOME: home })
      .ended;
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toContain(complaint);
    expect(existsSync(home)).toBe(false);
  });
});

describe('with a stack that is up', () => {
  const home = join(folder, 'home');
  const start = (...args: string[]) => startCommand(args, folder, { RIDGELINE_HOME: home });
  let up: RunningCommand;
  let url: string;
  let table: string;
  let bestPoint: string;

  /** Runs a command in this process, which spares the second that a new one takes to load. */
  async function invoke(name: string, ...args: string[]): Promise<string> {
    let stdout = '';
    vi.stubEnv('RIDGELINE_HOME', home);
    const write = vi.spyOn(process.stdout, 'write').mockImplementation((text) => {
      stdout += String(text);
      return true;
    });
    const command = commands.find((candidate) => candidate.name() === name)!;
    await command.parseAsync(args, { from: 'user' }).finally(() => write.mockRestore());
    return stdout;
  }

  beforeAll(async () => {
    up = start('up', '--port', '0', '--json');
    ({ url } = JSON.parse((await up.printed(/^\{.*\}\n/))[0]) as { url: string });
    table = await invoke('status', (await invoke('submit', sweepFile)).trim(), '--wait');
    bestPoint = /^(\w{8}) .*\* front$/m.exec(table)![1]!;
  });
  afterAll(() => up.signal('SIGKILL'));

  it('shows the front first, then the dominated points, then the excluded with the reason', () => {
    const rows = table
      .split('\n')
      .filter((line) => /^[0-9a-f]{8} /.test(line))
      .map((line) => line.split(/ {2,}/));
    // Rounding errors halve with each mantissa bit, and L-Mul errs by some 3% at any width.
    expect(rows.map((row) => [row[1], row[2], row.at(-1)])).toEqual([
      ['multiplier', 'bf16', '* front'],
      ['lmul', 'bf16', 'dominated'],
      ['multiplier', 'fp8e4m3', 'dominated'],
      ['lmul', 'fp8e4m3', 'breaks a constraint'],
    ]);
    expect(table).toContain('Pareto front: min error, where error < 0.04');
  });

  it('answers other questions about the front, also through RIDGELINE_URL', async () => {
    const args = ['pareto', '--objectives', 'error:max', '--no-constraints', '--json'];
    const { stdout } = await startCommand(args, folder, { RIDGELINE_URL: url }).ended;
    expect((JSON.parse(stdout) as FrontResource).items).toMatchObject([
      { parameters: { operation: 'lmul', format: 'fp8e4m3' } },
    ]);
  });

  it('ranks and plots a front, and shows what came nearest to an empty one', async () => {
    const plot = join(folder, 'front.svg');
    const ranked = await invoke('pareto', '--ranks', '2', '--csv', '--plot', plot);
    expect(parse(ranked, { columns: true, bom: true })).toMatchObject([
      { operation: 'multiplier', format: 'bf16', rank: '1' },
      { operation: 'multiplier', format: 'fp8e4m3', rank: '2' },
    ]);
    expect(readFileSync(plot, 'utf8')).toContain('operation=multiplier, format=bf16');
    expect(await invoke('pareto', '--where', 'error<1e-9')).toContain(
      `Nearest misses:\n  ${bestPoint} misses error<1e-9 (0.00`,
    );
  });

  it('exports a sweep found by its name', async () => {
    await invoke('export', 'multipliers', '--output', join(folder, 'points.csv'));
    expect(
      parse(readFileSync(join(folder, 'points.csv')), { columns: true, bom: true }),
    ).toHaveLength(4);
  });

  it('finds a point by the id in the table', async () => {
    const { logs } = JSON.parse(await invoke('logs', bestPoint, '--json')) as {
      logs: { step: string }[];
    };
    expect(logs.map(({ step }) => step)).toEqual(['elaborate', 'simulate']);
    await invoke('artifacts', bestPoint, '--output', join(folder, 'files'));
    expect(readFileSync(join(folder, 'files/elaborate/design.v'), 'utf8')).toContain('endmodule');
  });

  it("describes a design's settings", async () => {
    expect(await invoke('designs', 'systolic')).toMatch(/^size +2 to 64 +8 /m);
  });

  it('refuses a second stack in the same home', async () => {
    await expect(invoke('up')).rejects.toThrow('is up already');
  });

  it('runs a copy of its home beside it, which leaves it alone', async () => {
    const copy = join(folder, 'copy');
    // A file that a server removes meanwhile makes cp complain, and is not needed.
    spawnSync('cp', ['-a', home, copy]);
    const servers = () =>
      ['postgres', 'temporal'].map((server) =>
        identify(
          (JSON.parse(readFileSync(join(home, server, 'process.json'), 'utf8')) as ProcessIdentity)
            .pid,
        ),
      );
    const before = servers();
    const { code, stderr } = await startCommand(['delete', 'multipliers'], folder, {
      RIDGELINE_HOME: copy,
    }).ended;
    expect(code, stderr).toBe(0);
    expect(servers()).toEqual(before);
    expect(JSON.parse(await invoke('status', '--json'))).toMatchObject({
      items: [{ name: 'multipliers' }],
    });
  });

  it('says what it cannot find', async () => {
    await expect(invoke('run', 'absent.yaml')).rejects.toThrow(
      'Cannot read absent.yaml: there is no such file',
    );
    await expect(invoke('status', 'nameless')).rejects.toThrow(
      'No sweep has the id or name nameless',
    );
    await expect(invoke('logs', '00000000')).rejects.toThrow('No point has an id that starts with');
  });

  it('starts Postgres and Temporal again when they are killed', async () => {
    for (const server of ['postgres', 'temporal']) {
      const record = () =>
        JSON.parse(readFileSync(join(home, server, 'process.json'), 'utf8')) as ProcessIdentity;
      const { pid } = record();
      process.kill(pid, 'SIGKILL');
      await eventually(() => record().pid !== pid && identify(record().pid));
    }
    await eventually(async () => (await fetch(`${url}/readyz`)).ok);
    const { code, stdout } = await start('run', 'sweep.yaml').ended;
    expect(code).toBe(0);
    expect(stdout).toContain('succeeded, 4 points');
  });

  it('leaves nothing behind when its terminal closes', async () => {
    expect((await up.signal('SIGHUP')).code).toBe(0);
    expect(processesMentioning(home)).toEqual([]);
    expect(readdirSync(join(home, 'postgres/data'))).not.toContain('postmaster.pid');
    expect(readdirSync(join(home, 'work'))).toEqual([]);
  });
});
