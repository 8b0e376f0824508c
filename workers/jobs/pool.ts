import type { Bundle } from '../planning/bundle.ts';
import type { RunContext } from '../runner/supervise.ts';
import type { JobReply, JobRequest } from './job.ts';
import { JobProcess } from './process.ts';

/** Past this, starting a process is cheap beside the job, and what the job left in memory is not. */
const QUICK_JOB_MS = 2000;
const IDLE_MS = 5000;

interface Idle {
  kind: string;
  retirement: NodeJS.Timeout;
}

const idle = new Map<JobProcess, Idle>();

/** Answers a request in a process that runs `bundle`, reusing one that did a quick job just now. */
export async function askJobProcess(
  name: string,
  bundle: Bundle,
  request: JobRequest,
  context: RunContext,
): Promise<JobReply> {
  const kind = `${bundle.digest} ${context.limits.memory_mb}`;
  const process = takeIdle(kind) ?? start(name, bundle, context);
  const began = performance.now();
  let isReusable = false;
  try {
    const reply = await process.ask(request, context);
    isReusable = 'result' in reply && performance.now() - began < QUICK_JOB_MS;
    return reply;
  } finally {
    if (isReusable) {
      idle.set(process, { kind, retirement: setTimeout(() => void retire(process), IDLE_MS) });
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
