import type { Module } from '../../rtl/index.ts';
import { followOutput, spawnProcessGroup } from '../../workers/runner/process-group.ts';
import { cpuOfGroup, onOneCore } from './process.ts';
import type { Tape } from './tape.ts';

export interface Costs {
  compile_s: number;
  run_s: number;
  peak_mb: number;
}

export interface PeerJob {
  top: Module;
  layout: Tape['layout'];
  /** An empty folder to build in. */
  folder: string;
  inputsFile: string;
  outputsFile: string;
  /** In CPU seconds, so that a busy machine gives the same verdict. */
  compileLimit: number;
}

/** Compiles a design, plays it a tape's inputs, and writes the outputs. */
export type Peer = (job: PeerJob) => Promise<Costs>;

/** An engine has no figure to give, which is itself a result. */
export class NoFigure extends Error {}

/** Runs a command that compiles, in the job's folder and within its limit. Gives its last line. */
export async function runLimited(job: PeerJob, command: string[], env = process.env) {
  const { compileLimit, folder } = job;
  const running = spawnProcessGroup('taskset', onOneCore(command), {
    cwd: folder,
    env: { ...env, TMPDIR: folder },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let spent = 0;
  const watch = setInterval(() => {
    spent = Math.max(spent, cpuOfGroup(running.child.pid!));
    if (spent >= compileLimit) running.kill('SIGKILL');
  }, 2000);
  let printed = '';
  const { code } = await followOutput(running, (text) => (printed += text)).finally(() =>
    clearInterval(watch),
  );
  const lines = printed.trim().split('\n');
  if (code === 0) return lines.at(-1)!;
  if (spent >= compileLimit) throw new NoFigure(`stopped after ${compileLimit} s of CPU`);
  throw new Error(`${command[0]!} failed:\n${lines.slice(-12).join('\n')}`);
}
