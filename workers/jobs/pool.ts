import { availableParallelism } from 'node:os';
import type { Bundle } from '../planning/bundle.ts';
import type { RunContext } from '../runner/supervise.ts';
import type { JobReply, JobRequest } from './job.ts';
import { JobProcess } from './process.ts';

/**
 * A process that has done a job does the next in two thirds of the time, with its code compiled. But
 * what a job leaves in memory counts against the next one's cap, so it must be a small share of that.
 */
const MOST_KEPT = { shareOfCap: 1 / 8, processes: 2 * availableParallelism() };
const IDLE_MS = 15_000;

interface Idle {
  kind: string;
  retirement: NodeJS.Timeout;
}

const idle = new Map<JobProcess, Idle>();

/** Answers a request in a process that runs `bundle`, reusing one that did a job just now. */
export async function askJobProcess(
  name: string,
  bundle: Bundle,
  request: JobRequest,
  context: RunContext,
): Promise<JobReply> {
  const kind = `${bundle.digest} ${context.limits.memory_mb}`;
  const process = takeIdle(kind) ?? start(name, bundle, context);
  let isReusable = false;
  try {
    const reply = await process.ask(request, context);
    isReusable =
      'result' in reply &&
      !bundle.hasUsersCode &&
      reply.residentMb < MOST_KEPT.shareOfCap * context.limits.memory_mb;
    return reply;
  } finally {
    if (isReusable) {
      idle.set(process, { kind, retirement: setTimeout(() => void retire(process), IDLE_MS) });
      const [oldest] = idle.keys();
      if (idle.size > MOST_KEPT.processes) await retire(oldest!);
    } else {
      await process.stop();
    }
  }
}

export async function stopIdleJobProcesses(): Promise<void> {
  await Promise.all([...idle.keys()].map(retire));
}

function start(name: string, bundle: Bundle, context: RunContext): JobProcess {
  const process = new JobProcess(name, bundle, context);
  process.ended.catch(() => forget(process));
  return process;
}

function takeIdle(kind: string): JobProcess | undefined {
  const [process] = [...idle].find(([, entry]) => entry.kind === kind) ?? [];
  if (process) forget(process);
  return process;
}

function forget(process: JobProcess): void {
  clearTimeout(idle.get(process)?.retirement);
  idle.delete(process);
}

function retire(process: JobProcess): Promise<void> {
  forget(process);
  return process.stop();
}
