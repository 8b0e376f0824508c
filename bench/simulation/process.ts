/** Runs and meters processes, through Linux's /proc and `taskset`. */
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readProc, statOf } from '../../workers/runner/processes.ts';
import { runCommand, type ProcessGroupOptions } from '../../workers/runner/process-group.ts';

const ticksPerSecond = 100;

const statusOf = (field: string) =>
  new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(readProc('self', 'status'))![1]!;

export const peakMegabytes = () => Number(statusOf('VmHWM')) / 1024;

/** Of all this process's threads, and of the children that have ended, such as compilers. */
function cpuSoFar(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6 + statOf('self')!.cpuTicks.endedChildren / ticksPerSecond;
}

/** Gives a function that tells the CPU seconds since this call. */
export function stopwatch(): () => number {
  const began = cpuSoFar();
  return () => cpuSoFar() - began;
}

export function cpuOfGroup(group: number): number {
  const stats = readdirSync('/proc').flatMap((id) => (/^\d+$/.test(id) ? (statOf(id) ?? []) : []));
  const ticks = stats
    .filter((stat) => stat.group === group)
    .reduce((sum, { cpuTicks }) => sum + cpuTicks.own + cpuTicks.endedChildren, 0);
  return ticks / ticksPerSecond;
}

/** The arguments of `taskset` for the first core that this process may use. */
export const onOneCore = (command: string[]) => [
  '--cpu-list',
  statusOf('Cpus_allowed_list'),
  ...command,
];

export function runOnOneCore(command: string[], options?: ProcessGroupOptions): Promise<string> {
  return runCommand('taskset', onOneCore(command), options);
}

export const besideThis = (file: string) => fileURLToPath(new URL(file, import.meta.url));

/** Runs a script of this folder that prints JSON. It finds no compiled code in `cache`. */
export async function runScript<Result>(script: string, args: string[], cache: string) {
  const command = [process.execPath, ...process.execArgv, besideThis(script), ...args];
  const env = { ...process.env, RIDGELINE_CACHE: cache };
  return JSON.parse(await runOnOneCore(command, { env })) as Result;
}
