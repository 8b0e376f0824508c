import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

export interface ProcessGroupOptions extends Pick<
  SpawnOptions,
  'cwd' | 'env' | 'stdio' | 'serialization' | 'uid' | 'gid' | 'timeout' | 'killSignal'
> {
  /** What the process group gets if this process dies first. The default is SIGKILL. */
  orphanSignal?: NodeJS.Signals;
  /** A command to run then as well, for work that lives outside the group (a container). */
  orphanCommand?: string[];
}

export interface ProcessGroup {
  child: ChildProcess;
  /** Settles when the process has ended and its group is killed. Rejects if it cannot start. */
  exited: Promise<Exit>;
  /** Signals the process and all that it started. */
  kill(signal: NodeJS.Signals): void;
}

/** `read` returns when the kernel closes our end of the pipe, which even SIGKILL brings about. */
const WATCHDOG = 'read _; kill -s "$0" -- "-$1"; shift; exec "$@"';

/** Starts a command in a process group of its own, which cannot outlive this process. */
export function spawnProcessGroup(
  command: string,
  args: string[],
  options: ProcessGroupOptions,
): ProcessGroup {
  const { orphanSignal = 'SIGKILL', orphanCommand = [], ...spawnOptions } = options;
  const child = spawn(command, args, { ...spawnOptions, detached: true });
  const { pid } = child;
  const watchdog =
    pid === undefined
      ? undefined
      : spawn('/bin/sh', ['-c', WATCHDOG, orphanSignal.slice(3), String(pid), ...orphanCommand], {
          detached: true,
          stdio: ['pipe', 'ignore', 'ignore'],
        });

  let ended = false;
  const kill = (signal: NodeJS.Signals) => {
    // Once the group is gone, its number may be given to a stranger.
    if (pid === undefined || ended) return;
    try {
      process.kill(-pid, signal);
    } catch {
      // Nothing is left in the group.
    }
  };
  const exited = new Promise<Exit>((resolve, reject) => {
    child.once('error', reject);
    watchdog?.once('error', (error) => {
      kill('SIGKILL');
      reject(error);
    });
    child.once('exit', (code, signal) => {
      kill('SIGKILL');
      ended = true;
      watchdog?.kill('SIGKILL');
      resolve({ code, signal });
    });
  });
  return { child, exited, kill };
}

/** Hands a process's output on as text. Resolves with its exit once the output has ended too. */
export async function followOutput(
  { child, exited }: ProcessGroup,
  onText: (text: string) => void,
): Promise<Exit> {
  const streams = [child.stdout, child.stderr].filter((stream) => stream !== null);
  for (const stream of streams) stream.setEncoding('utf8').on('data', onText);
  const closed = new Promise((resolve) => child.once('close', resolve));
  const exit = await exited;
  // A descendant that left the process group may hold the pipes open for ever.
  const impatience = setTimeout(() => streams.forEach((stream) => stream.destroy()), 5000);
  await closed;
  clearTimeout(impatience);
  return exit;
}

/** Runs a helper command to its end and returns what it printed, or throws with that text. */
export async function runCommand(
  command: string,
  args: string[],
  options: Omit<ProcessGroupOptions, 'stdio'> = {},
): Promise<string> {
  const running = spawnProcessGroup(command, args, {
    ...options,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let printed = '';
  running.child.stdout?.on('data', (text: string) => (printed += text));
  let everything = '';
  const { code, signal } = await followOutput(running, (text) => (everything += text));
  if (code === 0) return printed.trim();
  const lastLines = everything.trim().split('\n').slice(-12).join('\n');
  throw new Error(lastLines || `${command} ended with ${signal ?? `exit code ${String(code)}`}`);
}
